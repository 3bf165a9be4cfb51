// Builds expressions from others.
import { type Builtin, OPERATORS } from "../../case/expression/functions.js";
import type { Expression } from "../../case/expression/tree.js";

export const number = (value: number): Expression => ({ kind: "number", value });

/** x for 0, and y for 1. */
export const coordinate = (direction: number): Expression => ({ kind: "coordinate", name: direction ? "y" : "x" });

export function call(symbol: string, ...args: Expression[]): Expression {
  return { kind: "call", builtin: OPERATORS.get(symbol) as Builtin, args };
}

/** The expression with others in place of x and y. */
export function substitute(node: Expression, by: { x: Expression; y: Expression }): Expression {
  if (node.kind === "call") return { ...node, args: node.args.map((arg) => substitute(arg, by)) };
  return node.kind === "coordinate" && node.name !== "t" ? by[node.name] : node;
}
