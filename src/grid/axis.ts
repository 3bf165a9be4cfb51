/**
 * Where a variable's points lie along an axis of n cells.
 *
 * | Placement | Bounded | Periodic |
 * |---|---|---|
 * | `nodes` | n + 1, both ends included | n; the upper end is the lower one |
 * | `cells` | the n cell centres | the same |
 * | `centres` | n + 2: the lower end, the cell centres, the upper end | the n cell centres |
 */
export type Placement = "nodes" | "cells" | "centres";

export interface AxisOptions {
  readonly cells: number;
  readonly extent: readonly [number, number];
  readonly periodic: boolean;
  /** β of the map s ↦ tanh(β s) / tanh(β) from evenly spaced s in [−1, 1]; 0 leaves the cells equal. */
  readonly stretch: number;
}

/** One direction of a grid. */
export class Axis implements AxisOptions {
  readonly cells: number;
  readonly extent: readonly [number, number];
  readonly periodic: boolean;
  readonly stretch: number;
  readonly length: number;
  /** The mean width of a cell. */
  readonly spacing: number;
  /** The n + 1 edges of the cells. */
  readonly edges: Float64Array;
  readonly widths: Float64Array;

  constructor({ cells, extent, periodic, stretch }: AxisOptions) {
    this.cells = cells;
    this.extent = extent;
    this.periodic = periodic;
    this.stretch = stretch;
    this.length = extent[1] - extent[0];
    this.spacing = this.length / cells;
    const share = (s: number): number =>
      stretch ? (1 + Math.tanh(stretch * (2 * s - 1)) / Math.tanh(stretch)) / 2 : s;
    const edges = Float64Array.from({ length: cells + 1 }, (_, i) => extent[0] + this.length * share(i / cells));
    edges[cells] = extent[1];
    this.edges = edges;
    this.widths = edges.slice(1).map((edge, i) => (stretch ? edge - edges[i] : this.spacing));
  }

  /** The same interval, with another number of cells. Half as many are nested in these. */
  withCells(cells: number): Axis {
    return new Axis({ ...this, cells });
  }

  line(placement: Placement): Line {
    const { edges, widths, cells, periodic } = this;
    if (placement === "nodes") {
      const points = edges.slice(0, periodic ? cells : cells + 1);
      return { axis: this, placement, points, weights: points.map((_, i) => (this.width(i - 1) + this.width(i)) / 2) };
    }
    const points = widths.map((_, i) => (edges[i] + edges[i + 1]) / 2);
    if (placement === "cells" || periodic) return { axis: this, placement, points, weights: widths };
    const framed = (inner: Float64Array, first: number, last: number): Float64Array =>
      Float64Array.from([first, ...inner, last]);
    return { axis: this, placement, points: framed(points, ...this.extent), weights: framed(widths, 0, 0) };
  }

  /** The width of cell i; beyond a bounded axis it is 0. */
  width(i: number): number {
    return this.widths[this.periodic ? (i + this.cells) % this.cells : i] ?? 0;
  }
}

/** A variable's points along one axis, each with the length that it stands for. */
export interface Line {
  readonly axis: Axis;
  readonly placement: Placement;
  readonly points: Float64Array;
  readonly weights: Float64Array;
}

/**
 * The second derivative on a line, in flux form: lower[i] (w[i−1] − w[i]) + upper[i] (w[i+1] − w[i]). Nothing flows
 * through the ends of a bounded line, and points of no weight get no coefficients.
 *
 * Between centres, the row beside a wall that holds a value gives only two thirds of the second derivative of cell means.
 * `matching` has, for each end, the share of that error to take out. With 1 − 4⁻ᵈ, the row is exact for the means of a
 * solution on a grid 2ᵈ times as fine.
 */
export function secondDifference(
  { axis, points, weights, placement }: Line,
  matching: readonly number[] = [],
): { lower: Float64Array; upper: Float64Array } {
  const besideWalls = placement === "centres" && !axis.periodic ? [1, axis.cells] : [];
  const coefficients = (side: number): Float64Array =>
    weights.map((weight, i) => {
      const gap = axis.periodic ? axis.spacing : Math.abs(points[i + side] - points[i]);
      const share = 1 - (matching[besideWalls.indexOf(i)] ?? 0) / 3;
      return weight > 0 && gap > 0 ? 1 / (share * weight * gap) : 0;
    });
  return { lower: coefficients(-1), upper: coefficients(1) };
}
