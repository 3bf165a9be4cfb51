import foldShader from "../../shaders/kernels/fold.wgsl?raw";
import normsShader from "../../shaders/kernels/norms.wgsl?raw";
import forms from "../../shaders/kernels/reduce.as.ts?forms";
import reduceShader from "../../shaders/kernels/reduce.wgsl?raw";
import { type Arrays, defineKernel, type Scalars, type Shape } from "../backend/kernel.js";

/** What a maximum reads when a value is larger, infinite or not a number. The shader has the same constant. */
export const HUGE = 1e18;

/** Rows that one thread of a first pass folds. The shader has the same constant. */
export const BAND = 32;

/** |value|, or HUGE. */
export function magnitude(value: number): number {
  return value < HUGE && value > -HUGE ? Math.abs(value) : HUGE;
}

/** The shader of a first pass, from the one that defines its `term`. */
export function reductionShader(term: string): string {
  return `${term}\n${reduceShader}`;
}

/** A first pass has a thread for each column of each band of rows, and each leaves two sums and two maxima. */
export function reductionThreads({ nx, ny }: { nx: number; ny: number }): Shape {
  return [nx, Math.ceil(ny / BAND)];
}

/** The CPU twin of a first pass, from the loop that folds the rows `first` to `end`. */
export function eachBand<F, S extends { ny: number }>(
  fields: F,
  scalars: S,
  fold: (fields: F, scalars: S, first: number, end: number) => void,
): void {
  for (let first = 0; first < scalars.ny; first += BAND)
    fold(fields, scalars, first, Math.min(first + BAND, scalars.ny));
}

export const foldKernel = defineKernel({
  name: "fold",
  fields: { partials: "in", folded: "out" },
  scalars: { count: "i32", width: "i32", offset: "i32" },
  shader: foldShader,
  threads: ({ width }) => [width, 1],
  traffic: ({ count, width }) => 4 * (count + width),
  cpu({ partials, folded }, { count, width, offset }) {
    folded.fill(0, 4 * offset, 4 * (offset + width));
    for (let k = 0; k < count; k++) {
      const to = 4 * (offset + (k % width));
      folded[to] += partials[4 * k];
      folded[to + 1] += partials[4 * k + 1];
      folded[to + 2] = Math.max(folded[to + 2], partials[4 * k + 2]);
      folded[to + 3] = Math.max(folded[to + 3], partials[4 * k + 3]);
    }
  },
  wasm: ({ width }) => ({ form: forms.fold, items: width }),
});

const NORMS_FIELDS = { x: "in", y: "in?", weights: "in?", partials: "out" } as const;
const NORMS_SCALARS = { nx: "i32", ny: "i32", ABSOLUTE: "flag" } as const;

/**
 * With d = x − y and the weight w = weights[i] weights[nx + j]: the sums of w d² and of w d (w |d| if ABSOLUTE), and
 * the largest |d|.
 */
export const normsKernel = defineKernel({
  name: "norms",
  fields: NORMS_FIELDS,
  scalars: NORMS_SCALARS,
  shader: reductionShader(normsShader),
  threads: reductionThreads,
  cpu: (fields, scalars) => eachBand(fields, scalars, normsBand),
  wasm: ({ nx, ny }) => ({ form: forms.norms, items: Math.ceil(ny / BAND), scratch: 3 * nx }),
});

function normsBand(
  { x, y, weights, partials }: Arrays<typeof NORMS_FIELDS>,
  { nx, ABSOLUTE }: Scalars<typeof NORMS_SCALARS>,
  first: number,
  end: number,
): void {
  for (let i = 0, to = (4 * nx * first) / BAND; i < nx; i++, to += 4) {
    let squares = 0;
    let sum = 0;
    let largest = 0;
    for (let j = first, k = first * nx + i; j < end; j++, k += nx) {
      const d = y.length > 0 ? x[k] - y[k] : x[k];
      const wd = weights.length > 0 ? d * weights[nx + j] : d;
      squares += wd * d;
      sum += ABSOLUTE ? Math.abs(wd) : wd;
      largest = Math.max(largest, magnitude(d));
    }
    const weight = weights.length > 0 ? weights[i] : 1;
    partials[to] = weight * squares;
    partials[to + 1] = (ABSOLUTE ? Math.abs(weight) : weight) * sum;
    partials[to + 2] = largest;
    partials[to + 3] = 0;
  }
}
