import { InputError } from "../errors.js";
import { checkValues, refuse } from "./arguments.js";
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

/** Checks the matrix of `lines` systems of n unknowns, and returns the options of its solver. */
export function checkMatrix(matrix: BandedMatrix, n: number, lines: number): Omit<LineOptions, "fields" | "along"> {
  const { bands, periodic = false, algorithm } = matrix;
  if (!Array.isArray(bands)) refuse("bands", "an array of 3 or 5 bands", bands);
  if (bands.length !== 3 && bands.length !== 5) refuse("bands", "3 or 5 bands", bands.length);
  for (const [k, band] of bands.entries()) {
    checkValues(`bands[${k}]`, band);
    if (band.length === n || band.length === n * lines) continue;
    const expected = lines === 1 ? `${n} values` : `${n} values (shared) or ${n * lines} (${lines} systems)`;
    throw new InputError(`bands[${k}]: expected ${expected}, one for each row, got ${band.length}`);
  }
  if (typeof periodic !== "boolean") refuse("periodic", "true or false", periodic);
  if (algorithm !== undefined && algorithm !== "cyclic-reduction" && algorithm !== "thomas") {
    refuse("algorithm", '"cyclic-reduction" or "thomas"', algorithm);
  }
  return { bands: bands.length, periodic, algorithm, shared: bands.every((band) => band.length === n) };
}
