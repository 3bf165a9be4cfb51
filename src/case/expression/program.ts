import { type Builtin, OPERATORS } from "./functions.js";
import { dependsOn, type Expression, evaluate } from "./tree.js";

/** Instruction k leaves its result in register k: a part's entry in the table, or a builtin of earlier registers. */
export type Instruction =
  | { readonly along: "x" | "y"; readonly part: Expression; readonly offset: number }
  | { readonly builtin: Builtin; readonly args: readonly number[] };

const [ADD, SUBTRACT, MULTIPLY] = ["+", "-", "*"].map((symbol) => OPERATORS.get(symbol));

/**
 * An expression on the points x × y. Its parts that depend on one coordinate at most are tabulated in float64, once a
 * column or row; only what mixes x and y is computed at every point.
 */
export class Program {
  readonly instructions: Instruction[] = [];
  readonly table: Float64Array;
  private readonly registers: Float64Array[];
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
    for (const instruction of this.instructions) {
      if (!("part" in instruction)) continue;
      const { part, offset, along } = instruction;
      const points = this[along];
      for (let k = 0; k < points.length; k++) this.table[offset + k] = evaluate(part, points[k], points[k], t);
    }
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
      const a = registers[args[0]];
      const b = registers[args[1] ?? 0];
      const c = registers[args[2] ?? 0];
      if (builtin === ADD) for (let i = 0; i < n; i++) result[i] = a[i] + b[i];
      else if (builtin === SUBTRACT) for (let i = 0; i < n; i++) result[i] = a[i] - b[i];
      else if (builtin === MULTIPLY) for (let i = 0; i < n; i++) result[i] = a[i] * b[i];
      else for (let i = 0; i < n; i++) result[i] = builtin.apply(a[i], b[i], c[i]);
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
    return this.instructions.push({ along, part: expression, offset }) - 1;
  }
}
