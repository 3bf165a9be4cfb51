// Where a body crosses a side whose velocity is given, the side has the body's velocity.
import { dependsOn, type Expression, evaluate, isZero } from "../../case/expression/tree.js";
import { InputError } from "../../errors.js";
import { SIDES } from "../../grid/grid.js";
import type { Context } from "../../stepping/equation.js";
import type { Component, SideCondition, Sides } from "../sides/conditions.js";
import { call, coordinate, number, substitute } from "./algebra.js";
import { type Body, checkedTimes, readBodies } from "./body.js";
import { Geometry, type Span, spanOver } from "./geometry.js";
import { pointOn } from "./shape.js";

function cover(geometry: Geometry, k: number, side: SideCondition, times: readonly number[]): SideCondition {
  const [across, along] = k < 2 ? ([0, 1] as const) : ([1, 0] as const);
  const ends = geometry.axes[across].withCells(1).line("nodes");
  const spans = side.type === "velocity" ? geometry.spans(along, ends)[k % 2] : undefined;
  if (!spans?.length) return side;

  const { expression: normal } = side.values[across === 0 ? "u" : "v"];
  const level = geometry.axes[across].extent[k % 2];
  const inflow = geometry.axes[along]
    .line("cells")
    .points.filter((at) =>
      (dependsOn(normal, "t") ? times : [0]).some(
        (time) => evaluate(normal, ...pointOn(along, level, at), time) * (k % 2 ? -1 : 1) > 1e-12,
      ),
    );
  if (inflow.length > 0 && inflow.every((at) => spanOver(spans, at))) {
    const { name } = geometry.parts[(spanOver(spans, inflow[0]) as Span).part].body;
    throw new InputError(
      `bodies.${name}: it shuts an inflow in: it covers all of that on the ${SIDES[k]} side. Move it.`,
    );
  }

  const position = coordinate(along);
  const covered = (name: Component, index: number): SideCondition["values"][Component] => {
    const { key, expression } = side.values[name];
    const choice = (some: readonly Span[]): Expression => {
      if (some.length === 0) return expression;
      const middle = some.length >> 1;
      const { from, to, part } = some[middle];
      const { body, shift } = geometry.parts[part];
      const [x, y] = shift.map((by, d) => call("-", coordinate(d), number(by)));
      const own = substitute(body.velocity[index].expression, { x, y });
      const rest = call("?", call(">", position, number(to)), choice(some.slice(middle + 1)), own);
      return call("?", call("<", position, number(from)), choice(some.slice(0, middle)), rest);
    };
    const all = [expression, ...spans.map(({ part }) => geometry.parts[part].body.velocity[index].expression)];
    return { key, expression: all.every(isZero) ? expression : choice(spans) };
  };
  return { ...side, values: { u: covered("u", 0), v: covered("v", 1) } };
}

/** The bodies of a case, and its sides with the bodies on them. An inflow that they cover whole is refused. */
export function withBodies(context: Context, plain: Sides): { bodies: Body[]; sides: Sides } {
  const bodies = readBodies(context.case, context.grid, context.constants);
  if (bodies.length === 0) return { bodies, sides: plain };
  const [geometry, times] = [new Geometry(bodies, context.grid), checkedTimes(context, bodies, plain)];
  const sides = Object.fromEntries(SIDES.map((name, k) => [name, cover(geometry, k, plain[name], times)])) as Sides;
  return { bodies, sides };
}
