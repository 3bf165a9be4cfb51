// A start from the stream function or the vorticity.
import { InputError } from "../../errors.js";
import type { Line } from "../../grid/axis.js";
import { cornersOf, type Layout } from "../../grid/grid.js";
import type { Context } from "../../stepping/equation.js";
import { tabulate } from "../../stepping/tabulate.js";
import { type Given, readGiven } from "../sides/conditions.js";

/** Gauss's three points on [0, 1], and their weights. */
const GAUSS = [
  [0.5 - Math.sqrt(0.15), 5 / 18],
  [0.5, 8 / 18],
  [0.5 + Math.sqrt(0.15), 5 / 18],
];
/** Shares of ∫|ω| that a periodic box may hold as net circulation, before the user is told, and before it is refused. */
const [NOTED_SHARE, REFUSED_SHARE] = [1e-4, 0.05];

/** `initial.psi` or `initial.omega`, if the case gives one. */
export function readCurl(context: Context): (Given & { readonly name: "psi" | "omega" }) | undefined {
  const initial = context.case.initial ?? {};
  const name = (["psi", "omega"] as const).find((key) => initial[key] !== undefined);
  if (!name) return undefined;
  const rival = (["u", "v", "omega", "files"] as const).find((key) => key !== name && initial[key] !== undefined);
  if (rival) throw new InputError(`initial.${name}: it sets the velocity, and so does initial.${rival}. Remove one.`);
  return { name, ...readGiven(context, `initial.${name}`, initial[name], false) };
}

/** On a box that is periodic both ways ω has no mean. `share` is the one given, over the mean of |ω|. */
export function judgeCirculation(share: number, notify: Context["notify"]): void {
  const fault = `initial.omega: its mean is ${(100 * share).toPrecision(2)}% of its size, but on a grid that is periodic both ways it must be 0`;
  if (share > REFUSED_SHARE) throw new InputError(`${fault}. Subtract the mean, or give the grid sides.`);
  if (share > NOTED_SHARE) notify(`${fault}. It was subtracted.`);
}

/** The means over the faces of u = ∂ψ/∂y and v = −∂ψ/∂x. The sides set the values on the walls. */
export function fromStream(context: Context, { key, expression }: Given, layouts: readonly Layout[]): Float64Array[] {
  const corners = cornersOf(context.grid);
  const psi = tabulate(key, expression, corners);
  const [pitch] = corners.shape;
  const cellOf = ({ axis }: Line, centre: number): number =>
    axis.periodic ? centre : Math.max(0, Math.min(centre - 1, axis.cells - 1));
  return layouts.map(({ x, y, shape: [nx, ny] }, axis) =>
    new Float64Array(nx * ny).map((_, k) => {
      const [i, j] = axis === 0 ? [k % nx, cellOf(y, Math.floor(k / nx))] : [cellOf(x, k % nx), Math.floor(k / nx)];
      const at = j * pitch + i;
      return axis === 0 ? (psi[at + pitch] - psi[at]) / y.axis.widths[j] : (psi[at] - psi[at + 1]) / x.axis.widths[i];
    }),
  );
}

/** A line with Gauss's points in each gap between its own points and its ends. Their weights sum to its length. */
function gaussLine(line: Line): Line {
  const stops = [line.axis.extent[0], ...line.points, line.axis.extent[1]];
  const gaps = stops.slice(1).map((stop, i) => [stops[i], stop - stops[i]]);
  const points = Float64Array.from(gaps.flatMap(([from, width]) => GAUSS.map(([at]) => from + at * width)));
  const weights = Float64Array.from(gaps.flatMap(([, width]) => GAUSS.map(([, weight]) => weight * width)));
  return { ...line, points, weights };
}

const meanOver = (values: Float64Array, { axis, weights }: Line): number =>
  weights.reduce((sum, weight, i) => sum + weight * values[i], 0) / axis.length;

/** Writes the integral of `values` less `mean`, from Gauss's points to the line's own. */
function integrate(values: Float64Array, mean: number, gauss: Line, line: Line, result: Float64Array): void {
  for (let i = 0, sum = 0, k = 0; i < line.points.length; i++) {
    for (const end = k + GAUSS.length; k < end; k++) sum += gauss.weights[k] * (values[k] - mean);
    result[i] = sum;
  }
}

/**
 * Point values of a field whose curl is ω, which the projection then makes divergence-free: the mean of ω along each row
 * goes into u(y), and the rest into v. It has no mean flow along a periodic axis.
 */
export function fromVorticity(
  context: Context,
  { key, expression }: Given,
  [atU, atV]: readonly Layout[],
): Float64Array[] {
  const [alongX, alongY] = [gaussLine(atV.x), gaussLine(atU.y)];
  const eachRow = (y: Line, visit: (row: Float64Array, j: number) => void): void => {
    const omega = tabulate(key, expression, { ...atV, x: alongX, y });
    const width = alongX.points.length;
    for (let j = 0; j < y.points.length; j++) visit(omega.subarray(j * width, (j + 1) * width), j);
  };
  const [u, v] = [atU, atV].map(({ shape }) => new Float64Array(shape[0] * shape[1]));
  eachRow(atV.y, (row, j) => {
    const result = v.subarray(j * atV.shape[0], (j + 1) * atV.shape[0]);
    integrate(row, meanOver(row, alongX), alongX, atV.x, result);
  });
  const [means, sizes] = [0, 1].map(() => new Float64Array(alongY.points.length));
  eachRow(alongY, (row, j) => {
    [means[j], sizes[j]] = [meanOver(row, alongX), meanOver(row.map(Math.abs), alongX)];
  });
  const { x, y } = context.grid;
  const net = y.periodic ? meanOver(means, alongY) : 0;
  if (x.periodic && y.periodic) judgeCirculation(Math.abs(net) / meanOver(sizes, alongY), context.notify);
  const profile = new Float64Array(atU.shape[1]);
  integrate(means, net, alongY, atU.y, profile);
  const meanU = meanOver(profile, atU.y);
  for (let k = 0; k < u.length; k++) u[k] = meanU - profile[Math.floor(k / atU.shape[0])];
  // Between walls, a net circulation is a shear of v.
  const [nx] = atV.shape;
  if (!x.periodic) for (let k = 0; k < v.length; k++) v[k] += net * (atV.x.points[k % nx] - x.extent[0]);
  const weight = (k: number): number => atV.x.weights[k % nx] * atV.y.weights[Math.floor(k / nx)];
  const meanV = y.periodic ? v.reduce((sum, value, k) => sum + weight(k) * value, 0) / (x.length * y.length) : 0;
  return [u, v.map((value) => value - meanV)];
}
