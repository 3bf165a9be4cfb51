// A wide banded system whose rows and columns come and go with a mask that lives on the device. The line solvers
// cannot take it: they have five bands at most, and factorise on the host.
//
// The ring of unknowns is folded, in the order 0, n − 1, 1, n − 2, …, which makes the matrix banded at twice its
// reach. Entry (p, q) of the folded matrix lies at p × 4 REACH + q + 2 REACH.
import assembleShader from "../../../../shaders/papers/masked/assemble.wgsl?raw";
import eliminateShader from "../../../../shaders/papers/masked/eliminate.wgsl?raw";
import foldShader from "../../../../shaders/papers/masked/fold.wgsl?raw";
import substituteShader from "../../../../shaders/papers/masked/substitute.wgsl?raw";
import { defineKernel, type Field, type Operation } from "../../../backend/kernel.js";
import { runAll, type Workspace } from "../../../backend/workspace.js";
import { flush } from "../../../banded/layout.js";
import { placeOf, unknownAt } from "../../../banded/pivoting.js";
import { fill } from "../../../kernels/pointwise.js";
import { whenChanged } from "../operators/bind.js";
import { reachOf, type Taps } from "../operators/taps.js";

/** Turns of its loops that a dispatch may take: llvmpipe ends them after 65535. */
const MOST_TURNS = 40_000;

const RANGE = { n: "i32", start: "i32", end: "i32", REACH: "const" } as const;

/** factors = I − weight × (the rows of `taps`, by parity) between masked unknowns, if changed[0] is not 0. */
const assembleKernel = defineKernel({
  name: "masked assembly",
  fields: { taps: "in", mask: "in", changed: "in", factors: "inout" },
  scalars: { n: "i32", weight: "f32", REACH: "const" },
  shader: foldShader + assembleShader,
  threads: ({ n }) => [n, 1],
  cpu({ taps, mask, changed, factors }, { n, weight, REACH }) {
    if (changed[0] === 0) return;
    factors.fill(0);
    for (let i = 0; i < n; i++) {
      const p = placeOf(i, n, true);
      const row = (4 * p + 2) * REACH;
      factors[row + p] = 1;
      for (let m = 0; m <= 2 * REACH && mask[i] !== 0; m++) {
        const j = (i + m + REACH * (n - 1)) % n;
        factors[row + placeOf(j, n, true)] -= weight * mask[j] * taps[(i & 1) * (2 * REACH + 1) + m];
      }
    }
  },
});

/** LU without pivoting, for the pivots from `start` up to `end`, if changed[0] is not 0. */
const eliminateKernel = defineKernel({
  name: "masked elimination",
  fields: { changed: "in", factors: "inout" },
  scalars: RANGE,
  shader: foldShader + eliminateShader,
  threads: () => [1, 1],
  traffic: ({ start, end, REACH }) => (end - start) * (8 * REACH + 2),
  cpu({ changed, factors }, { n, start, end, REACH }) {
    for (let p = start; p < end && changed[0] !== 0; p++) {
      const pivot = (4 * p + 2) * REACH;
      const last = Math.min(n - 1, p + 2 * REACH);
      for (let q = p + 1; q <= last; q++) factors[pivot + q] = flush(factors[pivot + q]);
      for (let below = p + 1; below <= last; below++) {
        const row = (4 * below + 2) * REACH;
        const multiplier = flush(factors[row + p] / factors[pivot + p]);
        factors[row + p] = multiplier;
        if (multiplier !== 0) for (let q = p + 1; q <= last; q++) factors[row + q] -= multiplier * factors[pivot + q];
      }
    }
  },
});

/** Substitution in place, for the places from `start` up to `end`: with L in that order, or with U in the other. */
const substituteKernel = defineKernel({
  name: "masked substitution",
  fields: { factors: "in", mask: "in", values: "inout" },
  scalars: { ...RANGE, UPPER: "flag" },
  shader: foldShader + substituteShader,
  threads: () => [1, 1],
  traffic: ({ start, end, REACH }) => (end - start) * (2 * REACH + 4),
  cpu({ factors, mask, values }, { n, start, end, REACH, UPPER }) {
    for (let k = start; k < end; k++) {
      const p = UPPER ? start + end - 1 - k : k;
      const i = unknownAt(p, n, true);
      if (mask[i] === 0) continue;
      const row = (4 * p + 2) * REACH;
      const last = UPPER ? Math.min(n - 1, p + 2 * REACH) : p - 1;
      let sum = values[i];
      for (let q = UPPER ? p + 1 : Math.max(0, p - 2 * REACH); q <= last; q++) {
        sum -= factors[row + q] * values[unknownAt(q, n, true)];
      }
      values[i] = UPPER ? sum / factors[row + p] : sum;
    }
  },
});

/** Solves (I − weight M A M) x = values, with M the mask. It factorises anew when the mask or the weight has changed. */
export class MaskedSolver {
  readonly values: Field;
  private readonly prepare: (weight: number) => void;
  private readonly operations: readonly Operation[];

  /** `rows` are those of A at the even and the odd points, of one reach. Whoever changes the mask sets changed[0]. */
  constructor(space: Workspace, rows: readonly [Taps, Taps], mask: Field, changed: Field) {
    const [n, REACH] = [mask.length, reachOf(rows[0])];
    const [values, factors] = [space.field(mask.shape), space.field([4 * REACH + 1, n])];
    // One thread walks the whole line, in stretches.
    const stretches = (turns: number): { n: number; start: number; end: number; REACH: number }[] => {
      const length = space.backend.kind === "cpu" ? n : Math.floor(MOST_TURNS / turns);
      const stretch = (k: number) => ({ n, start: k * length, end: Math.min(n, (k + 1) * length), REACH });
      return Array.from({ length: Math.ceil(n / length) }, (_, k) => stretch(k));
    };
    const substitute = (UPPER: boolean): Operation[] =>
      stretches(2 * REACH + 3).map((range) =>
        space.bind(substituteKernel, { factors, mask, values }, { ...range, UPPER }),
      );
    this.values = values;
    const taps = space.table(rows.flat());
    const assemble = space.bind(assembleKernel, { taps, mask, changed, factors }, { n, weight: 0, REACH });
    const markStale = fill(space, changed, 1);
    this.prepare = whenChanged((weight) => {
      assemble.scalars.weight = weight;
      markStale.run();
    });
    this.operations = [
      assemble,
      ...stretches((2 * REACH + 2) ** 2).map((range) => space.bind(eliminateKernel, { changed, factors }, range)),
      fill(space, changed, 0),
      ...substitute(false),
      ...substitute(true).reverse(),
    ];
  }

  run(weight: number): void {
    this.prepare(weight);
    runAll(this.operations);
  }
}
