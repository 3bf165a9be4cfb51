import { BAND } from "../kernels/reduce.js";

/** The plain loop of a reduction's first pass. Of a point's four terms, two are summed and two maximised. */
export function foldTerms(
  partials: Float64Array,
  { nx, ny }: { nx: number; ny: number },
  term: (i: number, j: number) => readonly number[],
): void {
  partials.fill(0, 0, 4 * nx * Math.ceil(ny / BAND));
  for (let j = 0; j < ny; j++) {
    for (let i = 0, k = 4 * nx * Math.floor(j / BAND); i < nx; i++, k += 4) {
      const next = term(i, j);
      partials[k] += next[0];
      partials[k + 1] += next[1];
      partials[k + 2] = Math.max(partials[k + 2], next[2]);
      partials[k + 3] = Math.max(partials[k + 3], next[3]);
    }
  }
}
