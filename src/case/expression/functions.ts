/** An operator or function of the expression language, in float64 and in WGSL (see shaders/case/expression.wgsl). */
export interface Builtin {
  readonly arity: number;
  readonly apply: (a: number, b: number, c: number) => number;
  /** With $0, $1 and $2 for the arguments. */
  readonly wgsl: string;
}

const unary = (apply: (a: number) => number, wgsl: string): Builtin => ({ arity: 1, apply, wgsl });
const binary = (apply: (a: number, b: number) => number, wgsl: string): Builtin => ({ arity: 2, apply, wgsl });
const test = (holds: (a: number, b: number) => boolean, wgsl: string): Builtin =>
  binary((a, b) => Number(holds(a, b)), `f32(${wgsl})`);

export const OPERATORS: ReadonlyMap<string, Builtin> = new Map(
  Object.entries({
    "+": binary((a, b) => a + b, "$0 + $1"),
    "-": binary((a, b) => a - b, "$0 - $1"),
    "*": binary((a, b) => a * b, "$0 * $1"),
    "/": binary((a, b) => a / b, "$0 / $1"),
    "^": binary((a, b) => a ** b, "power($0, $1)"),
    "<": test((a, b) => a < b, "($0) < ($1)"),
    ">": test((a, b) => a > b, "($0) > ($1)"),
    "<=": test((a, b) => a <= b, "($0) <= ($1)"),
    ">=": test((a, b) => a >= b, "($0) >= ($1)"),
    "==": test((a, b) => a === b, "$0 == $1"),
    "!=": test((a, b) => a !== b, "$0 != $1"),
    "&&": test((a, b) => a !== 0 && b !== 0, "$0 != 0.0 && $1 != 0.0"),
    "||": test((a, b) => a !== 0 || b !== 0, "$0 != 0.0 || $1 != 0.0"),
    "unary -": unary((a) => -a, "-$0"),
    "unary +": unary((a) => a, "$0"),
    "unary !": unary((a) => Number(a === 0), "f32($0 == 0.0)"),
    "?": { arity: 3, apply: (a: number, b: number, c: number) => (a !== 0 ? b : c), wgsl: "select($2, $1, $0 != 0.0)" },
  }),
);

export const FUNCTIONS: ReadonlyMap<string, Builtin> = new Map(
  Object.entries({
    sin: unary(Math.sin, "sine($0, 0.0)"),
    cos: unary(Math.cos, "sine($0, 0.5)"),
    tan: unary(Math.tan, "sine($0, 0.0) / sine($0, 0.5)"),
    asin: unary(Math.asin, "angle($0, sqrt((1.0 - $0) * (1.0 + $0)))"),
    acos: unary(Math.acos, "angle(sqrt((1.0 - $0) * (1.0 + $0)), $0)"),
    atan: unary(Math.atan, "angle($0, 1.0)"),
    atan2: binary(Math.atan2, "angle($0, $1)"),
    sinh: unary(Math.sinh, "sinh($0)"),
    cosh: unary(Math.cosh, "cosh($0)"),
    tanh: unary(Math.tanh, "tanh(clamp($0, -15.0, 15.0))"),
    sech: unary((a) => 1 / Math.cosh(a), "1.0 / cosh(clamp($0, -80.0, 80.0))"),
    exp: unary(Math.exp, "exp(max($0, -87.0))"),
    log: unary(Math.log, "log($0)"),
    ln: unary(Math.log, "log($0)"),
    log2: unary(Math.log2, "log2($0)"),
    log10: unary(Math.log10, "log($0) * 0.4342944819"),
    sqrt: unary(Math.sqrt, "sqrt($0)"),
    abs: unary(Math.abs, "abs($0)"),
    sign: unary(Math.sign, "sign($0)"),
    floor: unary(Math.floor, "floor($0)"),
    ceil: unary(Math.ceil, "ceil($0)"),
    round: unary(Math.round, "floor($0 + 0.5)"),
    min: binary((a, b) => Math.min(a, b), "min($0, $1)"),
    max: binary((a, b) => Math.max(a, b), "max($0, $1)"),
    pow: binary((a, b) => a ** b, "power($0, $1)"),
    hypot: binary((a, b) => Math.hypot(a, b), "length(vec2f($0, $1))"),
    mod: binary((a, b) => a - b * Math.floor(a / b), "$0 - $1 * floor($0 / $1)"),
  }),
);
