// At order 4 a variable holds, along an axis on which it lies in the cells, its means over them: so u is the mean over
// a face. The two-point divergence is then exact. Users give and get values at points.
import { OPERATORS } from "../case/expression/functions.js";
import { dependsOn, type Expression } from "../case/expression/tree.js";
import type { Line } from "../grid/axis.js";
import { fitMap, type Wall } from "../grid/fits.js";
import type { Layout } from "../grid/grid.js";
import type { LineMap } from "../kernels/line-map.js";

/** Gauss's two points lie this share of a cell from its centre. */
const GAUSS = Math.sqrt(1 / 12);
/** The points of a conversion. They make its error far smaller than the scheme's. */
const POINTS = 5;

function call(symbol: string, ...args: Expression[]): Expression {
  const builtin = OPERATORS.get(symbol);
  if (!builtin) throw new Error(`there is no operator ${symbol}`);
  return { kind: "call", builtin, args };
}

function substitute(expression: Expression, name: string, value: Expression): Expression {
  if (expression.kind === "coordinate" && expression.name === name) return value;
  if (expression.kind !== "call") return expression;
  return { ...expression, args: expression.args.map((arg) => substitute(arg, name, value)) };
}

/** The mean over the cells of a line. It can be evaluated at that line's points only. */
function meanAlong(expression: Expression, name: "x" | "y", { placement, points, weights }: Line): Expression {
  if (placement === "nodes" || !dependsOn(expression, name)) return expression;
  const widths = new Map(Array.from(points, (at, i) => [at, weights[i]]));
  const [lower, upper] = [-GAUSS, GAUSS].map((share) => {
    // It depends on one coordinate, so it is tabulated on the host and never reaches a shader.
    const builtin = { arity: 1, apply: (at: number) => at + share * (widths.get(at) ?? 0), wgsl: "" };
    return substitute(expression, name, { kind: "call", builtin, args: [{ kind: "coordinate", name }] });
  });
  return call("*", { kind: "number", value: 0.5 }, call("+", lower, upper));
}

/** The expression whose values at the points of a layout are what a variable there holds at that order. */
export function asHeld(expression: Expression, { x, y }: Layout, order: 2 | 4): Expression {
  return order === 2 ? expression : meanAlong(meanAlong(expression, "x", x), "y", y);
}

/** From means to values at the centres, or back. `walls` tells how the values on the walls are found. */
export function conversion(line: Line, to: "points" | "means", walls?: readonly Wall[]): LineMap {
  if (line.placement === "nodes") return fitMap(line, line, { points: 1 });
  const fit = { points: POINTS, fromMeans: to === "points", toMeans: to === "means" };
  const inner = fitMap(line, line, { ...fit, walls: ["unknown", "unknown"] });
  if (line.weights[0] > 0) return inner;
  const outer = fitMap(line, line, { ...fit, walls });
  return { ...inner, rows: inner.rows.map((row, i) => (line.weights[i] > 0 ? row : outer.rows[i])) };
}

/** Values at points, as means. */
export function toMeans(values: ArrayLike<number>, { x, y, shape: [nx] }: Layout): Float64Array {
  const pass = (from: ArrayLike<number>, { rows, columns }: LineMap, stride: number): Float64Array =>
    new Float64Array(from.length).map((_, k) => {
      const i = Math.floor(k / stride) % columns;
      const { first, weights } = rows[i];
      let sum = 0;
      for (let m = 0; m < weights.length; m++) {
        sum += weights[m] * from[k + (((first + m + POINTS * columns) % columns) - i) * stride];
      }
      return sum;
    });
  return pass(pass(values, conversion(x, "means"), 1), conversion(y, "means"), nx);
}
