import * as v from "valibot";
import { between, finite, flag, integer, oneOf, text } from "../../case/schema/values.js";
import { InputError } from "../../errors.js";
import { suggest } from "../../suggest.js";
import { COLOUR_MAPS, type ColourMap } from "../plot/colours.js";
import type { View } from "./camera.js";
import type { Part } from "./corners.js";
import { type Drawable, drawable } from "./picture.js";

/** What a renderer draws. See docs/embedding.md. */
export interface RenderOptions extends View, Part {
  /** One of the simulation's fields, or `speed`. */
  readonly field: string;
  /** `auto` is diverging where the sign matters, and otherwise viridis. */
  readonly colormap: ColourMap | "auto";
  /** The values at the two ends of the colour map. */
  readonly range: readonly [number, number] | "auto";
  /** Contours of the stream function, for an equation that has one. */
  readonly streamlines: boolean;
  /** A 3D surface in place of the flat picture, for a 2D case. */
  readonly surface: boolean;
}

export const HOME: View = { centre: [0.5, 0.5], zoom: 1, turn: -0.5, tilt: 0.95 };

export function defaultOptions(simulation: Drawable): RenderOptions {
  const [field] = drawable(simulation);
  return {
    field,
    colormap: "auto",
    range: "auto",
    streamlines: false,
    surface: false,
    scales: "all",
    levels: 1,
    ...HOME,
  };
}

const pair = v.strictTuple([finite, finite], "two numbers");
const RANGE = '"auto", or two numbers with the lower first';

const SCHEMAS: Record<keyof RenderOptions, v.GenericSchema> = {
  field: text,
  colormap: oneOf("auto", ...COLOUR_MAPS),
  range: v.union(
    [
      v.literal("auto"),
      v.pipe(
        pair,
        v.check(([low, high]) => low < high, RANGE),
      ),
    ],
    RANGE,
  ),
  streamlines: flag,
  surface: flag,
  scales: oneOf("all", "large", "small"),
  levels: integer(1, 24),
  centre: pair,
  zoom: between(1e-3, 1e4),
  turn: finite,
  tilt: finite,
};

/** `options` with `changes` checked and applied. A change to undefined brings back the default. */
export function changeOptions(
  simulation: Drawable,
  options: RenderOptions,
  changes: Partial<RenderOptions>,
): RenderOptions {
  const entries = Object.entries(changes).map(([name, value]) => {
    if (!Object.hasOwn(SCHEMAS, name)) {
      throw new InputError(`${name}: unknown option. ${suggest(name, Object.keys(SCHEMAS))}`);
    }
    const key = name as keyof RenderOptions;
    const { issues, output } = v.safeParse(SCHEMAS[key], value ?? defaultOptions(simulation)[key]);
    if (issues) throw new InputError(`${name}: expected ${issues[0].message}, got ${JSON.stringify(value)}.`);
    return [name, output];
  });
  const result: RenderOptions = { ...options, ...Object.fromEntries(entries) };
  const fields = drawable(simulation);
  if (!fields.includes(result.field)) {
    throw new InputError(`field: this case has no field "${result.field}". ${suggest(result.field, fields)}`);
  }
  return Object.freeze(result);
}
