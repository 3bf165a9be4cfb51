import { parseExpression } from "../../case/expression/parse.js";
import { type Expression, ZERO } from "../../case/expression/tree.js";
import type { Case } from "../../case/schema/index.js";
import { InputError } from "../../errors.js";
import { normalOf, SIDES, type Side } from "../../grid/grid.js";
import type { Context } from "../../stepping/equation.js";

export type Component = "u" | "v";

/** An expression with the key that it came from. */
export interface Given {
  readonly key: string;
  readonly expression: Expression;
}

export interface SideCondition {
  readonly type: "velocity" | "slip" | "outflow" | "pressure" | "periodic";
  readonly values: Readonly<Record<Component, Given>>;
  /** The static pressure, on a side of that type. */
  readonly pressure?: Given;
}

/** Whether the flow itself decides what crosses the side. */
export function isOpen({ type }: SideCondition): boolean {
  return type === "outflow" || type === "pressure";
}

export type Sides = Readonly<Record<Side, SideCondition>>;

type SideKeys = NonNullable<NonNullable<Case["boundary"]>["all"]>;

/** Parses the value of `key`, which is 0 if it is not given. */
export function readGiven(context: Context, key: string, text: string | number | undefined, usesTime: boolean): Given {
  const space = context.grid.dimensions === 2 ? (["x", "y"] as const) : (["x"] as const);
  const scope = { coordinates: usesTime ? [...space, "t" as const] : space, constants: context.constants };
  return { key, expression: text === undefined ? ZERO : parseExpression(key, text, scope) };
}

function typeOf(context: Context, name: string, keys: SideKeys | undefined): SideCondition["type"] | undefined {
  const hasValues = keys?.u !== undefined || keys?.v !== undefined;
  if (hasValues && (keys.type ?? "velocity") !== "velocity") {
    throw new InputError(`boundary.${name}: a side of type "${keys.type}" takes no values. Remove them, or the type.`);
  }
  if (keys?.p !== undefined && (hasValues || (keys.type ?? "pressure") !== "pressure")) {
    throw new InputError(`boundary.${name}.p: only a side of type "pressure" takes it, and that takes no u or v.`);
  }
  if (keys?.p !== undefined) return "pressure";
  if (keys?.type !== "no-flux") return hasValues ? "velocity" : keys?.type;
  // Like an outflow, it leaves the value free and its slope 0.
  if (context.case.equation === "reaction-diffusion") return "outflow";
  throw new InputError(`boundary.${name}.type: "no-flux" is for reaction-diffusion. A flow has "slip" and "outflow".`);
}

/** The condition on each side. A side takes from `boundary.all` each key that it does not give itself. */
export function readSides(context: Context): Sides {
  const { all, ...named } = context.case.boundary ?? {};
  const entries = SIDES.map((side): [Side, SideCondition] => {
    const own = named[side];
    const { periodic } = context.grid[normalOf(side)];
    if (periodic && own) {
      const cure = `Remove it, or take "${normalOf(side)}" out of grid.periodic`;
      throw new InputError(`boundary.${side}: the grid has no such side, or is periodic there. ${cure}.`);
    }
    const given = (name: Component | "p"): Given =>
      own?.[name] === undefined
        ? readGiven(context, `boundary.all.${name}`, all?.[name], true)
        : readGiven(context, `boundary.${side}.${name}`, own[name], true);
    const general = typeOf(context, "all", all) ?? "velocity";
    const type = periodic ? "periodic" : (typeOf(context, side, own) ?? general);
    const pressure = type === "pressure" ? given("p") : undefined;
    return [side, { type, values: { u: given("u"), v: given("v") }, pressure }];
  });
  return Object.fromEntries(entries) as Sides;
}
