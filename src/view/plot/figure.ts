// A field as a figure: a curve in 1D; in 2D colours, with contours, streamlines, arrows and bodies.
import { contours } from "d3-contour";
import { scaleLinear } from "d3-scale";
import type { FieldData } from "../../grid/grid.js";
import { resample } from "../../grid/interpolate.js";
import { type ColourScale, isDark } from "./colours.js";
import { shortNumber } from "./labels.js";
import { centresOf, edgesOf, onLattice } from "./lattice.js";
import { type Layout, layOut, type Plan, type Range } from "./layout.js";
import { arrowHead, arrows, flowIn, streamlines } from "./lines.js";
import { BODY, type Box, FIGURE_SHADES, type Figure, INK, type Mark, type Path, type Point } from "./marks.js";
import { type Scene, solidsOf } from "./spread.js";

export interface Drawing extends Scene {
  readonly title: string;
  /** Names the values. */
  readonly label: string;
  readonly scale: ColourScale;
  /** The least and the largest value, which may lie past the scale. */
  readonly extremes: Range;
  /** Of the whole figure, in pixels. */
  readonly size?: Plan["size"];
  /** The name of the second axis, if it is not y. The plot then need not keep its proportions. */
  readonly upwards?: string;
  /** About how many contours to draw. */
  readonly contours?: number;
  /** u and v, for streamlines and arrows. */
  readonly velocity?: readonly FieldData[];
  readonly streamlines?: boolean;
  /** The speed at which arrows are as long as they are apart. */
  readonly arrows?: number;
}

const CURVE = "#1f5fa8";
/** Contours are traced on at most this many cells a side. */
const MOST_CONTOUR_CELLS = 512;

function figureOf({ width, height, marks }: Layout, { title, label }: Drawing, contents: readonly Mark[]): Figure {
  return { width, height, description: [label, title].filter(Boolean).join(", "), marks: [...contents, ...marks] };
}

function pixelsIn({ left, top, width, height }: Box, [xs, ys]: readonly Range[]): (point: Point) => Point {
  const [x, y] = [scaleLinear(xs, [left, left + width]), scaleLinear(ys, [top + height, top])];
  return (point) => [x(point[0]), y(point[1])];
}

function curveFigure(field: FieldData, drawing: Drawing): Figure {
  const { low, high } = drawing.scale;
  const ranges: Range[] = [drawing.ranges[0], [low - (high - low) / 25, high + (high - low) / 25]];
  const layout = layOut({ ...drawing, names: ["x", drawing.label], ranges, aspect: 1.8, stretches: true });
  const [xs, pixel] = [edgesOf(ranges[0], layout.plot.width), pixelsIn(layout.plot, ranges)];
  const path = Array.from(resample(field, xs, field.y), (value, k) => pixel([xs[k], value]));
  const paths = [path.filter(([, y]) => Number.isFinite(y))];
  return figureOf(layout, drawing, [{ kind: "shape", paths, colour: CURVE, width: layout.em / 8, clip: layout.plot }]);
}

function shading(field: FieldData, { ranges: [xs, ys], scale: { map, low, high } }: Drawing, box: Box): Mark {
  const values = onLattice(field, centresOf(xs, box.width), centresOf([ys[1], ys[0]], box.height));
  const [shades, perUnit] = [new Uint8Array(values.length), FIGURE_SHADES / (high - low)];
  for (let k = 0; k < values.length; k++) {
    shades[k] = Math.max(0, Math.min(FIGURE_SHADES - 1, (values[k] - low) * perUnit));
  }
  return { kind: "shading", box, shades, map };
}

/** Round values within the scale. On a scale about zero they straddle it, since still fluid is zero up to rounding. */
export function contourLevels({ low, high }: ColourScale, count: number): number[] {
  const ticks = scaleLinear()
    .domain([low, high])
    .ticks(count + 1);
  const shift = low < 0 && high > 0 && ticks.length > 1 ? (ticks[1] - ticks[0]) / 2 : 0;
  const margin = (high - low) / 1000;
  return [ticks[0] - shift, ...ticks.map((tick) => tick + shift)].filter(
    (level, k) => level > low + margin && level < high - margin && (k > 0 || shift > 0),
  );
}

