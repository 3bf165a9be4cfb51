// The host's float64 tables, which turn one complex FFT into every real transform.

/**
 * The waves on n evenly spaced points j = 0 … n − 1. Each set holds the eigenvectors of the second difference on cells.
 *
 * | Waves | Mode m | Known as | Ends |
 * |---|---|---|---|
 * | `fourier` | 1, cos θ, sin θ, cos 2θ, sin 2θ, …, with θ = 2π j / n | real DFT | periodic |
 * | `cosine` | cos m θ, with θ = π (j + ½) / n | DCT-II | no slope at either |
 * | `sine` | sin (m + 1) θ | DST-II | 0 at both |
 * | `quarter-cosine` | cos (m + ½) θ | DCT-IV | no slope, then 0 |
 * | `quarter-sine` | sin (m + ½) θ | DST-IV | 0, then no slope |
 */
export type Waves = "fourier" | "cosine" | "sine" | "quarter-cosine" | "quarter-sine";

/** The angle by which mode m advances from one point to the next. */
export function wavenumberOf(waves: Waves, n: number, m: number): number {
  if (waves === "fourier") return (2 * Math.PI * Math.ceil(m / 2)) / n;
  return (Math.PI * (m + (waves === "cosine" ? 0 : waves === "sine" ? 1 : 0.5))) / n;
}

/** Whether the FFT takes this length: a product of 2, 3 and 5. */
export function isSmooth(n: number): boolean {
  return n >= 1 && radicesOf(n).reduce((product, radix) => product * radix, 1) === n;
}

/** The radix of each pass. The largest go first, since the first pass has no twiddle factors. */
export function radicesOf(n: number): number[] {
  // Two passes of 4 are quicker than one of 8 and one of 2.
  const radix = [8, 5, 4, 3, 2].find((r) => n >= r && n % r === 0 && !(r === 8 && n % 32 === 16));
  return radix ? [radix, ...radicesOf(n / radix)] : [];
}

/** Where entry k must lie for passes in place to leave the transform in order: its digits, reversed. */
function reversed(k: number, n: number, radices: readonly number[]): number {
  let place = 0;
  for (let pass = radices.length - 1, size = n, rest = k; pass >= 0; pass--) {
    size /= radices[pass];
    place += (rest % radices[pass]) * size;
    rest = Math.floor(rest / radices[pass]);
  }
  return place;
}

/** exp(−2π i turns). */
function root(turns: number, size = 1): [number, number] {
  return [size * Math.cos(2 * Math.PI * turns), -size * Math.sin(2 * Math.PI * turns)];
}

/** Values in a record of `points`, and of `pairs`. */
export const POINT = 3;
export const PAIR = 6;

export interface Tables {
  readonly radices: number[];
  /** exp(−2π i k / n). */
  readonly roots: number[];
  /** For each point: its place in the FFT, and a complex factor. */
  readonly points: number[];
  /** For each two places k and l that mirror each other: k, l, their two modes, and a complex factor α. */
  readonly pairs: number[];
  /** Whether any point's factor is other than 1. */
  readonly turned: boolean;
}

/**
 * With Z the FFT of the points, each times its factor, a pair's modes are α Z[k] + ᾱ Z[l] and i (α Z[k] − ᾱ Z[l]).
 * The inverse is the transpose of all that. A place that mirrors itself has one mode, and n for the other.
 *
 * Between ends, the even points go first and the odd ones follow backwards, which makes a cosine transform a Fourier
 * transform of the same length. A sine transform is a cosine transform of alternating signs, read backwards.
 */
export function tablesOf(waves: Waves, n: number, inverse: boolean): Tables {
  const radices = radicesOf(n);
  const [periodic, isSine] = [waves === "fourier", waves === "sine" || waves === "quarter-sine"];
  const shift = waves.startsWith("quarter") ? 0.5 : 0;
  const oddSign = isSine === shift > 0 ? 1 : -1;
  const all = Array.from({ length: n }, (_, k) => k);
  const points = all.flatMap((j) => {
    const k = periodic ? j : j % 2 === 0 ? j / 2 : n - (j + 1) / 2;
    return [inverse ? k : reversed(k, n, radices), ...root((k * shift) / n, j % 2 === 0 ? 1 : oddSign)];
  });
  const pairs = all.flatMap((k) => {
    const l = (n - k - 2 * shift) % n;
    if (l < k) return [];
    const modes = periodic ? [Math.max(2 * k - 1, 0), 2 * k] : isSine ? [n - 1 - k, n - 1 - l] : [k, l];
    if (k === l) modes[1] = n;
    const meanSquare = k + shift === 0 || (periodic && k === l) ? 1 : 0.5;
    const [re, im] = root(periodic ? 0 : (k + shift) / (4 * n), inverse ? 0.5 : 0.5 / (n * meanSquare));
    if (!inverse) return [k, l, ...modes, re, im];
    return [reversed(k, n, radices), reversed(l, n, radices), ...modes, ...(k === l ? [2 * re, 0] : [re, im])];
  });
  return { radices, roots: all.flatMap((k) => root(k / n)), points, pairs, turned: isSine || shift > 0 };
}
