import { type Builtin, OPERATORS } from "./functions.js";
import { dependsOn, type Expression, evaluate } from "./tree.js";

/** Instruction k leaves its result in register k: a part's entry in the table, or a builtin of earlier registers. */
export type Instruction =
  | { readonly along: "x" | "y"; readonly part: Expression; readonly offset: number }
  | { readonly builtin: Builtin; readonly args: readonly number[] };

const [ADD, SUBTRACT, MULTIPLY] = ["+", "-", "*"].map((symbol) => OPERATORS.get(symbol));

/**
 * An expression at the points (x[k], y[k]), as a function of time, with the bits that `evaluate` gives. What does not
 * depend on time is computed once, and what depends on time alone once a call. The array is reused.
 */
export function atPoints(expression: Expression, x: Float64Array, y: Float64Array): (t: number) => Float64Array {
  if (!dependsOn(expression, "t")) {
    const fixed = x.map((_, k) => evaluate(expression, x[k], y[k], 0));
    return () => fixed;
  }
  const values = new Float64Array(x.length);
  if (expression.kind !== "call" || !(dependsOn(expression, "x") || dependsOn(expression, "y"))) {
    return (t) => values.fill(evaluate(expression, 0, 0, t));
  }
  const args = expression.args.map((arg) => atPoints(arg, x, y));
  return (t) => {
    const a = args[0](t);
    applyToAll(expression.builtin, values, a, args[1]?.(t) ?? a, args[2]?.(t) ?? a);
    return values;
  };
}

function applyToAll(builtin: Builtin, result: Float64Array, a: Float64Array, b: Float64Array, c: Float64Array): void {
  const n = result.length;
  if (builtin === ADD) for (let i = 0; i < n; i++) result[i] = a[i] + b[i];
  else if (builtin === SUBTRACT) for (let i = 0; i < n; i++) result[i] = a[i] - b[i];
  else if (builtin === MULTIPLY) for (let i = 0; i < n; i++) result[i] = a[i] * b[i];
  else for (let i = 0; i < n; i++) result[i] = builtin.apply(a[i], b[i], c[i]);
}

/**
 * An expression on the points x × y. Its parts that depend on one coordinate at most are tabulated in float64, once a
 * column or row; only what mixes x and y is computed at every point.
 */
export class Program {
  readonly instructions: Instruction[] = [];
  readonly table: Float64Array;
  private readonly registers: Float64Array[];
  private readonly parts: { offset: number; at(t: number): Float64Array }[] = [];
  private size = 0;

  constructor(
    expression: Expression,
    readonly x: Float64Array,
    readonly y: Float64Array,
  ) {
    this.compile(expression);
    this.table = new Float64Array(this.size);
    this.registers = this.instructions.map(() => new Float64Array(x.length));
  }

  /** Fills `table` for time t. */
  tabulate(t: number): void {
    for (const { offset, at } of this.parts) this.table.set(at(t), offset);
  }

  /** Row j of the values, from a filled table. The array is reused. */
  row(table: Float64Array, j: number): Float64Array {
    const { instructions, registers } = this;
    const n = this.x.length;
    for (let k = 0; k < instructions.length; k++) {
      const instruction = instructions[k];
      const result = registers[k];
      if ("part" in instruction) {
        const { along, offset } = instruction;
        if (along === "y") result.fill(table[offset + j]);
        else for (let i = 0; i < n; i++) result[i] = table[offset + i];
        continue;
      }
      const { builtin, args } = instruction;
      applyToAll(builtin, result, registers[args[0]], registers[args[1] ?? 0], registers[args[2] ?? 0]);
    }
    return registers[instructions.length - 1];
  }

  /** All values at time t, with x varying fastest. */
  values(t: number): Float64Array {
    const values = new Float64Array(this.x.length * this.y.length);
    this.tabulate(t);
    for (let j = 0; j < this.y.length; j++) values.set(this.row(this.table, j), j * this.x.length);
    return values;
  }

  private compile(expression: Expression): number {
    const usesX = dependsOn(expression, "x");
    if (expression.kind === "call" && usesX && dependsOn(expression, "y")) {
      const args = expression.args.map((arg) => this.compile(arg));
      return this.instructions.push({ builtin: expression.builtin, args }) - 1;
    }
    const along = usesX ? "x" : "y";
    const offset = this.size;
    this.size += this[along].length;
    this.parts.push({ offset, at: atPoints(expression, this[along], this[along]) });
    return this.instructions.push({ along, part: expression, offset }) - 1;
  }
}
