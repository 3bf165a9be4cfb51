// A program as numbers, for the form in shaders/case/expression.as.ts.
import { type Builtin, FUNCTIONS, OPERATORS } from "./functions.js";
import type { Instruction, Program } from "./program.js";

/** What the form can do, in the order of its `Op`. */
const OPERATIONS = "x,y,+,-,*,/,<,<=,&&,||,unary -,?,^,abs,sqrt,min,max,hypot,sin,cos,exp,tanh,sech".split(",");
const MIRRORED: Readonly<Record<string, string>> = { ">": "<", ">=": "<=" };
/** The form takes a power by repeated products, each of which rounds. */
const LARGEST_EXPONENT = 8;

const NAMES = new Map<Builtin, string>([...OPERATORS, ...FUNCTIONS].map(([name, builtin]) => [builtin, name]));

const inverseFactorials = [1];
for (let n = 1, factorial = 1; n < 24; n++, factorial *= n) inverseFactorials.push(1 / factorial);

function isSmallWhole(exponent: Instruction): boolean {
  const value = "part" in exponent && exponent.part.kind === "number" ? Math.abs(exponent.part.value) : 0;
  return Number.isInteger(value) && value >= 1 && value <= LARGEST_EXPONENT;
}

/**
 * The coefficients of the form's series, and then four words an instruction: its operation, and its three operands or
 * its offset in the table. There is none if the program needs an operation that the form lacks.
 */
export function codeOf({ instructions }: Program): number[] | undefined {
  const code = [...inverseFactorials];
  for (const instruction of instructions) {
    if ("part" in instruction) {
      code.push(OPERATIONS.indexOf(instruction.along), instruction.offset, 0, 0);
      continue;
    }
    const name = (NAMES.get(instruction.builtin) ?? "").replace("pow", "^");
    const [a, b = a, c = a] = instruction.args;
    const operation = OPERATIONS.indexOf(MIRRORED[name] ?? name);
    if (operation < 0 || (name === "^" && !isSmallWhole(instructions[b]))) return undefined;
    code.push(operation, ...(name in MIRRORED ? [b, a] : [a, b]), c);
  }
  return code;
}
