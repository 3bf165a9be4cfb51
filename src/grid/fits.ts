// Tables of weights along one axis, from polynomials fitted on the true coordinates and shifted inwards at a side. So
// stretching and sides need no code of their own.
import type { LineMap } from "../kernels/line-map.js";
import type { Line } from "./axis.js";
import type { Layout } from "./grid.js";

/** What a fit knows on a wall of a line of centres: the value there, that the slope is 0, or nothing. */
export type Wall = "value" | "flat" | "unknown";

export interface Fit {
  /** The data that each polynomial goes through. */
  readonly points: number;
  /** What is taken of it, at the target's points. By default, its value. */
  readonly derivative?: 0 | 1 | 2 | 3;
  /** Whether the source, and the target, hold means over their cells and not values at the centres. */
  readonly fromMeans?: boolean;
  readonly toMeans?: boolean;
  readonly walls?: readonly Wall[];
}

/** A derivative of a function at a point, or if `width` is not 0 its mean over an interval around the point. */
export interface Datum {
  readonly at: number;
  readonly width: number;
  readonly derivative: number;
}

/** A datum of the function x^power. */
function ofPower({ at, width, derivative }: Datum, power: number): number {
  if (width > 0) return ((at + width / 2) ** (power + 1) - (at - width / 2) ** (power + 1)) / ((power + 1) * width);
  if (derivative === 0) return at ** power;
  return power === 0 ? 0 : power * ofPower({ at, width, derivative: derivative - 1 }, power - 1);
}

/** The weights that give `wanted` from `known`, for all polynomials that those fix. By Gauss-Jordan elimination. */
export function weightsOf(known: readonly Datum[], wanted: Datum): number[] {
  const rows = known.map((_, power) => [...known, wanted].map((datum) => ofPower(datum, power)));
  for (let k = 0; k < rows.length; k++) {
    let best = k;
    for (let m = k; m < rows.length; m++) if (Math.abs(rows[m][k]) > Math.abs(rows[best][k])) best = m;
    const pivot = rows[best].map((entry) => entry / rows[best][k]);
    [rows[best], rows[k]] = [rows[k], pivot];
    for (const row of rows) {
      const share = row === pivot ? 0 : row[k];
      for (let m = 0; m < row.length; m++) row[m] -= share * pivot[m];
    }
  }
  return rows.map((row) => row[known.length]);
}

const hasWalls = ({ axis, placement }: Line): boolean => placement === "centres" && !axis.periodic;

/** Where point i of a line lies, in cells from the lower end. */
function placeOf(line: Line, i: number): number {
  if (line.placement === "nodes") return i;
  return hasWalls(line) ? Math.max(0, Math.min(i - 0.5, line.axis.cells)) : i + 0.5;
}

/** The map from one line of an axis to another. */
export function fitMap(from: Line, to: Line, fit: Fit): LineMap {
  const { derivative = 0, fromMeans, toMeans, walls = ["value", "value"] } = fit;
  const { axis } = from;
  const count = from.points.length;
  const [low, high] = [0, 1].map((end) => Number(hasWalls(from) && walls[end] === "unknown"));
  const size = axis.periodic ? fit.points : Math.min(fit.points, count - low - high);
  const shift = from.placement === "nodes" ? 0 : hasWalls(from) ? 0.5 : -0.5;
  const edge = (node: number): number => (axis.stretch ? (axis.edges[node] - axis.edges[0]) / axis.spacing : node);
  const datum = (place: number, isMean = false): Datum => {
    const [lower, upper] = [edge(Math.floor(place)), edge(Math.ceil(place))];
    return { at: (lower + upper) / 2, width: isMean ? upper - lower : 0, derivative: 0 };
  };
  let last: { first: number; weights: number[] } | undefined;
  const rows = Array.from(to.points, (_, i) => {
    const place = placeOf(to, i);
    const centred = Math.round(place + shift - (size - 1) / 2);
    const first = axis.periodic ? centred : Math.max(low, Math.min(centred, count - high - size));
    // Away from the sides, equal cells share one row.
    if (last && !axis.stretch && i > size && i < axis.cells - size) return { first, weights: last.weights };
    const wanted = datum(place, toMeans);
    const isFlat = (k: number): boolean => hasWalls(from) && walls[[0, count - 1].indexOf(k)] === "flat";
    const known = Array.from({ length: size }, (_, k) => {
      const { at, width } = datum(placeOf(from, first + k), fromMeans);
      return { at: at - wanted.at, width, derivative: Number(isFlat(first + k)) };
    });
    const weights = weightsOf(known, { ...wanted, at: 0, derivative });
    last = {
      first,
      weights: weights.map((weight, k) => (isFlat(first + k) ? 0 : weight / axis.spacing ** derivative)),
    };
    return last;
  });
  return { rows, columns: count, periodic: axis.periodic };
}

/** Σ scale × row, for rows of a map. */
export function combineRows(...terms: [number, LineMap["rows"][number]][]): LineMap["rows"][number] {
  const first = Math.min(...terms.map(([, row]) => row.first));
  const end = Math.max(...terms.map(([, row]) => row.first + row.weights.length));
  const weights = Array.from({ length: end - first }, (_, k) =>
    terms.reduce((sum, [scale, row]) => sum + scale * (row.weights[first + k - row.first] ?? 0), 0),
  );
  return { first, weights };
}

/** A layout of nodes, with weights that integrate to fourth order. */
export function withFourthOrderWeights(layout: Layout): Layout {
  const [x, y] = [layout.x, layout.y].map((line) => {
    const { axis } = line;
    if (axis.periodic) return line;
    const weights = line.weights.map(() => 0);
    for (const [cell, row] of fitMap(line, axis.line("cells"), { points: 4, toMeans: true }).rows.entries()) {
      for (const [k, weight] of row.weights.entries()) weights[row.first + k] += weight * axis.widths[cell];
    }
    return { ...line, weights };
  });
  return { ...layout, x, y };
}
