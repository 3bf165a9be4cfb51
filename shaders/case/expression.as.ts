// Runs an expression's program, an instruction at a time over a whole row. src/case/expression/code.ts describes the code.
import { absolute, all, at, type Field, get, larger, type Pair, put, smaller, spread } from "../simd.as";

// In the order of OPERATIONS in code.ts.
enum Op {
  AlongX,
  AlongY,
  Add,
  Subtract,
  Multiply,
  Divide,
  Below,
  AtMost,
  And,
  Or,
  Negate,
  Choose,
  WholePower,
  Absolute,
  Root,
  Least,
  Most,
  Hypot,
  Sine,
  Cosine,
  Exponential,
  Tanh,
  Sech,
}

/** The code starts with 1 / n! for n below this. */
const TERMS = 24;

/** Σ xⁿ / (lowest + n step)!, over the terms up to `highest`. */
function series(code: Field, x: Pair, lowest: i32, highest: i32, step: i32): Pair {
  let sum = spread<Pair>(code, highest);
  for (let n = highest - step; n >= lowest; n -= step) sum = sum * x + spread<Pair>(code, n);
  return sum;
}

/** It keeps a NaN. */
function clamp(x: Pair, bound: f64): Pair {
  return smaller<Pair>(larger<Pair>(x, all<Pair>(-bound)), all<Pair>(bound));
}

/** sin(x + shift π), from the series on [−π/2, π/2]. π is split so that the first products are exact. */
function sine(code: Field, x: Pair, shift: f64): Pair {
  const turns = f64x2.nearest(x * all<Pair>(1 / Math.PI) + all<Pair>(shift));
  const k = turns - all<Pair>(shift);
  const rest = x - k * all<Pair>(3.1415926218032837) - k * all<Pair>(3.1786509424591713e-8);
  const r = clamp(rest - k * all<Pair>(1.2246467991473532e-16), 2);
  const odd = turns - all<Pair>(2) * f64x2.floor(turns * all<Pair>(0.5));
  return (r - (odd + odd) * r) * series(code, -(r * r), 1, 21, 2);
}

/** 2ᵏ, for a whole k within the range of exponents. */
function twoTo(k: Pair): Pair {
  return i64x2.shl(k + all<Pair>(4503599627370496 + 1023), 52);
}

/** exp(x) − less, as 2ᵏ exp(r) with |r| ≤ ln 2 / 2. With `less` = 1 it is accurate near 0, and |x| must be under 700. */
function exponential(code: Field, given: Pair, less: f64): Pair {
  const x = clamp(given, 750);
  const k = f64x2.nearest(x * all<Pair>(Math.LOG2E));
  const r = x - k * all<Pair>(0.6931471803691238) - k * all<Pair>(1.9082149292705877e-10);
  const growth = r * series(code, r, 1, 13, 1);
  if (less !== 0) return twoTo(k) * growth + (twoTo(k) - all<Pair>(less));
  const half = f64x2.floor(k * all<Pair>(0.5));
  return (all<Pair>(1) + growth) * twoTo(half) * twoTo(k - half);
}

function wholePower(x: Pair, exponent: i32): Pair {
  let product = x;
  for (let n = abs(exponent); n > 1; n--) product *= x;
  return exponent < 0 ? all<Pair>(1) / product : product;
}

function truth(mask: Pair): Pair {
  return v128.and(mask, all<Pair>(1));
}

function isTrue(x: Pair): Pair {
  return f64x2.ne(x, all<Pair>(0));
}

