import { InputError } from "../errors.js";
import { copyOf, refuse } from "./arguments.js";
import type { Bands } from "./layout.js";
import type { LineOptions } from "./lines.js";

export interface BandedMatrix {
  /**
   * 3 or 5 bands, lowest first: bands[k][i] multiplies x[i + k − (bands.length − 1) / 2]. A band holds one system's
   * rows, shared by all, or every system's, one after the other.
   */
  readonly bands: readonly ArrayLike<number>[];
  /** Whether indices wrap round. If not, the entries that fall outside the matrix are ignored. */
  readonly periodic?: boolean;
  /** By default, the faster on the adapter. Naming one also stops the CPU backend from pivoting. */
  readonly algorithm?: "cyclic-reduction" | "thomas";
}

export const MATRIX_KEYS = ["bands", "periodic", "algorithm"];

/** A checked copy of a caller's matrix. Its bands have one length, and are zero outside the matrix. */
export interface OwnMatrix {
  readonly bands: Bands;
  readonly options: Omit<LineOptions, "fields">;
}

/** Checks and copies the matrix of `lines` systems of n unknowns. */
export function checkMatrix(matrix: BandedMatrix, n: number, lines: number, along: "x" | "y"): OwnMatrix {
  const { bands: given, periodic = false, algorithm } = matrix;
  if (!Array.isArray(given)) refuse("bands", "an array of 3 or 5 bands", given);
  if (given.length !== 3 && given.length !== 5) refuse("bands", "3 or 5 bands", given.length);
  if (typeof periodic !== "boolean") refuse("periodic", "true or false", periodic);
  if (algorithm !== undefined && algorithm !== "cyclic-reduction" && algorithm !== "thomas") {
    refuse("algorithm", '"cyclic-reduction" or "thomas"', algorithm);
  }
  const copies = Array.from(given, (band, k) => {
    const copy = copyOf(`bands[${k}]`, band);
    if (copy.length === n || copy.length === n * lines) return copy;
    const expected = lines === 1 ? `${n} values` : `${n} values (shared) or ${n * lines} (${lines} systems)`;
    throw new InputError(`bands[${k}]: expected ${expected}, one for each row, got ${copy.length}`);
  });
  const shared = copies.every((band) => band.length === n);
  const bands = copies.map((band) => (shared || band.length > n ? band : repeated(band, lines)));
  for (const [k, band] of periodic ? [] : bands.entries()) {
    const offset = k - (bands.length - 1) / 2;
    const outside = Math.min(n, Math.abs(offset));
    for (let at = offset < 0 ? 0 : n - outside; at < band.length; at += n) band.fill(0, at, at + outside);
  }
  return { bands, options: { along, bands: given.length, periodic, algorithm, shared } };
}

function repeated(band: Float64Array, times: number): Float64Array {
  const all = new Float64Array(band.length * times);
  for (let at = 0; at < all.length; at += band.length) all.set(band, at);
  return all;
}

/** The largest magnitude in each row. */
export function rowSizes(bands: Bands): Float64Array {
  const sizes = new Float64Array(bands[0].length);
  for (const band of bands) {
    for (let row = 0; row < sizes.length; row++) if (Math.abs(band[row]) > sizes[row]) sizes[row] = Math.abs(band[row]);
  }
  return sizes;
}
