// How far a field's values spread, and the colour scale that shows them best.
import type { FieldData } from "../../grid/grid.js";
import { type ColourScale, colourScale } from "./colours.js";
import { centresOf, onLattice } from "./lattice.js";
import type { Range } from "./layout.js";
import type { Path, Point } from "./marks.js";
import { Raster, WHITE } from "./raster.js";

/** What a figure shows: the ranges of x and y, and each body as the rings of its outline. */
export interface Scene {
  readonly ranges: readonly Range[];
  readonly bodies?: readonly (readonly Path[])[];
}

export interface Spread {
  /** Of all values in view, and of those that are away from the sides and the bodies. */
  readonly whole: Range;
  readonly interior: Range;
}

/** The interior is judged on this many points along each axis. */
const POINTS = 128;
/** What is left out at each side, as a share of the axis, and around a body, as a share of the shorter one. */
const [SIDE_LAYER, BODY_LAYER] = [0.08, 0.04];

/** With bodies, this share of the values of a signed field is left out too, at either end. */
const SHED_LAYERS = 0.01;

const NOTHING: Range = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];

const union = (a: Range, b: Range): Range => [Math.min(a[0], b[0]), Math.max(a[1], b[1])];

/** Whether a place, given in shares of the two ranges, is in a body or within `margin` of one, at `pixels` a side. */
export function solidsOf(
  { ranges, bodies = [] }: Scene,
  pixels: number,
  margin = 0,
): (x: number, y: number) => boolean {
  if (bodies.length === 0) return () => false;
  const lengths = ranges.map(([low, high]) => high - low);
  const scale = pixels / Math.max(...lengths);
  const [width, height] = lengths.map((length) => Math.ceil(scale * length));
  const raster = new Raster(width + 1, height + 1);
  for (const rings of bodies) {
    const paths = rings.map((ring) =>
      [...ring, ring[0]].map(([x, y]): Point => [scale * (x - ranges[0][0]), scale * (y - ranges[1][0])]),
    );
    raster.shape({ kind: "shape", paths, colour: "#000000" });
    raster.shape({ kind: "shape", paths, colour: "#000000", width: Math.max(1, 2 * margin * scale) });
  }
  return (x, y) =>
    raster.pixels[Math.floor(y * scale * lengths[1]) * raster.width + Math.floor(x * scale * lengths[0])] !== WHITE;
}

/** Returns what measures the spread of fields in a scene. Values inside bodies do not count. */
export function spreadIn(scene: Scene): (field: FieldData) => Spread {
  const [xs, ys = [-1, 1] as Range] = scene.ranges;
  const isSolid = solidsOf(scene, 512);
  const isBeside = solidsOf(scene, 256, BODY_LAYER * Math.min(xs[1] - xs[0], ys[1] - ys[0]));
  const rangeOf = (values: ArrayLike<number>, x: Float64Array, y: Float64Array, skips: typeof isSolid): Range => {
    let [least, most] = NOTHING;
    for (let j = 0; j < y.length; j++) {
      const up = (y[j] - ys[0]) / (ys[1] - ys[0]);
      for (let i = 0; i < x.length && up >= 0 && up <= 1; i++) {
        const [value, along] = [values[j * x.length + i], (x[i] - xs[0]) / (xs[1] - xs[0])];
        if ((value >= least && value <= most) || along < 0 || along > 1 || !Number.isFinite(value) || skips(along, up))
          continue;
        [least, most] = [Math.min(least, value), Math.max(most, value)];
      }
    }
    return [least, most];
  };
  return (field) => {
    const is2D = scene.ranges.length === 2;
    const [x, y] = [centresOf(xs, POINTS), is2D ? centresOf(ys, POINTS) : field.y];
    const values = onLattice(field, x, y);
    const isLayer = (along: number, up: number): boolean =>
      [along, up].some((share) => Math.abs(share - 0.5) > 0.5 - SIDE_LAYER) || isBeside(along, up);
    const own = rangeOf(field.values, field.x, field.y, isSolid);
    // A narrow window may hold none of the field's points.
    const whole = own[0] < own[1] ? own : rangeOf(values, x, y, isSolid);
    const interior = is2D ? rangeOf(values, x, y, isLayer) : whole;
    if (!scene.bodies?.length || !(interior[0] < 0 && interior[1] > 0)) return { whole, interior };
    // The layers that leave a body reach far from it, and are much stronger than the wake that they become.
    const sorted = values.filter(Number.isFinite).sort();
    const cut = Math.floor(SHED_LAYERS * sorted.length);
    return {
      whole,
      interior: [Math.max(interior[0], sorted[cut]), Math.min(interior[1], sorted[sorted.length - 1 - cut])],
    };
  };
}

export function joined(spreads: readonly Spread[]): Spread {
  const over = (part: keyof Spread): Range => spreads.map((spread) => spread[part]).reduce(union, NOTHING);
  return { whole: over("whole"), interior: over("interior") };
}

/** Where thin layers on walls and bodies would take most of the colours, as in a driven cavity, they are left off. */
export function scaleFor({ whole, interior }: Spread): ColourScale {
  if (!(whole[0] <= whole[1])) return colourScale(0, 0);
  const share = (interior[1] - interior[0]) / (whole[1] - whole[0]);
  return colourScale(...(share > 1 / 1000 && share < 1 / 3 ? interior : whole));
}
