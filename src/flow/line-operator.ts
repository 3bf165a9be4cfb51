// Diffusion along one line, at order 2 or 4.
import { type Line, secondDifference } from "../grid/axis.js";
import { combineRows, fitMap, type Wall } from "../grid/fits.js";
import { SINGLE_ROW } from "../grid/grid.js";
import type { LineMap } from "../kernels/line-map.js";
import type { Boundary } from "./sides/boundary.js";
import { GIVEN, MIRROR } from "./sides/kernel.js";

/** Rounds of the power method that tighten the bound on the largest eigenvalue. */
const ROUNDS = 8;

/** What a fit knows on the walls of a line, from the modes of its two ends. */
export function wallsOf(modes: readonly number[]): Wall[] {
  return modes.map((mode) => (mode === MIRROR ? "flat" : "value"));
}

/**
 * ∂² at order 4. In a cell it is the difference of the slopes at its ends. A node on a side is stepped only if that is
 * open: then its half cell gives up the one-sided slope, so that no stress is left there but what the side adds.
 */
export function fourthOrderSecond(line: Line, modes: readonly number[]): LineMap {
  const { axis, weights } = line;
  const nodes = axis.line("nodes");
  if (line.placement === "nodes") {
    const [slope, second] = ([1, 2] as const).map((derivative) => fitMap(line, line, { points: 5, derivative }));
    const inward = (i: number): number => (axis.periodic ? 0 : Number(i === 0) - Number(i === axis.cells));
    return {
      ...second,
      rows: second.rows.map((row, i) => combineRows([1, row], [inward(i) / weights[i], slope.rows[i]])),
    };
  }
  const slope = fitMap(line, nodes, { points: 4, derivative: 1, fromMeans: true, walls: wallsOf(modes) });
  const rows = Array.from(weights, (width, i) => {
    if (width === 0) return { first: i, weights: [] };
    const lower = slope.rows[axis.periodic ? i : i - 1];
    const upper = axis.periodic ? { ...lower, first: lower.first + 1 } : slope.rows[i];
    return combineRows([1 / width, upper], [-1 / width, lower]);
  });
  return { ...slope, rows };
}

/** I − weight ∂² along a line. Its row for a given end is that of I, and for a mirrored end w[0] − w[1]. */
export class LineOperator {
  readonly reach: 1 | 2;
  /** A bound on the eigenvalues of −∂². */
  readonly radius: number;
  /** The bands of ∂², lowest first. */
  private readonly second: Float64Array[];
  private readonly matrix: Float64Array[];

  constructor(
    readonly line: Line,
    private readonly modes: readonly number[],
    order: 2 | 4,
    matching = 0,
  ) {
    const n = line.points.length;
    const { lower, upper } = secondDifference(
      line,
      modes.map((mode) => (mode === GIVEN && order === 2 ? matching : 0)),
    );
    const wide = order === 4 ? fourthOrderSecond(line, modes).rows : undefined;
    const rowOf = (i: number): LineMap["rows"][number] =>
      wide?.[i] ?? { first: i - 1, weights: [lower[i], -lower[i] - upper[i], upper[i]] };
    this.reach = order === 4 ? 2 : 1;
    this.second = Array.from({ length: order + 1 }, () => new Float64Array(n));
    this.matrix = this.second.map((band) => band.slice());
    for (let i = 0; i < n; i++) {
      if (!this.isStepped(i)) continue;
      let { first, weights } = rowOf(i);
      // A one-sided row that leaves the bands gives way to that of order 2. Only the error in time feels that.
      if (first < i - this.reach || first + weights.length > i + this.reach + 1) {
        [first, weights] = [i - 1, [lower[i], -lower[i] - upper[i], upper[i]]];
      }
      for (const [k, weight] of weights.entries()) this.second[first + k - i + this.reach][i] = weight;
    }
    this.radius = this.boundEigenvalues(rowOf);
  }

  /** The bands, lowest first. The arrays are reused. */
  bands(weight: number): readonly Float64Array[] {
    const { matrix, second, modes, reach } = this;
    const n = matrix[0].length;
    for (let k = 0; k < matrix.length; k++) {
      for (let i = 0; i < n; i++) matrix[k][i] = Number(k === reach) - weight * second[k][i];
    }
    if (modes[0] === MIRROR) matrix[reach + 1][0] = -1;
    if (modes[1] === MIRROR) matrix[reach - 1][n - 1] = -1;
    return matrix;
  }

  /** result = (this) values, on the stretch of both that starts at `offset`. */
  apply(weight: number, values: Float64Array, result: Float64Array, offset: number): void {
    const bands = this.bands(weight);
    const n = bands[0].length;
    for (let i = 0; i < n; i++) {
      let sum = 0;
      for (let k = 0; k < bands.length; k++) sum += bands[k][i] * values[offset + ((i + k - this.reach + 2 * n) % n)];
      result[offset + i] = sum;
    }
  }

  private isStepped(i: number): boolean {
    const mode = i === 0 ? this.modes[0] : i === this.line.points.length - 1 ? this.modes[1] : undefined;
    return mode !== GIVEN && mode !== MIRROR;
  }

  /** For any positive x, no eigenvalue of a matrix A is larger than the largest (|A| x)[i] / x[i]. */
  private boundEigenvalues(rowOf: (i: number) => LineMap["rows"][number]): number {
    const n = this.line.points.length;
    let x = this.line.points.map((_, i) => Number(this.isStepped(i)));
    let bound = 0;
    for (let round = 0; round < ROUNDS; round++) {
      const next = x.map((own, i) => {
        const { first, weights } = rowOf(i);
        let sum = 0;
        for (let k = 0; own > 0 && k < weights.length; k++) sum += Math.abs(weights[k]) * x[(first + k + 2 * n) % n];
        return sum;
      });
      bound = next.reduce((most, value, i) => (value > most * x[i] ? value / x[i] : most), 0);
      x = next.map((value) => value / bound);
    }
    return bound;
  }
}

/** A variable's operators along x and, in 2D, along y. */
export function operatorsOf({ layout, edges, order }: Boundary, matching = 0): LineOperator[] {
  const lines = layout.y.axis === SINGLE_ROW ? [layout.x] : [layout.x, layout.y];
  return lines.map(
    (line, axis) => new LineOperator(line, [edges[2 * axis].mode, edges[2 * axis + 1].mode], order, matching),
  );
}
