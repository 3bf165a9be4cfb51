// What crosses each face along one axis, as weights of the cells around it and of what a side is given.
import { type Expression, isZero } from "../../case/expression/tree.js";
import type { Axis } from "../../grid/axis.js";
import { type Datum, weightsOf } from "../../grid/fits.js";
import { COLUMN, TAPS } from "./kernels/cells.js";

/** Σ weights[k] c[first + k], plus `given` times the value or flux on the nearer side. Cells wrap on a periodic axis. */
export interface Row {
  readonly first: number;
  readonly weights: readonly number[];
  readonly given: number;
}

/** A face's flux is u `forward` where u > 0 and u `backward` elsewhere, plus `conducted`. */
export interface Crossing {
  readonly forward: Row;
  readonly backward: Row;
  readonly conducted: Row;
}

type End = { readonly type: "value" | "flux"; readonly expression: Expression } | undefined;

/** The rows of one scalar along one axis. Face a lies between the cells a − 1 and a. */
export class FaceWeights {
  readonly crossings: readonly Crossing[];

  constructor(
    readonly axis: Axis,
    private readonly diffusivity: number,
    readonly ends: readonly End[],
    readonly order: 2 | 4,
    /** For each end, whether fluid may enter there. */
    private readonly entrances: readonly boolean[],
  ) {
    this.crossings = this.perFace((a) => this.crossing(a, order));
  }

  /** Order 2 is central. Order 4 takes three cells upwind and two downwind, which damps what the grid cannot hold. */
  crossing(a: number, order: 2 | 4): Crossing {
    const [forward, backward] = [0, 1].map((from) => this.carried(a, from, order === 4 ? 3 : 1, order / 2));
    return { forward, backward, conducted: this.conducted(a, order) };
  }

  /** The value on a face, from up to so many cells on either side of it, for a flow that comes from the end `from`. */
  carried(a: number, from: number, upwind: number, downwind: number): Row {
    const { diffusivity, order } = this;
    const [behind, ahead] = [this.room(a, from), this.room(a, 1 - from)];
    const fit = (up: number, down: number, end?: number): Row =>
      from === 0 ? this.fit(a, up, down, 0, end) : this.fit(a, down, up, 0, end);
    const hasValue = this.ends[from]?.type === "value";
    // What enters through a side has the given value, or follows the given slope.
    if (behind === 0 && hasValue) return fit(0, 0, from);
    const slope = diffusivity > 0 ? from : undefined;
    if (behind === 0) return fit(0, this.isBare(from) ? 1 : Math.min(ahead, downwind), slope);
    // No value holds such a cell, so it would run away if what leaves it depended on the cells downwind.
    if (behind === 1 && this.isLoose(from)) return fit(1, 0, slope);
    // What leaves comes from inside, whatever the side is given.
    if (ahead === 0 && order === 2 && diffusivity === 0) return fit(1, 0);
    if (ahead === 0)
      return fit(
        Math.min(behind, Math.max(2, upwind)),
        0,
        diffusivity > 0 && this.isBare(1 - from) ? 1 - from : undefined,
      );
    const end = behind < upwind && ahead >= upwind && (hasValue || diffusivity > 0) ? from : undefined;
    const up = Math.min(behind, upwind);
    return fit(up, Math.min(ahead, downwind, Math.max(1, end === undefined ? up - 1 : up)), end);
  }

  /** The faces after the one on a side that depend on what it is given. */
  depthAt(end: number): number {
    return this.order === 4 ? 2 : Number(this.diffusivity > 0 && this.isLoose(end));
  }

  /** The value on each face, from the nearest cells: two, or four where there is room. */
  interpolation(order: 2 | 4): Row[] {
    return this.perFace((a) =>
      this.fit(a, Math.min(this.room(a, 0), order / 2), Math.min(this.room(a, 1), order / 2), 0),
    );
  }

