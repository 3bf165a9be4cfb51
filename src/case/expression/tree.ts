import type { Builtin } from "./functions.js";

export type Coordinate = "x" | "y" | "t";

/** A parsed expression. Its constants are already folded. */
export type Expression =
  | { readonly kind: "number"; readonly value: number }
  | { readonly kind: "coordinate"; readonly name: Coordinate }
  | { readonly kind: "call"; readonly builtin: Builtin; readonly args: readonly Expression[] };

export const ZERO: Expression = { kind: "number", value: 0 };

export function isZero(expression: Expression): boolean {
  return expression.kind === "number" && expression.value === 0;
}

export function dependsOn(expression: Expression, name: Coordinate): boolean {
  if (expression.kind === "call") return expression.args.some((arg) => dependsOn(arg, name));
  return expression.kind === "coordinate" && expression.name === name;
}

export function evaluate(expression: Expression, x: number, y: number, t: number): number {
  if (expression.kind === "number") return expression.value;
  if (expression.kind === "coordinate") return expression.name === "x" ? x : expression.name === "y" ? y : t;
  const { builtin, args } = expression;
  const a = evaluate(args[0], x, y, t);
  const b = args.length > 1 ? evaluate(args[1], x, y, t) : 0;
  return builtin.apply(a, b, args.length > 2 ? evaluate(args[2], x, y, t) : 0);
}
