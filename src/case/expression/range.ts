// Interval arithmetic: bounds on an expression over a rectangle, which tighten as the rectangle shrinks.
import { type Builtin, FUNCTIONS, OPERATORS } from "./functions.js";
import type { Expression } from "./tree.js";

/** The least and the greatest value. */
export type Range = readonly [number, number];

type Rule = (builtin: Builtin, a: Range, b: Range, c: Range) => Range;

const ANY: Range = [-Infinity, Infinity];
const EITHER: Range = [0, 1];

const hull = (a: number, b: number, c = a, d = a): Range => [Math.min(a, b, c, d), Math.max(a, b, c, d)];
const holdsZero = (a: Range): boolean => a[0] <= 0 && a[1] >= 0;
const isPoint = (a: Range): boolean => a[0] === a[1];
const sizes = (a: Range): Range => [Math.max(a[0], -a[1], 0), Math.max(-a[0], a[1])];
const clamp = (a: Range, low: number, high: number): Range =>
  hull(Math.min(Math.max(a[0], low), high), Math.min(Math.max(a[1], low), high));
/** Whether the range holds phase + k period for some whole k. */
const reaches = (a: Range, phase: number, period: number): boolean =>
  Math.ceil((a[0] - phase) / period) <= (a[1] - phase) / period;

/** For a function that is monotone in each argument. */
const corners: Rule = ({ apply }, a, b) =>
  hull(apply(a[0], b[0], 0), apply(a[0], b[1], 0), apply(a[1], b[0], 0), apply(a[1], b[1], 0));

/** For one that is monotone in the size of each argument. */
const even: Rule = (builtin, a, b, c) => corners(builtin, sizes(a), sizes(b), c);

const within =
  (low: number, high: number): Rule =>
  (builtin, a, b, c) =>
    corners(builtin, clamp(a, low, high), b, c);

const wave =
  (crest: number): Rule =>
  (builtin, a, b, c) => {
    const [low, high] = corners(builtin, a, b, c);
    return [reaches(a, crest + Math.PI, 2 * Math.PI) ? -1 : low, reaches(a, crest, 2 * Math.PI) ? 1 : high];
  };

const power: Rule = (builtin, a, b, c) => {
  if (!isPoint(b)) return a[0] >= 0 ? corners(builtin, a, b, c) : ANY;
  if (!Number.isInteger(b[0])) return corners(builtin, clamp(a, 0, Infinity), b, c);
  if (b[0] % 2 === 0) return corners(builtin, sizes(a), b, c);
  return b[0] < 0 && holdsZero(a) ? ANY : corners(builtin, a, b, c);
};

const equality: Rule = (builtin, a, b, c) =>
  a[1] < b[0] || b[1] < a[0] || (isPoint(a) && isPoint(b)) ? corners(builtin, a, b, c) : EITHER;

const NAMED: Readonly<Record<string, Rule>> = {
  "+": (_, a, b) => [a[0] + b[0], a[1] + b[1]],
  "-": (_, a, b) => [a[0] - b[1], a[1] - b[0]],
  "/": (builtin, a, b, c) => (holdsZero(b) ? ANY : corners(builtin, a, b, c)),
  "?": (_, a, b, c) => (!holdsZero(a) ? b : isPoint(a) ? c : hull(b[0], b[1], c[0], c[1])),
  "^": power,
  pow: power,
  "==": equality,
  "!=": equality,
  sin: wave(Math.PI / 2),
  cos: wave(0),
  tan: (builtin, a, b, c) => (reaches(a, Math.PI / 2, Math.PI) ? ANY : corners(builtin, a, b, c)),
  atan2: (builtin, a, b, c) => (holdsZero(a) && b[0] <= 0 ? [-Math.PI, Math.PI] : corners(builtin, a, b, c)),
  mod: (builtin, a, b, c) => {
    const staysInPeriod = isPoint(b) && Math.floor(a[0] / b[0]) === Math.floor(a[1] / b[0]);
    return staysInPeriod ? corners(builtin, a, b, c) : hull(0, b[0], b[1]);
  },
};

const GROUPS: readonly [Rule, string[]][] = [
  [corners, ["*", "<", ">", "<=", ">=", "unary -", "unary +", "min", "max"]],
  [corners, ["atan", "sinh", "tanh", "exp", "sign", "floor", "ceil", "round"]],
  [even, ["&&", "||", "unary !", "abs", "cosh", "sech", "hypot"]],
  [within(0, Infinity), ["sqrt", "log", "ln", "log2", "log10"]],
  [within(-1, 1), ["asin", "acos"]],
];

const RULES = new Map(
  [...OPERATORS, ...FUNCTIONS].map(([name, builtin]) => [
    builtin,
    NAMED[name] ?? GROUPS.find(([, names]) => names.includes(name))?.[0],
  ]),
);

/** Bounds an operator or a function, up to rounding, from the ranges of its arguments. */
export function rangeOfCall(builtin: Builtin, a: Range, b = EITHER, c = EITHER): Range {
  const range = RULES.get(builtin)?.(builtin, a, b, c) ?? ANY;
  return range[0] <= range[1] ? range : ANY;
}

/** The range of what is a number nowhere. */
const NOWHERE: Range = [Infinity, -Infinity];

/** Whether a function has no value over its arguments, as a root of what is less than 0. */
function hasNoValue({ apply }: Builtin, a: Range, b: Range | undefined): boolean {
  if (b && !isPoint(b)) return false;
  return !holdsZero(a) && Number.isNaN(apply(a[0], b?.[0] ?? 0, 0)) && Number.isNaN(apply(a[1], b?.[0] ?? 0, 0));
}

const PARTIAL = new Set(
  ["sqrt", "log", "ln", "log2", "log10", "asin", "acos", "pow", "^"].map(
    (name) => FUNCTIONS.get(name) ?? OPERATORS.get(name),
  ),
);

/** Returns what bounds an expression in x and y, up to rounding, wherever it is a number. That may be nowhere. */
export function rangeOf(expression: Expression): (x: Range, y: Range) => Range {
  if (expression.kind === "coordinate") return expression.name === "x" ? (x) => x : (_, y) => y;
  if (expression.kind === "number") {
    const constant = hull(expression.value, expression.value);
    return () => constant;
  }
  const { builtin } = expression;
  const [first, second, third] = expression.args.map(rangeOf);
  // A comparison or a choice makes a number of what is none.
  const passesOn = Number.isNaN(builtin.apply(Number.NaN, 1, 0));
  const isPartial = PARTIAL.has(builtin);
  const known = (range: Range | undefined): Range | undefined => (range === NOWHERE ? ANY : range);
  return (x, y) => {
    const a = first(x, y);
    const b = second?.(x, y);
    if (a === NOWHERE || b === NOWHERE ? passesOn : isPartial && hasNoValue(builtin, a, b)) return NOWHERE;
    return rangeOfCall(builtin, known(a) ?? ANY, known(b), known(third?.(x, y)));
  };
}
