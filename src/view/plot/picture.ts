import { scaleLinear } from "d3-scale";
import type { FieldData } from "../../grid/grid.js";
import { resample } from "../../grid/interpolate.js";
import { LETTER_HEIGHT, LETTER_WIDTH, Raster, shade } from "./bitmap.js";
import { type ColourScale, colourScale } from "./colours.js";
import { tickLabel } from "./labels.js";

export interface PictureOptions {
  /** ASCII, like the other labels. */
  readonly title: string;
  /** Heads the colour bar. */
  readonly label: string;
  /** The names of the axes; x and y by default. */
  readonly axes?: readonly [string, string];
  /** The field's width and height in pixels. By default they are in the domain's proportions. */
  readonly size?: readonly [number, number];
  /** The ends of the axes. By default they are those of the field's points. */
  readonly extents?: readonly (readonly number[])[];
}

const [LONG_SIDE, SHORTEST_SIDE] = [640, 120];
/** Margins do not depend on the values, so that all the frames of a run have one size. */
const [TOP, BOTTOM, LEFT, BAR_LABELS] = [56, 60, 8 * LETTER_WIDTH, 9 * LETTER_WIDTH];
const [BAR_GAP, BAR_WIDTH, TICK] = [32, 20, 5];

/** The interval that a field covers along an axis. A periodic one starts at its first point. */
function extentOf(points: Float64Array, period: number): [number, number] {
  return [points[0], period ? points[0] + period : points[points.length - 1]];
}

function centres([from, to]: readonly number[], count: number): Float64Array {
  return Float64Array.from({ length: count }, (_, k) => from + ((to - from) * (k + 0.5)) / count);
}

function proportional(width: number, height: number): number[] {
  const long = Math.max(width, height);
  const pixels = width > 2 * height ? 1.5 * LONG_SIDE : LONG_SIDE;
  return [width, height].map((side) => Math.max(SHORTEST_SIDE, 2 * Math.round((pixels * side) / long / 2)));
}

/** The least and the largest value, leaving out a share `margin` of the rows and columns on each side. */
function rangeOf(values: ArrayLike<number>, [nx, ny]: readonly number[], margin: number): [number, number] {
  let [least, most] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  const [left, bottom] = [Math.floor(margin * nx), Math.floor(margin * ny)];
  for (let j = bottom; j < ny - bottom; j++) {
    for (let k = j * nx + left; k < (j + 1) * nx - left; k++) {
      least = Math.min(least, values[k]);
      most = Math.max(most, values[k]);
    }
  }
  return [least, most];
}

/** Where thin layers on the sides would take most of the colours, as in a driven cavity, they are left off the scale. */
function fit([least, most]: readonly number[], [low, high]: readonly number[]): ColourScale {
  const share = (high - low) / (most - least);
  return share > 1 / 1000 && share < 1 / 4 ? colourScale(low, high) : colourScale(least, most);
}

function ticksOf(range: readonly number[], from: number, to: number, spacing: number): [number, string][] {
  const scale = scaleLinear(range, [from, to]);
  return scale.ticks(Math.max(2, Math.abs(to - from) / spacing)).map((tick) => [scale(tick), tickLabel(tick)]);
}

/** An empty plot of the ranges xs × ys, with room for a colour bar on its right. */
function withAxes(
  xs: readonly number[],
  ys: readonly number[],
  [width, height]: readonly number[],
  [xName, yName]: readonly string[],
  title: string,
): { raster: Raster; left: number; bottom: number } {
  const [left, bottom] = [LEFT, TOP + height];
  const raster = new Raster(left + width + BAR_GAP + BAR_WIDTH + BAR_LABELS, bottom + BOTTOM);
  raster.frame(left, TOP, width, height);
  for (const [x, label] of ticksOf(xs, left, left + width - 1, 130)) {
    raster.fill(x, bottom, 1, TICK);
    raster.text(label, x, bottom + TICK + LETTER_HEIGHT, 0.5);
  }
  for (const [y, label] of ticksOf(ys, bottom - 1, TOP, 100)) {
    raster.fill(left - TICK, y, TICK, 1);
    raster.text(label, left - 2 * TICK, y, 1);
  }
  raster.text(xName, left + width / 2, bottom + BOTTOM - LETTER_HEIGHT, 0.5);
  raster.text(yName, left - 2 * TICK, TOP / 2, 1);
  raster.text(title, left + width / 2, TOP / 2, 0.5);
  return { raster, left, bottom };
}

/** A 1D field as a curve, in a PNG. */
export function profilePicture(field: FieldData, { title, label, extents }: PictureOptions): Uint8Array {
  const [width, height] = [LONG_SIDE, LONG_SIDE / 2];
  const xs = extents?.[0] ?? extentOf(field.x, field.period[0]);
  const values = resample(field, centres(xs, width), field.y);
  const { low, high } = colourScale(Math.min(...values), Math.max(...values));
  const ys = [low - (high - low) / 20, high + (high - low) / 20];
  const { raster, left, bottom } = withAxes(xs, ys, [width, height], ["x", label], title);
  const rows = Array.from(values, scaleLinear(ys, [bottom - 1, TOP]));
  for (const [i, row] of rows.entries()) {
    const before = rows[i - 1] ?? row;
    raster.fill(left + i, Math.min(row, before) - 1, 2, 2 + Math.abs(row - before));
  }
  return raster.png();
}

/** A 2D field as a PNG, with y upwards, axes and a colour bar. A pointed end of the bar stands for values past it. */
export function fieldPicture(field: FieldData, options: PictureOptions): Uint8Array {
  const [xs, ys] = options.extents ?? [extentOf(field.x, field.period[0]), extentOf(field.y, field.period[1])];
  const [width, height] = options.size ?? proportional(xs[1] - xs[0], ys[1] - ys[0]);
  const pixels = resample(field, centres(xs, width), centres(ys, height));
  const [least, most] = rangeOf(field.values, field.shape, 0);
  const { map, low, high } = fit([least, most], rangeOf(pixels, [width, height], 0.08));

  const { raster, left, bottom } = withAxes(xs, ys, [width, height], options.axes ?? ["x", "y"], options.title);
  const bar = left + width + BAR_GAP;
  for (let j = 0; j < height; j++) {
    for (let i = 0; i < width; i++) {
      raster.set(left + i, bottom - 1 - j, shade((pixels[j * width + i] - low) / (high - low)));
    }
    raster.fill(bar, bottom - 1 - j, BAR_WIDTH, 1, shade((j + 0.5) / height));
  }
  for (let k = 0; k < BAR_WIDTH / 2; k++) {
    if (most > high) raster.fill(bar + k, TOP - 2 - k, BAR_WIDTH - 2 * k, 1, shade(1));
    if (least < low) raster.fill(bar + k, bottom + 1 + k, BAR_WIDTH - 2 * k, 1, shade(0));
  }
  raster.frame(bar, TOP, BAR_WIDTH, height);

  for (const [y, label] of ticksOf([low, high], bottom - 1, TOP, 70)) {
    raster.fill(bar + BAR_WIDTH, y, TICK, 1);
    raster.text(label, bar + BAR_WIDTH + 2 * TICK, y, 0);
  }
  raster.text(options.label, bar, TOP / 2, 0);
  return raster.png(map);
}
