// From the keys of a case to its bodies, placed in its box.
import { parseConstant, parseExpression } from "../../case/expression/parse.js";
import type { Range } from "../../case/expression/range.js";
import { dependsOn, type Expression } from "../../case/expression/tree.js";
import { checkNames } from "../../case/names.js";
import type { BodyKeys, WithBodies } from "../../case/schema/bodies.js";
import { InputError } from "../../errors.js";
import type { Axis } from "../../grid/axis.js";
import type { Grid } from "../../grid/grid.js";
import type { Context } from "../../stepping/equation.js";
import type { Given, Sides } from "../sides/conditions.js";
import { call, coordinate, number, substitute } from "./algebra.js";
import { centroidOf } from "./centroid.js";
import { Formula } from "./formula.js";
import { Polygon } from "./polygon.js";
import { type Box, lengthOf, type Point, type Shape } from "./shape.js";

export const MOST_BODIES = 2000;
export const MOST_POINTS = 500_000;
/** A polygon may reach this many periods from the box. */
const MOST_PERIODS = 16;

export interface Body {
  readonly name: string;
  /** Its place in the case's list. */
  readonly index: number;
  readonly shape: Shape;
  /** Of what lies between the sides of the box. */
  readonly centroid: Point;
  /** The u and v of its surface. */
  readonly velocity: readonly Given[];
  /** The whole periods by which it is moved to give each of its parts in the box: just [0, 0] if it crosses no edge. */
  readonly shifts: readonly Point[];
}

type Constants = ReadonlyMap<string, number>;

/** A point of the shape's own plane lies at position + (cos −sin; sin cos) point. The scale is in cos and sin. */
interface Placing {
  readonly cos: number;
  readonly sin: number;
  readonly position: Point;
}

function placingOf(key: string, keys: BodyKeys, constants: Constants): Placing {
  const scale = parseConstant(`${key}.scale`, keys.scale ?? 1, constants);
  if (scale <= 0) throw new InputError(`${key}.scale: expected a number above 0, got ${scale}.`);
  const angle = (parseConstant(`${key}.rotate`, keys.rotate ?? 0, constants) * Math.PI) / 180;
  const [x, y] = (keys.position ?? [0, 0]).map((at) => parseConstant(`${key}.position`, at, constants));
  return { cos: scale * Math.cos(angle), sin: scale * Math.sin(angle), position: [x, y] };
}

/** The formula in the coordinates of the box. */
function place(formula: Expression, { cos, sin, position }: Placing): Expression {
  const [x, y] = position.map((at, d) => (at === 0 ? coordinate(d) : call("-", coordinate(d), number(at))));
  const times = (factor: number, term: Expression): Expression =>
    factor === 1 && sin === 0 ? term : call("*", number(factor / (cos ** 2 + sin ** 2)), term);
  const own =
    sin === 0
      ? { x: times(cos, x), y: times(cos, y) }
      : { x: call("+", times(cos, x), times(sin, y)), y: call("-", times(cos, y), times(sin, x)) };
  return substitute(formula, own);
}

/** A formula wraps round a periodic axis if its region ends within a period of the box. Else the box cuts it off. */
function formulaIn({ x, y }: Grid, expression: Expression): Formula {
  const resolution: Point = [x.spacing / 2, y.spacing / 2];
  const reach = ({ extent, length, periodic }: Axis): Range =>
    periodic ? [extent[0] - length, extent[1] + length] : extent;
  const window: Box = [reach(x), reach(y)];
  const wide = new Formula(expression, window, resolution);
  const [alongX, alongY] = [x, y].map(({ extent }, d) =>
    wide.bounds[d][0] > window[d][0] && wide.bounds[d][1] < window[d][1] ? window[d] : extent,
  );
  return alongX === window[0] && alongY === window[1] ? wide : new Formula(expression, [alongX, alongY], resolution);
}

function shapeOf(key: string, keys: BodyKeys, grid: Grid, constants: Constants): Shape {
  const { shape, points } = keys;
  const placing = placingOf(key, keys, constants);
  if (shape !== undefined && points !== undefined) throw new InputError(`${key}: give shape or points, not both.`);
  if (shape !== undefined) {
    return formulaIn(
      grid,
      place(parseExpression(`${key}.shape`, shape, { coordinates: ["x", "y"], constants }), placing),
    );
  }
  if (points === undefined) {
    throw new InputError(`${key}: there is no such body. To make one, give it a shape or points.`);
  }
  if (typeof points === "string") {
    throw new InputError(
      `${key}.points: only the command line reads files. Give a list, as in [[0, 0], [1, 0], [0, 1]].`,
    );
  }
  const { cos, sin, position } = placing;
  const corners = points.map(([x, y]): Point => [position[0] + cos * x - sin * y, position[1] + sin * x + cos * y]);
  return new Polygon(`${key}.points`, corners);
}

/** The whole periods by which a range is moved so as to meet an axis. */
function shiftsAlong(key: string, { extent, length, periodic }: Axis, range: Range): number[] {
  if (!periodic) return range[0] <= extent[1] && range[1] >= extent[0] ? [0] : [];
  if (!(lengthOf(range) >= 0)) return [];
  const [first, last] = [Math.ceil((extent[0] - range[1]) / length), Math.floor((extent[1] - range[0]) / length)];
  if (Math.max(-first, last) > MOST_PERIODS) {
    throw new InputError(
      `${key}: it reaches over ${MOST_PERIODS} periods outside the box. Check its scale and position.`,
    );
  }
  return Array.from({ length: last - first + 1 }, (_, k) => (first + k) * length);
}

/** The bodies of a case, in its order. */
export function readBodies(input: WithBodies, grid: Grid, constants: Constants): Body[] {
  const entries = Object.entries(input.bodies ?? {});
  const count = entries.reduce((sum, [, { points }]) => sum + (Array.isArray(points) ? points.length : 0), 0);
  if (entries.length > MOST_BODIES) {
    throw new InputError(
      `bodies: a case may have ${MOST_BODIES}, and this has ${entries.length}. One formula can hold many.`,
    );
  }
  if (count > MOST_POINTS) {
    throw new InputError(`bodies: the polygons may have ${MOST_POINTS} points in all, and these have ${count}.`);
  }
  checkNames(input);
  return entries.map(([name, keys], index) => {
    const key = `bodies.${name}`;
    const shape = shapeOf(key, keys, grid, constants);
    const centroid = centroidOf(shape, grid);
    if (!centroid) {
      const cause = shape.corners ? "its points" : "its shape, which is negative nowhere in there";
      throw new InputError(`${key}: it lies outside the box. Check ${cause}, and its scale and position.`);
    }
    const [xs, ys] = [grid.x, grid.y].map((axis, d) => shiftsAlong(key, axis, shape.bounds[d]));
    const velocity = (["u", "v"] as const).map((component) => ({
      key: `${key}.${component}`,
      expression: parseExpression(`${key}.${component}`, keys[component] ?? 0, {
        coordinates: ["x", "y", "t"],
        constants,
      }),
    }));
    return { name, index, shape, centroid, velocity, shifts: xs.flatMap((x) => ys.map((y): Point => [x, y])) };
  });
}

/** The times at which what bodies and sides give is checked. */
export function checkedTimes({ case: input }: Context, bodies: readonly Body[], sides: Sides): number[] {
  const given = [
    ...bodies.map(({ velocity }) => velocity),
    ...Object.values(sides).map(({ values }) => Object.values(values)),
  ];
  const varies = given.flat().some(({ expression }) => dependsOn(expression, "t"));
  return varies ? [0, 0.137, 0.5, 0.83].map((share) => share * input.time.end) : [0];
}
