// An operator of any reach as a product of pentadiagonal ones, from the roots of the polynomial Σ taps[k] zᵏ.
import { composed, reachOf, scaled, type Taps, total } from "./taps.js";

type Complex = readonly [re: number, im: number];

const plus = ([a, b]: Complex, [c, d]: Complex): Complex => [a + c, b + d];
const minus = ([a, b]: Complex, [c, d]: Complex): Complex => [a - c, b - d];
const times = ([a, b]: Complex, [c, d]: Complex): Complex => [a * c - b * d, a * d + b * c];
const inverse = ([a, b]: Complex): Complex => [a / (a * a + b * b), -b / (a * a + b * b)];
const size = ([a, b]: Complex): number => Math.sqrt(a * a + b * b);

const MOST_SWEEPS = 300;
/** The iteration converges cubically, so after a move this small a root is exact to rounding. */
const LAST_MOVE = 1e-9;

/** Aberth's iteration. */
function rootsOf(coefficients: readonly number[]): Complex[] {
  const degree = coefficients.length - 1;
  const roots = Array.from({ length: degree }, (_, k): Complex => {
    const [radius, angle] = [k % 2 ? 2 : 0.5, 0.4 + (2 * Math.PI * k) / degree];
    return [radius * Math.cos(angle), radius * Math.sin(angle)];
  });
  for (let sweep = 0, move = 1; sweep < MOST_SWEEPS && move > LAST_MOVE; sweep++) {
    move = 0;
    for (const [k, z] of roots.entries()) {
      let [value, slope]: Complex[] = [
        [0, 0],
        [0, 0],
      ];
      for (let m = degree; m >= 0; m--) {
        slope = plus(times(slope, z), value);
        value = plus(times(value, z), [coefficients[m], 0]);
      }
      if (size(value) === 0) continue;
      let pull = times(slope, inverse(value));
      for (const other of roots) if (other !== z) pull = minus(pull, inverse(minus(z, other)));
      roots[k] = minus(z, inverse(pull));
      move = Math.max(move, 1 / (size(pull) * size(z)));
    }
  }
  return roots;
}

/** Π (1 − root ζ) as real factors [1, a, b] of degree two, the last of degree one if a root is left over. */
function quadratics(roots: readonly Complex[]): number[][] {
  if (roots.length < 2) return roots.map(([re]) => [1, -re, 0]);
  const [first, ...others] = roots.toSorted((a, b) => Math.abs(b[1]) - Math.abs(a[1]));
  const gap = (other: Complex): number => size(minus(other, [first[0], -first[1]]));
  const [second, ...rest] = others.sort((a, b) => gap(a) - gap(b));
  return [[1, -plus(first, second)[0], times(first, second)[0]], ...quadratics(rest)];
}

/** The number of factors that `factorsOf` gives. */
export function factorCount(reach: number): number {
  return Math.max(1, Math.ceil(reach / 2));
}

/**
 * Factors of reach two at most, symmetric if `taps` is. Each has as many roots inside the unit circle as outside, so
 * its elimination needs no pivoting. Undefined if `taps` itself has not: it is then singular for some wave.
 */
export function factorsOf(taps: Taps): Taps[] | undefined {
  if (reachOf(taps) <= 2) return [taps];
  const roots = rootsOf(taps);
  const inside = roots.filter((root) => size(root) < 1 - 1e-10);
  const outside = roots.filter((root) => size(root) > 1 + 1e-10);
  if (inside.length !== reachOf(taps) || outside.length !== inside.length) return undefined;
  const behind = quadratics(inside);
  const isSymmetric = taps.every((tap, k) => tap === taps[taps.length - 1 - k]);
  const ahead = isSymmetric ? behind : quadratics(outside.map(inverse));
  return behind.map((lower, k) => {
    const factor = composed(lower.toReversed(), ahead[k]);
    return scaled((k === 0 ? total(taps) : 1) / total(factor), factor);
  });
}
