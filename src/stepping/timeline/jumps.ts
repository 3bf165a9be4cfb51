// The times at which an expression jumps: those at which a comparison or a rounding of the time alone changes its value.
import { type Builtin, FUNCTIONS, OPERATORS } from "../../case/expression/functions.js";
import type { Range } from "../../case/expression/range.js";
import { dependsOn, type Expression, evaluate, ZERO } from "../../case/expression/tree.js";
import { type Box, boundsOf, largestOf, leastOf } from "./bounds.js";

/** The intervals that one search examines by their bounds. Past that it compares their ends, which always finishes. */
const MOST_INTERVALS = 600;

const builtinOf = (name: string): Builtin => (OPERATORS.get(name) ?? FUNCTIONS.get(name)) as Builtin;
const call = (name: string, ...args: Expression[]): Expression => ({ kind: "call", builtin: builtinOf(name), args });
const STEPWISE = new Set(["<", ">", "<=", ">=", "==", "!=", "sign", "floor", "ceil", "round"].map(builtinOf));
const [CHOICE, AND, OR, NOT, PRODUCT, MOD] = ["?", "&&", "||", "unary !", "*", "mod"].map(builtinOf);

/** A part of an expression counts only where `condition` is true, or only where it is false. */
interface Guard {
  readonly condition: Expression;
  readonly holds: boolean;
}

/** A part that depends on the time alone, and is constant between its jumps. */
export interface Switch {
  readonly expression: Expression;
  readonly guards: readonly Guard[];
}

export function switchesOf(expression: Expression, guards: readonly Guard[] = []): Switch[] {
  if (expression.kind !== "call" || !dependsOn(expression, "t")) return [];
  const { builtin, args } = expression;
  const isStepwise = (part: Expression): boolean =>
    part.kind === "call" && (STEPWISE.has(part.builtin) || [AND, OR, NOT].includes(part.builtin));
  const conditions = builtin === CHOICE ? [args[0]] : [AND, OR, NOT].includes(builtin) ? args : [];
  const own = [
    ...(STEPWISE.has(builtin) ? [expression] : []),
    ...(builtin === MOD ? [call("floor", call("/", ...args))] : []),
    ...conditions.filter((part) => !isStepwise(part)).map((part) => call("!=", part, ZERO)),
  ].filter((part) => dependsOn(part, "t") && !dependsOn(part, "x") && !dependsOn(part, "y"));
  const guardsOf = (k: number): readonly Guard[] => {
    if (builtin === CHOICE && k > 0) return [...guards, { condition: args[0], holds: k === 1 }];
    if (![AND, OR, PRODUCT].includes(builtin)) return guards;
    return [...guards, { condition: args[1 - k], holds: builtin !== OR }];
  };
  return [
    ...own.map((part) => ({ expression: part, guards })),
    ...args.flatMap((arg, k) => switchesOf(arg, guardsOf(k))),
  ];
}

/**
 * The first jump of a switch within the times of a box, or the last one: an interval no longer than `resolution` gives
 * for its end, with the old value at its start and the new one at its end.
 */
export function findJump(
  { expression, guards }: Switch,
  box: Box,
  resolution: (time: number) => number,
  which: "first" | "last",
): Range | undefined {
  const differs = ([from, to]: Range): boolean =>
    Math.abs(evaluate(expression, 0, 0, to) - evaluate(expression, 0, 0, from)) > 0;
  let examined = 0;
  const search = (t: Range): Range | undefined => {
    const part = { x: box.x, y: box.y, t };
    const isShort = t[1] - t[0] <= resolution(t[1]);
    const mayJump = isShort || examined++ > MOST_INTERVALS ? differs(t) : boundsOf(expression, part).change > 0;
    const counts = ({ condition, holds }: Guard): boolean => {
      const { range } = boundsOf(condition, part);
      return holds ? largestOf(range) > 0 : leastOf(range) === 0;
    };
    if (!mayJump || !guards.every(counts)) return undefined;
    if (isShort) return t;
    const middle = (t[0] + t[1]) / 2;
    const early: Range = [t[0], middle];
    const late: Range = [middle, t[1]];
    return which === "first" ? (search(early) ?? search(late)) : (search(late) ?? search(early));
  };
  return search(box.t);
}