function apply(op: Op, code: Field, a: Pair, b: Pair, c: Pair, exponent: i32): Pair {
  if (op === Op.Add) return a + b;
  if (op === Op.Subtract) return a - b;
  if (op === Op.Multiply) return a * b;
  if (op === Op.Divide) return a / b;
  if (op === Op.Below) return truth(f64x2.lt(a, b));
  if (op === Op.AtMost) return truth(f64x2.le(a, b));
  if (op === Op.And) return truth(v128.and(isTrue(a), isTrue(b)));
  if (op === Op.Or) return truth(v128.or(isTrue(a), isTrue(b)));
  if (op === Op.Negate) return -a;
  if (op === Op.Choose) return v128.bitselect(b, c, isTrue(a));
  if (op === Op.WholePower) return wholePower(a, exponent);
  if (op === Op.Absolute) return absolute<Pair>(a);
  if (op === Op.Root) return f64x2.sqrt(a);
  if (op === Op.Least) return f64x2.min(a, b);
  if (op === Op.Most) return f64x2.max(a, b);
  if (op === Op.Hypot) return f64x2.sqrt(a * a + b * b);
  if (op === Op.Sine) return sine(code, a, 0);
  if (op === Op.Cosine) return sine(code, a, 0.5);
  if (op === Op.Exponential) return exponential(code, a, 0);
  if (op === Op.Tanh) {
    const grown = exponential(code, clamp(a + a, 40), 1);
    return grown / (grown + all<Pair>(2));
  }
  const decayed = exponential(code, -absolute<Pair>(a), 0);
  return (decayed + decayed) / (all<Pair>(1) + decayed * decayed);
}

/** Word `k` of an instruction: its operation, and then its operands. */
function word(code: Field, instruction: i32, k: i32): i32 {
  return get<f64>(code, TERMS + 4 * instruction + k) as i32;
}

/** Where the result of an instruction lies. A part along x stays in the table. */
function rowOf(code: Field, table: Field, scratch: Field, pitch: i32, instruction: i32): Field {
  return word(code, instruction, 0) === Op.AlongX
    ? at(table, word(code, instruction, 1))
    : at(scratch, instruction * pitch);
}

/** What a column is masked with to read that result. A part along y is one pair. */
function maskOf(code: Field, instruction: i32): i32 {
  return word(code, instruction, 0) === Op.AlongY ? 0 : -1;
}

function applyToRow(op: Op, code: Field, table: Field, scratch: Field, pitch: i32, k: i32): void {
  const a = rowOf(code, table, scratch, pitch, word(code, k, 1));
  const b = rowOf(code, table, scratch, pitch, word(code, k, 2));
  const c = rowOf(code, table, scratch, pitch, word(code, k, 3));
  const maskA = maskOf(code, word(code, k, 1));
  const maskB = maskOf(code, word(code, k, 2));
  const maskC = maskOf(code, word(code, k, 3));
  const exponent = op === Op.WholePower ? (get<f64>(b, 0) as i32) : 0;
  const result = at(scratch, k * pitch);
  for (let i = 0; i < pitch; i += 2) {
    const value = apply(op, code, get<Pair>(a, i & maskA), get<Pair>(b, i & maskB), get<Pair>(c, i & maskC), exponent);
    put<Pair>(result, i, value);
  }
}

/** An item is a row. */
export function expression(
  first: i32,
  end: i32,
  code: Field,
  table: Field,
  base: Field,
  result: Field,
  scratch: Field,
  nx: i32,
  instructions: i32,
): void {
  const pitch = nx + (nx & 1);
  const values = rowOf(code, table, scratch, pitch, instructions - 1);
  const mask = maskOf(code, instructions - 1);
  for (let j = first; j < end; j++) {
    for (let k = 0; k < instructions; k++) {
      const op = word(code, k, 0);
      // The cheapest operations get loops of their own, with no test inside.
      if (op === Op.AlongY) put<Pair>(scratch, k * pitch, spread<Pair>(table, word(code, k, 1) + j));
      else if (op === Op.Add) applyToRow(Op.Add, code, table, scratch, pitch, k);
      else if (op === Op.Subtract) applyToRow(Op.Subtract, code, table, scratch, pitch, k);
      else if (op === Op.Multiply) applyToRow(Op.Multiply, code, table, scratch, pitch, k);
      else if (op === Op.Divide) applyToRow(Op.Divide, code, table, scratch, pitch, k);
      else if (op !== Op.AlongX) applyToRow(op, code, table, scratch, pitch, k);
    }
    let i = 0;
    for (; i + 1 < nx; i += 2) finish<Pair>(j * nx + i, get<Pair>(values, i & mask), base, result);
    if (i < nx) finish<f64>(j * nx + i, get<f64>(values, i & mask), base, result);
  }
}

function finish<T>(k: i32, value: T, base: Field, result: Field): void {
  put<T>(result, k, base ? get<T>(base, k) + value : value);
}
