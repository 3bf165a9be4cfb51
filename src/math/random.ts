/** A repeatable number in [0, 1) for any list of 32-bit integers, by MurmurHash3's finaliser. */
export function hashToUnit(...keys: readonly number[]): number {
  let h = 0x2545f491;
  for (const key of keys) {
    h = (h + Math.imul(key | 0, 0x9e3779b1)) | 0;
    h = Math.imul(h ^ (h >>> 16), 0x85ebca6b);
    h = Math.imul(h ^ (h >>> 13), 0xc2b2ae35);
    h ^= h >>> 16;
  }
  return (h >>> 0) / 2 ** 32;
}

/** `length` repeatable numbers in [−1, 1). */
export function noise(length: number, seed: number): Float64Array {
  const values = new Float64Array(length);
  for (let i = 0; i < length; i++) values[i] = 2 * hashToUnit(seed, i) - 1;
  return values;
}