  /** The columns of COLUMN. `matching` is the share of order 2's error in advection that is taken out. */
  table(stride: number, matching = 0, conducted = this.crossings.map((each) => each.conducted)): Float64Array {
    const { axis, crossings } = this;
    const table = new Float64Array(COLUMN.COUNT * stride);
    const add = (column: number, a: number, scale: number, { first, weights }: Row): void => {
      for (const [k, weight] of weights.entries())
        table[(column + first + k - a + TAPS / 2) * stride + a] += scale * weight;
    };
    const wide = matching > 0 ? this.interpolation(4) : [];
    for (const [a, { forward, backward }] of crossings.entries()) {
      const share = wide[a]?.weights.length === 4 ? matching : 0;
      if (share > 0) add(COLUMN.MEAN, a, share, wide[a]);
      for (const row of [forward, backward]) add(COLUMN.MEAN, a, (1 - share) / 2, row);
      add(COLUMN.BIAS, a, 1 / 2, forward);
      add(COLUMN.BIAS, a, -1 / 2, backward);
      add(COLUMN.CONDUCTED, a, 1, conducted[a]);
    }
    for (const [i, width] of axis.widths.entries()) {
      const gap = [-1, 1].reduce((sum, by) => sum + (axis.width(i + by) && (axis.width(i + by) + width) / 2), 0);
      table[COLUMN.PER_WIDTH * stride + i] = 1 / width;
      table[COLUMN.TO_FACE * stride + i] = width / (2 * gap);
    }
    return table;
  }

  /** The bands of κ ∂², lowest first, with what the sides are given left out. */
  bands(): Float64Array[] {
    const { axis, order, crossings } = this;
    const bands = Array.from({ length: order + 1 }, () => new Float64Array(axis.cells));
    for (const [i, width] of axis.widths.entries()) {
      for (const upper of [0, 1]) {
        const { first, weights } = crossings[i + upper].conducted;
        for (const [k, weight] of weights.entries())
          bands[first + k - i + order / 2][i] += (upper ? -weight : weight) / width;
      }
    }
    return bands;
  }

  /** −κ ∂c/∂x. */
  private conducted(a: number, order: 2 | 4): Row {
    const [below, above] = [0, 1].map((end) => Math.min(this.room(a, end), order / 2));
    const end = below < order / 2 ? 0 : above < order / 2 ? 1 : undefined;
    const isSide = below === 0 || above === 0;
    if (isSide && this.ends[end ?? 0]?.type !== "value") return { first: a, weights: [], given: end ? -1 : 1 };
    if (this.diffusivity === 0) return { first: a, weights: [], given: 0 };
    const more = isSide ? order / 2 - 1 : 0;
    const row = this.fit(a, below && below + more, above && above + more, 1, end);
    return {
      ...row,
      weights: row.weights.map((weight) => -this.diffusivity * weight),
      given: -this.diffusivity * row.given,
    };
  }

  /** Whether fluid may enter through a side that is given nothing. */
  private isLoose(end: number): boolean {
    return this.axis.cells > 2 && this.entrances[end] && this.isBare(end);
  }

  /** Whether a side has no value, and no flux that sets a slope. */
  private isBare(end: number): boolean {
    const side = this.ends[end];
    return !side || (side.type === "flux" && (this.diffusivity === 0 || isZero(side.expression)));
  }

  /** The cells between a face and an end. */
  private room(a: number, end: number): number {
    return this.axis.periodic ? Infinity : end === 0 ? a : this.axis.cells - a;
  }

  private perFace<T>(make: (a: number) => T): T[] {
    return Array.from({ length: this.axis.cells + 1 }, (_, a) => make(a));
  }

  /** The value or slope on a face of the polynomial through the means of some cells, and the condition at an end. */
  private fit(a: number, below: number, above: number, derivative: 0 | 1, end?: number): Row {
    const { axis } = this;
    const unit = axis.width(Math.min(a, axis.cells - 1));
    const edge = (node: number): number => (axis.stretch ? (axis.edges[node] - axis.edges[a]) / unit : node - a);
    const known = Array.from({ length: below + above }, (_, k): Datum => {
      const [lower, upper] = [edge(a - below + k), edge(a - below + k + 1)];
      return { at: (lower + upper) / 2, width: upper - lower, derivative: 0 };
    });
    const isValue = end !== undefined && this.ends[end]?.type === "value";
    if (end !== undefined) known.push({ at: edge(end * axis.cells), width: 0, derivative: isValue ? 0 : 1 });
    const weights = weightsOf(known, { at: 0, width: 0, derivative }).map((weight) => weight / unit ** derivative);
    // A flux q into the fluid is a slope of ∓ q / κ.
    const given =
      end === undefined ? 0 : (weights.pop() ?? 0) * (isValue ? 1 : ((end ? 1 : -1) * unit) / this.diffusivity);
    return { first: a - below, weights, given };
  }
}
