import { type Operator, scaled, type Taps } from "./taps.js";

/** The first, second and fourth derivatives. */
export type Derivatives = Readonly<Record<"first" | "second" | "fourth", Operator>>;

/** The weights from the centre outwards, over a divisor, and the α of a compact scheme's (α, 1, α). */
type Formula = readonly [half: Taps, divisor: number, alpha?: number];

/** By order. The compact ones are the tridiagonal schemes of Lele that Calgaro, Chehab et al. use. */
const FORMULAS: Readonly<Record<string, readonly [Formula, Formula, Formula]>> = {
  "explicit 2": [
    [[0, 1], 2],
    [[-2, 1], 1],
    [[6, -4, 1], 1],
  ],
  "explicit 4": [
    [[0, 8, -1], 12],
    [[-30, 16, -1], 12],
    [[56, -39, 12, -1], 6],
  ],
  "compact 4": [
    [[0, 3], 4, 1 / 4],
    [[-12, 6], 5, 1 / 10],
    [[18, -12, 3], 2, 1 / 4],
  ],
  "compact 6": [
    [[0, 28, 1], 36, 1 / 3],
    [[-102, 48, 3], 44, 2 / 11],
    [[700, -465, 114, 1], 78, 7 / 26],
  ],
};

/** Centred differences on points `spacing` apart. Undefined if there are none of that order and kind. */
export function derivativesOf(order: number, compact: boolean, spacing: number): Derivatives | undefined {
  const formulas = FORMULAS[`${compact ? "compact" : "explicit"} ${order}`];
  if (!formulas) return undefined;
  const [first, second, fourth] = formulas.map(([half, divisor, alpha], k): Operator => {
    const mirror = scaled(k === 0 ? -1 : 1, half.slice(1).reverse());
    const numerator = scaled(1 / (divisor * spacing ** (2 ** k)), [...mirror, ...half]);
    return { numerator, denominator: alpha ? [alpha, 1, alpha] : [1] };
  });
  return { first, second, fourth };
}
