// The algebra of operators that are the same at every point of a line.

/** An odd number of weights, centred: (T u)[i] = Σ taps[k] u[i + k − reach]. */
export type Taps = readonly number[];

/** denominator⁻¹ numerator. Explicit differences have the denominator [1]; compact ones have three or five taps. */
export interface Operator {
  readonly numerator: Taps;
  readonly denominator: Taps;
}

export function reachOf(taps: Taps): number {
  return (taps.length - 1) / 2;
}

/** The weight of u[i + offset]. */
export function tapAt(taps: Taps, offset: number): number {
  return taps[reachOf(taps) + offset] ?? 0;
}

export function tapsOf(reach: number, weight: (offset: number) => number): Taps {
  return Array.from({ length: 2 * reach + 1 }, (_, k) => weight(k - reach));
}

export function total(taps: Taps): number {
  return taps.reduce((sum, tap) => sum + tap, 0);
}

export function scaled(factor: number, taps: Taps): Taps {
  return taps.map((tap) => factor * tap);
}

export function added(a: Taps, b: Taps): Taps {
  return tapsOf(Math.max(reachOf(a), reachOf(b)), (offset) => tapAt(a, offset) + tapAt(b, offset));
}

/** One operator after the other. */
export function composed(a: Taps, b: Taps): Taps {
  return tapsOf(reachOf(a) + reachOf(b), (offset) => total(a.map((tap, k) => tap * tapAt(b, offset - k + reachOf(a)))));
}

/** Without the zeros at both ends. */
export function trimmed(taps: Taps): Taps {
  return taps.length > 1 && taps[0] === 0 && taps.at(-1) === 0 ? trimmed(taps.slice(1, -1)) : taps;
}

export function explicit(numerator: Taps): Operator {
  return { numerator, denominator: [1] };
}

/** a A + b B. */
export function mixture(a: number, A: Operator, b: number, B: Operator): Operator {
  const [first, second] = [composed(A.numerator, B.denominator), composed(B.numerator, A.denominator)];
  return {
    numerator: trimmed(added(scaled(a, first), scaled(b, second))),
    denominator: composed(A.denominator, B.denominator),
  };
}

/** The factor by which an operator changes the size of a wave that turns by `angle` from one point to the next. */
export function gainOf({ numerator, denominator }: Operator, angle: number): number {
  const size = (taps: Taps): number =>
    Math.hypot(...[Math.cos, Math.sin].map((wave) => total(taps.map((tap, k) => tap * wave(k * angle)))));
  return size(numerator) / size(denominator);
}

export function largestGain(operator: Operator): number {
  return Math.max(...Array.from({ length: 65 }, (_, k) => gainOf(operator, (k * Math.PI) / 64)));
}
