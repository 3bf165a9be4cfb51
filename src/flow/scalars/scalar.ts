// The scalars of a case, parsed. They are the same on every grid.
import { parseConstant } from "../../case/expression/parse.js";
import { checkNames } from "../../case/names.js";
import type { ScalarKeys } from "../../case/schema/scalars.js";
import { InputError } from "../../errors.js";
import { normalOf, SIDES } from "../../grid/grid.js";
import type { Context } from "../../stepping/equation.js";
import type { Datum } from "../../stepping/timeline/timeline.js";
import { suggest } from "../../suggest.js";
import { type Given, readGiven } from "../sides/conditions.js";

export const MOST_SCALARS = 16;

/** A given value, or a given diffusive flux into the fluid. */
export interface Condition extends Given {
  readonly type: "value" | "flux";
}

/** ∂c/∂t + ∇ · (u c) = diffusivity Δc + source, and the velocity's rate of change gains buoyancy × c. */
export interface Scalar {
  readonly name: string;
  readonly diffusivity: number;
  readonly initial: Given;
  readonly source: Given;
  readonly buoyancy: readonly [number, number];
  /** By the name of a side or a body. Nothing diffuses through those that it lacks. */
  readonly boundary: ReadonlyMap<string, Condition>;
}

/** All that a scalar is given which may depend on time. */
export function dataOf({ source, boundary }: Scalar): Datum[] {
  return [
    source,
    ...Array.from(boundary, ([place, given]) => ({ ...given, side: SIDES.find((side) => side === place) })),
  ];
}

function readBoundary(context: Context, table: string, keys: ScalarKeys["boundary"] = {}): Map<string, Condition> {
  const sides: string[] = SIDES.filter((side) => !context.grid[normalOf(side)].periodic);
  const places = [...sides, "all", ...Object.keys(context.case.bodies ?? {})];
  const boundary = new Map<string, Condition>();
  for (const [place, given] of Object.entries(keys)) {
    const key = `${table}.boundary.${place}`;
    if (!places.includes(place)) {
      throw new InputError(
        SIDES.some((side) => side === place)
          ? `${key}: the grid is periodic there. Remove it, or change grid.periodic.`
          : `${key}: there is no side or body of this name. ${suggest(place, places)}`,
      );
    }
    if ((given.value === undefined) === (given.flux === undefined)) {
      throw new InputError(`${key}: give either a value or a flux.`);
    }
    const type = given.value === undefined ? "flux" : "value";
    boundary.set(place, { type, ...readGiven(context, `${key}.${type}`, given[type], true) });
  }
  const all = boundary.get("all");
  boundary.delete("all");
  for (const side of sides) if (all && !boundary.has(side)) boundary.set(side, all);
  return boundary;
}

export function readScalars(context: Context): Scalar[] {
  const entries = Object.entries(context.case.scalars ?? {});
  if (entries.length > MOST_SCALARS) {
    throw new InputError(`scalars: a case may have ${MOST_SCALARS} at most, and this one has ${entries.length}.`);
  }
  checkNames(context.case);
  return entries.map(([name, keys]) => {
    const table = `scalars.${name}`;
    const constant = (key: string, text: string | number = 0): number =>
      parseConstant(`${table}.${key}`, text, context.constants);
    const diffusivity = constant("diffusivity", keys.diffusivity);
    if (diffusivity < 0) {
      throw new InputError(`${table}.diffusivity: expected a number that is not negative, got ${diffusivity}.`);
    }
    return {
      name,
      diffusivity,
      initial: readGiven(context, `${table}.initial`, keys.initial, false),
      source: readGiven(context, `${table}.source`, keys.source, true),
      buoyancy: [constant("buoyancy", keys.buoyancy?.[0]), constant("buoyancy", keys.buoyancy?.[1])],
      boundary: readBoundary(context, table, keys.boundary),
    };
  });
}
