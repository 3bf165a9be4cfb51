// At order 4 the error in space goes with a field's fifth differences, and Runge-Kutta's error with its fourth. Their
// ratio is k h for the waves that carry the error, and says how short a step keeps the second below the first.
import forms from "../../shaders/flow/wavenumber.as.ts?forms";
import shader from "../../shaders/flow/wavenumber.wgsl?raw";
import { defineKernel, type Field } from "../backend/kernel.js";
import { runAll } from "../backend/workspace.js";
import { reductionShader, reductionThreads } from "../kernels/reduce.js";
import type { Reading, Reduction, Reductions } from "../kernels/reductions.js";
import { foldTerms } from "./fold.js";
import { COMPONENTS } from "./problem.js";

const DIFFERENCES = [
  [1, -4, 6, -4, 1],
  [-1, 5, -10, 10, -5, 1],
];

/** The sums of the squares of w's fourth and fifth differences along x and y, away from the outermost points. */
const differencesKernel = defineKernel({
  name: "differences",
  fields: { w: "in", partials: "out" },
  scalars: { nx: "i32", ny: "i32" },
  shader: reductionShader(shader),
  threads: reductionThreads,
  cpu({ w, partials }, { nx, ny }) {
    foldTerms(partials, { nx, ny }, (i, j) => {
      const [fourth, fifth] = DIFFERENCES.map((weights) => {
        const along = (stride: number): number =>
          weights.reduce((sum, weight, m) => sum + weight * w[j * nx + i + m * stride], 0) ** 2;
        return (i > 0 && i + 6 < nx ? along(1) : 0) + (j > 0 && j + 6 < ny ? along(nx) : 0);
      });
      return [fourth, fifth, 0, 0];
    });
  },
  wasm: (grid) => ({ form: forms.differences, items: reductionThreads(grid)[1] }),
});

export class Wavenumber {
  private readonly sums: Reduction<"fourth" | "fifth">[];

  constructor(reductions: Reductions, fields: readonly Field[]) {
    this.sums = fields.map((w, k) =>
      reductions.add(
        `differences of ${COMPONENTS[k]}`,
        { sums: ["fourth", "fifth"] },
        differencesKernel,
        { w },
        { nx: w.shape[0], ny: w.shape[1] },
      ),
    );
  }

  measure(): void {
    runAll(this.sums);
  }

  /** k h, or 0 for a field without waves. */
  of(reading: Reading): number {
    const total = (name: "fourth" | "fifth"): number =>
      this.sums.reduce((sum, each) => sum + each.of(reading)[name], 0);
    return Math.sqrt(total("fifth") / total("fourth")) || 0;
  }
}
