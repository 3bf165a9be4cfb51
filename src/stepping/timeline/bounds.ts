// Interval arithmetic in time: how much an expression can change in one step, anywhere in a box of space and time.
import { type Builtin, FUNCTIONS, OPERATORS } from "../../case/expression/functions.js";
import { type Range, rangeOfCall } from "../../case/expression/range.js";
import type { Coordinate, Expression } from "../../case/expression/tree.js";

export type Box = Readonly<Record<Coordinate, Range>>;

/** Bounds on f, on |f(t + h) − f(t)|, and on |f(t + h) − 2 f(t) + f(t − h)|. They tighten as the box shrinks. */
export interface Bounds {
  readonly range: Range;
  readonly change: number;
  readonly bend: number;
}

type Motion = Omit<Bounds, "range">;
/** The motion of a result that lies in `range`, from its arguments. Undefined if the range is all that is known. */
type Rule = (range: Range, a: Bounds, b: Bounds, c: Bounds) => Motion | undefined;

export const largestOf = (range: Range): number => Math.max(-range[0], range[1]);
export const leastOf = (range: Range): number => Math.max(range[0], -range[1], 0);
const times = (a: number, b: number): number => (a === 0 || b === 0 ? 0 : a * b);

/** The chain rule, for a function whose first two derivatives are at most `slope` and `curvature` in size. */
const chain = (a: Motion, slope: number, curvature: number): Motion => ({
  change: times(slope, a.change),
  bend: times(slope, a.bend) + times(curvature, a.change ** 2),
});

const sum: Rule = (_, a, b) => ({ change: a.change + b.change, bend: a.bend + b.bend });

function product(a: Motion, sizeA: number, b: Motion, sizeB: number): Motion {
  return {
    change: times(sizeA, b.change) + times(sizeB, a.change),
    bend: times(sizeA, b.bend) + times(sizeB, a.bend) + 2 * times(a.change, b.change),
  };
}

function power(a: Bounds, p: number): Motion {
  const most = (q: number): number => Math.max(leastOf(a.range) ** q, largestOf(a.range) ** q);
  return chain(a, times(Math.abs(p), most(p - 1)), times(Math.abs(p * (p - 1)), most(p - 2)));
}

const raised: Rule = (_, a, { range }) => (range[0] === range[1] ? power(a, range[0]) : undefined);

/** For min and max: one argument throughout, or else a kink. */
const either: Rule = (range, a, b) => {
  if (a.range[1] < b.range[0] || b.range[1] < a.range[0]) return range[0] === a.range[0] ? a : b;
  return { change: Math.max(a.change, b.change), bend: Infinity };
};

const GROUPS: readonly [string, Rule][] = [
  ["+,-", sum],
  ["unary +,unary -", (_, a) => a],
  ["*", (_, a, b) => product(a, largestOf(a.range), b, largestOf(b.range))],
  ["/", (_, a, b) => product(a, largestOf(a.range), power(b, -1), 1 / leastOf(b.range))],
  ["^,pow", raised],
  ["sqrt", (_, a) => power(a, 0.5)],
  ["sin,cos,atan", (_, a) => chain(a, 1, 1)],
  ["exp,cosh,sech", (range, a) => chain(a, range[1], range[1])],
  ["sinh", (range, a) => chain(a, 1 + largestOf(range), largestOf(range))],
  ["tanh", (range, a) => chain(a, 1 - leastOf(range) ** 2, 2 - 2 * leastOf(range) ** 2)],
  ["log,ln,log2,log10", (_, a) => chain(a, 1.5 / leastOf(a.range), 1.5 / leastOf(a.range) ** 2)],
  ["abs", (range, a) => chain(a, 1, range[0] > 0 ? 0 : Infinity)],
  ["hypot", (range, a, b, c) => chain(sum(range, a, b, c) ?? a, 1, 1 / range[0])],
  ["min,max", either],
  [
    "?",
    (_, a, b, c) => {
      if (leastOf(a.range) > 0) return b;
      if (largestOf(a.range) === 0) return c;
      return a.change > 0 ? undefined : { change: Math.max(b.change, c.change), bend: Math.max(b.bend, c.bend) };
    },
  ],
];

const RULES = new Map<Builtin | undefined, Rule>(
  GROUPS.flatMap(([names, rule]) => names.split(",").map((name) => [OPERATORS.get(name) ?? FUNCTIONS.get(name), rule])),
);

const UNUSED: Bounds = { range: [0, 0], change: 0, bend: 0 };

/** The bounds on an expression over a box, for steps of h that stay within it. */
export function boundsOf(expression: Expression, box: Box, h = Infinity): Bounds {
  if (expression.kind === "number") return { range: [expression.value, expression.value], change: 0, bend: 0 };
  if (expression.kind === "coordinate") {
    const range = box[expression.name];
    return { range, change: expression.name === "t" ? Math.min(h, range[1] - range[0]) : 0, bend: 0 };
  }
  const { builtin, args } = expression;
  const a = boundsOf(args[0], box, h);
  const b = args.length > 1 ? boundsOf(args[1], box, h) : UNUSED;
  const c = args.length > 2 ? boundsOf(args[2], box, h) : UNUSED;
  const range = rangeOfCall(builtin, a.range, b.range, c.range);
  if (a.change + b.change + c.change === 0) return { range, change: 0, bend: 0 };
  const motion = RULES.get(builtin)?.(range, a, b, c);
  const change = lesser(motion?.change, lesser(range[1] - range[0], Infinity));
  return { range, change, bend: lesser(motion?.bend, 2 * change) };
}

/** The lesser of two bounds, of which the first may be unknown. */
const lesser = (a: number | undefined, b: number): number => (a !== undefined && a < b ? a : b);