function contourPaths(field: FieldData, { ranges: [xs, ys], scale }: Drawing, count: number, box: Box): Path[] {
  const spacing = Math.max(2, box.width / MOST_CONTOUR_CELLS, box.height / MOST_CONTOUR_CELLS);
  const [columns, rows] = [Math.ceil(box.width / spacing), Math.ceil(box.height / spacing)];
  const values = onLattice(field, edgesOf(xs, columns), edgesOf([ys[1], ys[0]], rows));
  const trace = contours().size([columns + 1, rows + 1]);
  // A value lies in the middle of its unit square, so the rings close outside the box.
  const pixel = ([i, j]: number[]): Point => [
    box.left + ((i - 0.5) * box.width) / columns,
    box.top + ((j - 0.5) * box.height) / rows,
  ];
  return contourLevels(scale, count).flatMap((level) =>
    trace
      .contour(values as unknown as number[], level)
      .coordinates.flat()
      .map((ring) => ring.map(pixel)),
  );
}

function velocityMarks(drawing: Drawing, { plot, em }: Layout, colour: string): Mark[] {
  if (!drawing.velocity) return [];
  const isSolid = solidsOf(drawing, Math.min(2048, Math.max(plot.width, plot.height)));
  const flow = flowIn(plot, drawing.ranges, drawing.velocity, Math.max(1, em / 12), (x, y) =>
    isSolid((x - plot.left) / plot.width, 1 - (y - plot.top) / plot.height),
  );
  const gap = Math.max(0.35 * em, Math.min(1.1 * em, Math.min(plot.width, plot.height) / 14));
  const lines = drawing.streamlines ? streamlines(flow, plot, gap) : [];
  const heads = lines.map((line) => arrowHead(line[(line.length >> 1) - 2], line[(line.length >> 1) + 2], 0.45 * gap));
  const marks: Mark[] = [];
  if (drawing.arrows) {
    const { arrows: unit } = drawing;
    const [length, y] = [1.4 * gap, plot.top + plot.height + 2.45 * em];
    const shafts = arrows(flow, plot, length, unit);
    const headOf = ([tail, tip]: Path): Path =>
      arrowHead(tail, tip, Math.min(0.3 * length, 0.6 * Math.hypot(tip[0] - tail[0], tip[1] - tail[1])));
    lines.push(...shafts);
    heads.push(...shafts.map(headOf));
    const key: Path = [0, length].map((x) => [plot.left + x, y]);
    marks.push(
      { kind: "shape", paths: [key], colour: INK, width: em / 16 },
      { kind: "shape", paths: [headOf(key)], colour: INK },
      { kind: "text", words: shortNumber(unit), at: [key[1][0] + 0.3 * em, y + 0.32 * em], anchor: 0, size: 0.9 * em },
    );
  }
  return [
    { kind: "shape", paths: lines, colour, width: em / 18, clip: plot },
    { kind: "shape", paths: heads, colour, clip: plot },
    ...marks,
  ];
}

export function fieldFigure(field: FieldData, drawing: Drawing): Figure {
  const { ranges, scale, extremes, label, upwards, bodies = [] } = drawing;
  if (ranges.length === 1) return curveFigure(field, drawing);
  const layout = layOut({
    ...drawing,
    names: ["x", upwards ?? "y"],
    aspect: upwards ? 4 / 3 : (ranges[0][1] - ranges[0][0]) / (ranges[1][1] - ranges[1][0]),
    bar: { ...scale, label, pointed: [extremes[0] < scale.low, extremes[1] > scale.high] },
  });
  const { plot, em } = layout;
  const [pixel, colour] = [pixelsIn(plot, ranges), isDark(scale.map) ? "#ffffff" : INK];
  const levels = drawing.contours ? contourPaths(field, drawing, drawing.contours, plot) : [];
  const outlines = bodies.map((rings) => rings.map((ring) => [...ring, ring[0]].map(pixel)));
  return figureOf(layout, drawing, [
    shading(field, drawing, plot),
    // Beside streamlines, contours take the other colour.
    {
      kind: "shape",
      paths: levels,
      colour: !drawing.velocity ? colour : colour === INK ? "#888888" : INK,
      width: em / 22,
      clip: plot,
    },
    ...velocityMarks(drawing, layout, colour),
    ...outlines.map((paths): Mark => ({ kind: "shape", paths, colour: BODY, clip: plot })),
    { kind: "shape", paths: outlines.flat(), colour: INK, width: em / 14, clip: plot },
  ]);
}
