import type jsep from "jsep";
import * as library from "jsep";
import { InputError, messageOf } from "../../errors.js";
import { suggest } from "../../suggest.js";
import { type Builtin, FUNCTIONS, OPERATORS } from "./functions.js";
import { type Coordinate, type Expression, evaluate } from "./tree.js";

const MOST_CHARACTERS = 20_000;
const MOST_NESTING = 100;
/** A sum of n terms is a tree n deep. */
const MOST_DEPTH = 1000;

/** The names that an expression may use. */
export interface Scope {
  readonly coordinates: readonly Coordinate[];
  readonly constants: ReadonlyMap<string, number>;
}

type Syntax = jsep.CoreExpression;

/** The part of jsep's parser class that is used here. Its typings leave the class out. */
interface Jsep {
  expr: string;
  index: number;
  parse(): Syntax;
  gobbleSpaces(): void;
  gobbleExpression(): Syntax | false;
  gobbleToken(): Syntax | false;
  throwError(message: string): never;
}

/** JavaScript's grammar, except that `^` and `**` are powers, which bind to the right and tighter than a sign. */
class Parser extends (library as unknown as { Jsep: new (text: string) => Jsep }).Jsep {
  private nesting = 0;

  /** jsep lets a space separate two arguments. */
  override gobbleExpression(): Syntax | false {
    const node = super.gobbleExpression();
    if (/[\p{L}\d_.(]/u.test(this.expr.charAt(this.index)))
      this.throwError("An operator is missing (write a product with *)");
    return node;
  }

  override gobbleToken(): Syntax | false {
    if (++this.nesting > MOST_NESTING) this.throwError(`It is nested more than ${MOST_NESTING} deep`);
    let token = super.gobbleToken();
    this.gobbleSpaces();
    const operator = ["^", "**"].find((symbol) => this.expr.startsWith(symbol, this.index));
    if (token && operator) {
      this.index += operator.length;
      const right = this.gobbleToken() || this.throwError(`Expected an exponent after ${operator}`);
      token = { type: "BinaryExpression", operator: "^", left: token, right };
    }
    this.nesting--;
    return token;
  }
}

function call(builtin: Builtin, args: Expression[]): Expression {
  const node: Expression = { kind: "call", builtin, args };
  return args.every(({ kind }) => kind === "number") ? { kind: "number", value: evaluate(node, 0, 0, 0) } : node;
}

function operator(symbol: string, args: Expression[]): Expression {
  const builtin = OPERATORS.get(symbol);
  if (!builtin) throw new Error(`There is no operator ${symbol}${symbol === "%" ? ": write mod(a, b)" : ""}`);
  return call(builtin, args);
}

function resolveName(name: string, { coordinates, constants }: Scope): Expression {
  const value = constants.get(name);
  if (value !== undefined) return { kind: "number", value };
  const coordinate = coordinates.find((known) => known === name);
  if (coordinate) return { kind: "coordinate", name: coordinate };
  if (FUNCTIONS.has(name)) throw new Error(`${name} is a function: write ${name}(...)`);
  if (/^[xyt]$/.test(name)) throw new Error(`It cannot depend on ${name}`);
  const hint = suggest(name, [...coordinates, ...constants.keys()]);
  throw new Error(`The name "${name}" is unknown. ${hint} Define names of your own under [constants]`);
}

function applyFunction(name: string, args: Expression[]): Expression {
  const builtin = FUNCTIONS.get(name);
  if (!builtin) throw new Error(`The function "${name}" is unknown. ${suggest(name, [...FUNCTIONS.keys()])}`);
  if (["min", "max"].includes(name) && args.length > 2) return args.reduce((a, b) => call(builtin, [a, b]));
  if (args.length !== builtin.arity) throw new Error(`${name} takes ${builtin.arity} argument(s), not ${args.length}`);
  return call(builtin, args);
}

function translate(node: Syntax, scope: Scope, depth: number): Expression {
  if (depth > MOST_DEPTH) throw new Error(`It chains more than ${MOST_DEPTH} operations`);
  const all = (...nodes: unknown[]): Expression[] => nodes.map((child) => translate(child as Syntax, scope, depth + 1));
  switch (node.type) {
    case "Identifier":
      return resolveName(node.name, scope);
    case "UnaryExpression":
      return operator(`unary ${node.operator}`, all(node.argument));
    case "ConditionalExpression":
      return operator("?", all(node.test, node.consequent, node.alternate));
    case "BinaryExpression":
      if ([node, node.left].every((part) => part.type === "BinaryExpression" && /^[<>]=?$/.test(`${part.operator}`))) {
        throw new Error("Comparisons do not chain: write a < x && x < b");
      }
      return operator(node.operator, all(node.left, node.right));
    case "CallExpression":
      if (node.callee.type === "Identifier") return applyFunction(`${node.callee.name}`, all(...node.arguments));
      throw new Error("Write a product with *");
    case "Compound":
      throw new Error(node.body.length === 0 ? "It is empty" : "An operator is missing: write a product with *");
    default:
      if (node.type === "Literal" && typeof node.value === "number") return { kind: "number", value: node.value };
      throw new Error("Only numbers, names, operators and functions are allowed");
  }
}

/** Text from a paper or a word processor, in the grammar's own signs. A constant of the case may be called π. */
function plain(text: string, { constants }: Scope): string {
  const signed = text
    .replace(/[\u2212\u2010-\u2013]/g, "-")
    .replace(/[×·⋅∗]/g, "*")
    .replace(/[÷∕]/g, "/")
    .replace(/[≤≥≠]/g, (sign) => `${"<>!"["≤≥≠".indexOf(sign)]}=`)
    .replace(/⁻?[⁰¹²³⁴-⁹]+/g, (power) => `^${power.normalize("NFKC").replace("\u2212", "-")}`)
    .replace(/\p{Zs}/gu, " ");
  if (constants.has("π")) return signed;
  return signed.replace(/(?<![\p{L}\d_])π(?![\p{L}\d_])/gu, "pi");
}

/** Parses the value of the case key `key`. The text is only ever read as data. */
export function parseExpression(key: string, text: string | number, scope: Scope): Expression {
  if (typeof text === "number") return { kind: "number", value: text };
  if (text.length > MOST_CHARACTERS) {
    throw new InputError(`${key}: an expression may have ${MOST_CHARACTERS} characters, and this has ${text.length}.`);
  }
  try {
    return translate(new Parser(plain(text, scope)).parse(), scope, 0);
  } catch (error) {
    const shown = JSON.stringify(text.length > 80 ? `${text.slice(0, 77)}...` : text);
    const cause = error instanceof RangeError ? "It is nested too deep" : messageOf(error);
    throw new InputError(`${key}: cannot read the expression ${shown}. ${cause.replace(/([^.?])$/, "$1.")}`);
  }
}

/** The value of an expression that names constants only. */
export function parseConstant(key: string, text: string | number, constants: Scope["constants"]): number {
  const value = evaluate(parseExpression(key, text, { coordinates: [], constants }), 0, 0, 0);
  if (!Number.isFinite(value)) throw new InputError(`${key}: the value is ${value}. Make it a finite number.`);
  return value;
}
