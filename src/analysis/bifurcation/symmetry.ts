// A symmetric solution lacks whole families of sines: a mirror-symmetric one has only odd sines, say. Tracing it among
// the others alone keeps it symmetric to the bit, and makes the points where symmetry breaks regular ones.
import { hashToUnit } from "../../math/random.js";
import type { System } from "./system.js";
import type { Vector } from "./vectors.js";

/** Components of a position or direction below this count as absent. */
const ABSENT = 1e-6;
/** Couplings below this share of the typical rate are rounding errors. */
const UNCOUPLED = 1e-9;

/** A set of unknowns that the equations never leave. */
export interface Subspace {
  /** Its unknowns. */
  readonly inside: readonly number[];
  /** Its unknowns, and then θ. */
  readonly free: readonly number[];
  /** The diagonal blocks of the Jacobian anywhere in it. The first is `inside`. */
  readonly blocks: readonly (readonly number[])[];
}

/** The smallest invariant subspace that holds the vectors. It is found by trying the equations on rough states. */
export function subspaceOf(system: System, vectors: readonly Vector[]): Subspace {
  const { size, low, high, width, rate } = system;
  const all = Array.from({ length: size }, (_, i) => i);
  let inside = all.filter((i) => vectors.some((vector) => Math.abs(vector[i]) > ABSENT));
  const z = new Float64Array(size + 1);
  z[size] = (0.9 * (high > -low ? high : low)) / width;
  for (let before = -1; inside.length > before; ) {
    before = inside.length;
    for (const i of inside) z[i] = (1 + hashToUnit(i)) / Math.sqrt(before);
    const residual = system.residual(z);
    inside = all.filter((i) => z[i] !== 0 || Math.abs(residual[i]) > UNCOUPLED * rate);
  }

  const left = new Set(all.filter((i) => z[i] === 0));
  const jacobian = system.jacobian(z, [...left]);
  const blocks = [inside];
  for (const first of left) {
    left.delete(first);
    const block = [first];
    for (const i of block) {
      for (const j of left) {
        if (Math.abs(jacobian.get(i, j)) + Math.abs(jacobian.get(j, i)) <= UNCOUPLED * rate) continue;
        block.push(j);
        left.delete(j);
      }
    }
    blocks.push(block.sort((a, b) => a - b));
  }
  return { inside, free: [...inside, size], blocks };
}
