import { InputError } from "../errors.js";
import { Axis } from "../grid/axis.js";
import { type Grid, SINGLE_ROW } from "../grid/grid.js";
import { FUNCTIONS } from "./expression/functions.js";
import { parseConstant } from "./expression/parse.js";
import type { Case } from "./schema/index.js";

/** A checked case with its defaults filled in. It is itself a valid case. */
export type ResolvedCase = Case & {
  readonly method: string;
  readonly time: { readonly end: number; readonly scheme: string };
};

export function viscosityOf({ viscosity, reynolds }: Case): number | undefined {
  if (viscosity !== undefined && reynolds !== undefined) {
    throw new InputError(
      "viscosity: a case gives reynolds or viscosity, not both. Remove one, or set it to undefined.",
    );
  }
  return reynolds === undefined ? viscosity : 1 / reynolds;
}

/** The names that a case's expressions may use. Each constant may use those before it. */
export function constantsOf(input: Case): Map<string, number> {
  const constants = new Map([
    ["pi", Math.PI],
    ["e", Math.E],
  ]);
  const viscosity = viscosityOf(input);
  if (viscosity !== undefined) constants.set("viscosity", viscosity).set("reynolds", input.reynolds ?? 1 / viscosity);
  for (const [name, text] of Object.entries(input.constants ?? {})) {
    if (!/^[\p{L}_][\p{L}\d_]*$/u.test(name) || /^(x|y|t|pi|true|false|null|this)$/.test(name) || FUNCTIONS.has(name)) {
      const rule = "A name is made of letters, digits and _, and is not x, y, t, pi or a function";
      throw new InputError(`constants.${name}: this name cannot be used. ${rule}.`);
    }
    constants.set(name, parseConstant(`constants.${name}`, text, constants));
  }
  return constants;
}

/** Without `grid.dimensions`, a case is 2D unless its equation lists 1D first and it gives nothing along y. */
export function dimensionsOf({ grid }: Case, allowed: readonly (1 | 2)[]): 1 | 2 {
  const mentionsY = grid.y !== undefined || grid.periodic?.includes("y") || [grid.cells].flat().length === 2;
  const asked = allowed.find((count) => count === grid.dimensions);
  if (grid.dimensions !== undefined && !asked) {
    throw new InputError(`grid.dimensions: this case can only be ${allowed[0]}D. Remove the key.`);
  }
  if (mentionsY && asked === 1) {
    throw new InputError("grid.dimensions: a 1D grid has nothing along y. Give one number of cells, and no y.");
  }
  if (mentionsY && !allowed.includes(2)) {
    throw new InputError("grid: this equation is one-dimensional. Give one number of cells, and no y.");
  }
  return asked ?? (mentionsY ? 2 : allowed[0]);
}

/** The value of a per-axis key along x (0) or y (1). */
export function along(value: number | readonly number[], axis: 0 | 1): number {
  return typeof value === "number" ? value : (value[axis] ?? value[0]);
}

export function gridOf(input: Case, dimensions: 1 | 2, constants: ReadonlyMap<string, number>): Grid {
  const { grid } = input;
  const axis = (name: "x" | "y", k: 0 | 1): Axis => {
    const [low, high] = (grid[name] ?? [0, 1]).map((end) => parseConstant(`grid.${name}`, end, constants));
    if (!(high > low)) throw new InputError(`grid.${name}: expected the lower end first, got [${low}, ${high}].`);
    const periodic = grid.periodic?.includes(name) ?? false;
    const stretch = along(grid.stretch ?? 0, k);
    if (periodic && stretch > 0) {
      throw new InputError(`grid.stretch: ${name} is periodic, and has no walls. Give a list, with 0 for ${name}.`);
    }
    return new Axis({ cells: along(grid.cells, k), extent: [low, high], periodic, stretch });
  };
  return { dimensions, x: axis("x", 0), y: dimensions === 2 ? axis("y", 1) : SINGLE_ROW };
}

/** `multilevel.epsilon` for the V-cycles: the thesis's ε (Calgaro 1996, part I, 1.6). */
export const DEFAULT_EPSILON = 1e-3;
