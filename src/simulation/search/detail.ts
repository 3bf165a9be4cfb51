// Grids that all miss a narrow jet or a short wave agree with each other. So the search looks at a case's formulas first.
import { isTable } from "../../case/check.js";
import { parseExpression } from "../../case/expression/parse.js";
import { Program } from "../../case/expression/program.js";
import { dependsOn } from "../../case/expression/tree.js";
import { gridOf } from "../../case/resolved.js";
import { InputError } from "../../errors.js";
import { type Grid, normalOf, SIDES } from "../../grid/grid.js";
import type { Resolved } from "../resolve.js";

/** The points along an axis at which formulas are looked at, unless the case's own grid has more. */
const [FEWEST_POINTS, MOST_POINTS] = [256, 1024];
/** Shares of the run at which a formula of t is looked at. */
const TIMES = [0.03, 0.21, 0.47, 0.92];
/** The detail of a smooth formula falls eightfold at each halving of the cells, and that of a jump by √2. */
const RISE = 1.2;

/** Every text under some keys of a case, with its path. */
function textsOf(value: unknown, path: readonly string[]): [readonly string[], string][] {
  if (typeof value === "string") return [[path, value]];
  return isTable(value) ? Object.entries(value).flatMap(([name, inner]) => textsOf(inner, [...path, name])) : [];
}

/** Values on nx × ny points, x varying fastest. */
interface Sheet {
  readonly values: Float64Array;
  readonly shape: readonly [number, number];
}

/** The means of pairs of points, along each axis that has more than one. */
function halved({ values, shape: [nx, ny] }: Sheet): Sheet {
  const [mx, my] = [Math.ceil(nx / 2), Math.ceil(ny / 2)];
  const means = new Float64Array(mx * my);
  const share = means.length / values.length;
  for (let j = 0; j < ny; j++)
    for (let i = 0; i < nx; i++) means[(j >> 1) * mx + (i >> 1)] += share * values[j * nx + i];
  return { values: means, shape: [mx, my] };
}

/** The rms third difference along an axis, scaled so that a wave of two points gives its amplitude. */
function detailOf({ values, shape: [nx, ny] }: Sheet, axis: number): number {
  const stride = axis === 0 ? 1 : nx;
  let squares = 0;
  for (let j = 0; j < ny - 3 * axis; j++) {
    for (let i = 0, k = j * nx; i < nx - 3 * (1 - axis); i++, k++) {
      squares += (values[k] - 3 * values[k + stride] + 3 * values[k + 2 * stride] - values[k + 3 * stride]) ** 2;
    }
  }
  return Math.sqrt(squares / values.length) / 8;
}

/** Along each axis, the finest grid that sees more detail than coarser ones do; 0 if there is none. */
function cellsFor(finest: Sheet, accuracy: number): number[] {
  const sheets = [finest];
  while (Math.max(...sheets[0].shape) > 8) sheets.unshift(halved(sheets[0]));
  const size = Math.sqrt(finest.values.reduce((sum, value) => sum + value * value, 0) / finest.values.length);
  return [0, 1].map((axis) => {
    const details = sheets.map((sheet) => detailOf(sheet, axis));
    const rises = (detail: number, k: number): boolean =>
      k >= 2 && detail > Math.max((accuracy * size) / 4, RISE * details[k - 1], RISE * details[k - 2]);
    return sheets[details.findLastIndex(rises)]?.shape[axis] ?? 0;
  });
}

/** The points at which to look at a formula. That of a side is looked at along the side. */
function pointsFor(path: readonly string[], grid: Grid, count: number): Float64Array[] {
  const side = SIDES.find((name) => path.includes(name));
  return (["x", "y"] as const).map((name) => {
    const axis = grid[name];
    if (side && normalOf(side) === name) return Float64Array.of(axis.extent[SIDES.indexOf(side) % 2]);
    return axis.withCells(axis.cells === 1 ? 1 : count).line("cells").points;
  });
}

/** The fewest cells along each axis that see every feature of a case's formulas that matters at this accuracy. */
export function cellsForDetail({ case: input, dimensions, constants, cells }: Resolved, accuracy: number): number[] {
  const grid = gridOf(input, dimensions, constants);
  const count = Math.min(MOST_POINTS, Math.max(FEWEST_POINTS, 2 ** Math.ceil(Math.log2(Math.max(...cells)))));
  const texts = Object.entries(input)
    .filter(([key]) => ["initial", "forcing", "boundary", "scalars", "bodies"].includes(key))
    .flatMap(([key, value]) => textsOf(value, [key]));
  const needs = texts.flatMap(([path, text]) => {
    try {
      const expression = parseExpression("", text, { coordinates: ["x", "y", "t"], constants });
      const [x, y] = pointsFor(path, grid, count);
      const program = new Program(expression, x, y);
      return (dependsOn(expression, "t") ? TIMES : [0]).map((share) => {
        const values = program.values(share * input.time.end);
        const seen = path.at(-1) === "shape" ? values.map((value) => Number(value < 0)) : values;
        return cellsFor({ values: seen, shape: [x.length, y.length] }, accuracy);
      });
    } catch (error) {
      // It names a type or a file, or it is a fault, which the first trial reports under its key.
      if (error instanceof InputError) return [];
      throw error;
    }
  });
  return cells.map((_, axis) => needs.reduce((most, need) => Math.max(most, need[axis]), 0));
}

/** Whether any of a case's formulas uses t. */
export function variesInTime(input: object): boolean {
  const { title, ...rest } = input as { title?: string };
  return textsOf(rest, []).some(([, text]) => /(?<![\p{L}\d_])t(?![\p{L}\d_])/u.test(text));
}
