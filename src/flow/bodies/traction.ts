// The terms of the force on a body: the momentum that the discrete equations take from the fluid's control volumes.
import type { Field } from "../../backend/kernel.js";
import { dependsOn } from "../../case/expression/tree.js";
import type { Unknown } from "../unknown.js";
import { AROUND } from "./faces.js";
import { rateOf } from "./hold.js";
import { type Direction, type Point, pointOn } from "./shape.js";
import type { Fringe, Surface, Wetted } from "./surface.js";

/** The share of a cell over which the slope of a surface's velocity is taken. */
const NEAR = 1e-4;

/** A force along one axis, at a point of a part. */
export interface Term {
  readonly part: number;
  readonly axis: Direction;
  readonly at: Point;
  force(values: ArrayLike<number>, time: number): number;
}

export interface Fluid {
  readonly velocity: readonly Unknown[];
  readonly p: Field;
  /** Whether p holds the total pressure, as at order 4. */
  readonly isTotal: boolean;
  readonly viscosity: number;
  readonly sealed: Uint8Array;
  /** Where a value of a field will be among the `values`. */
  place(field: Field, index: number): number;
}

/** A part's velocity at a point, and its rate of change, as functions of time. */
export function motionOf(
  surface: Surface,
  part: number,
  at: Point,
): Record<"value" | "rate", (time: number) => number> {
  const value = (time: number): number => surface.velocity(part, at, time);
  if (dependsOn(surface.expressionOf(part), "t")) return { value, rate: (time) => rateOf(value, time) };
  const fixed = value(0);
  return { value: () => fixed, rate: () => 0 };
}

/** The side of the control volume that a link crosses: its length, and how far the surface lies beyond it. */
function crossingOf({ faces, axis }: Surface, { point, along, share, coefficient }: Wetted): [number, number] {
  const { x, y, shape } = faces.layouts[axis];
  const widths = [x.weights[point % shape[0]], y.weights[Math.floor(point / shape[0])]];
  const gap = 1 / (coefficient * widths[along]);
  return [widths[1 - along], share * gap - (along === axis ? gap : widths[along]) / 2];
}

/** The pressure of each cell of fluid pushes on its held faces. */
export function pressureTerms({ velocity, p, isTotal, sealed, place }: Fluid, surface: Surface): Term[] {
  const { faces, axis } = surface;
  return surface.wetted(sealed).map(({ point, cell, side }) => {
    const index = [cell % faces.cells[0], Math.floor(cell / faces.cells[0])];
    const [k, length] = [place(p, cell), side * faces.geometry.axes[1 - axis].widths[index[1 - axis]]];
    const term = { part: faces.holders[axis][point], axis, at: faces.position(axis, point) };
    if (!isTotal) return { ...term, force: (values) => length * values[k] };
    const [west, south, east, north] = AROUND.map(([d, end]) =>
      place(velocity[d].values, faces.point(d, index[d] + end, index[1 - d])),
    );
    const energy: Term["force"] = (values) =>
      ((values[west] + values[east]) ** 2 + (values[south] + values[north]) ** 2) / 8;
    return { ...term, force: (values, time) => length * (values[k] - energy(values, time)) };
  });
}

/** ν (u − u_surface) / θ over a link; the viscous term also feels what a held neighbour lacks of its velocity. */
function friction({ velocity, viscosity, place }: Fluid, surface: Surface, link: Wetted): Term {
  const { faces, axis } = surface;
  const { point, neighbour, part, at, share, coefficient, isBacked } = link;
  const factor = viscosity * faces.volume(axis, point) * coefficient;
  const [own, next] = [point, neighbour].map((k) => place(velocity[axis].values, k));
  const given = motionOf(surface, part, at).value;
  const held = isBacked && motionOf(surface, faces.holders[axis][neighbour], faces.position(axis, neighbour)).value;
  const force: Term["force"] = (values, time) =>
    factor * ((values[own] - given(time)) / share + (held ? held(time) - values[next] : 0));
  return { part, axis, at, force };
}

/** The Laplacian leaves out ν (∇u)ᵀ n of the stress. That takes only slopes along the surface, where u is given. */
function strain({ viscosity }: Fluid, surface: Surface, link: Wetted): Term[] {
  const { part, at, along, side } = link;
  if (surface.expressionOf(part).kind === "number") return [];
  const step = NEAR * surface.faces.geometry.axes[1 - along].spacing;
  const [low, high] = [-step, step].map((by) => motionOf(surface, part, pointOn(along, at[1 - along] + by, at[along])));
  const factor = ((along === surface.axis ? -side : side) * viscosity * crossingOf(surface, link)[0]) / (2 * step);
  const force: Term["force"] = (_, time) => factor * (high.value(time) - low.value(time));
  return [{ part, axis: surface.axis === 0 ? 1 : 0, at, force }];
}

/** What advection carries into a held control volume. */
function carried({ velocity, place }: Fluid, surface: Surface, link: Wetted): Term[] {
  const { faces, axis } = surface;
  const { point, neighbour, along, side, part } = link;
  if (faces.holders[axis][neighbour] < 0 || !faces.isStepped(axis, ...faces.place(axis, neighbour))) return [];
  const [own, next] = [point, neighbour].map((k) => place(velocity[axis].values, k));
  const [length, beyond] = crossingOf(surface, link);
  const at = pointOn(along, link.at[1 - along], link.at[along] - side * beyond);
  if (along === axis)
    return [{ part, axis, at, force: (values) => (side * length * (values[own] + values[next]) ** 2) / 4 }];
  const [a, row] = faces.place(axis, point);
  const line = faces.geometry.axes[axis];
  return [a - 1, a].map((cell) => {
    const column = line.periodic ? (cell + line.cells) % line.cells : cell;
    const carrier = place(velocity[along].values, faces.point(along, side > 0 ? row + 1 : row, column));
    const weight = (side * line.width(cell)) / 4;
    return { part, axis, at, force: (values) => weight * values[carrier] * (values[own] + values[next]) };
  });
}

/** The sliver of fluid between a control volume and the surface passes its forcing on, less what speeds it up. */
function sliver({ velocity, place }: Fluid, surface: Surface, link: Wetted): Term[] {
  const { axis } = surface;
  const { point, part, at } = link;
  const { source } = velocity[axis].forcing;
  if (!source && !dependsOn(surface.expressionOf(part), "t")) return [];
  const [length, beyond] = crossingOf(surface, link);
  const [k, { rate }] = [source ? place(source, point) : -1, motionOf(surface, part, at)];
  return [{ part, axis, at, force: (values, time) => length * beyond * ((k < 0 ? 0 : values[k]) - rate(time)) }];
}

export function fringeTerms(fluid: Fluid, surface: Surface, { point, links, inertia }: Fringe): Term[] {
  const { faces, axis } = surface;
  const [{ part, at, along }] = links;
  const terms = links.flatMap((link) => [
    friction(fluid, surface, link),
    ...strain(fluid, surface, link),
    ...carried(fluid, surface, link),
    // The links of either direction measure the whole sliver. Those that meet the surface more squarely count.
    ...(link.along === along ? sliver(fluid, surface, link) : []),
  ]);
  if (inertia === 1) return terms;
  // A stiff point's friction holds the projection's error over θ. So does its rate, by which that is taken out.
  const [k, { rate }] = [fluid.place(fluid.velocity[axis].delta, point), motionOf(surface, part, at)];
  const mass = faces.volume(axis, point) * (inertia - 1);
  return [...terms, { part, axis, at, force: (values, time) => mass * (values[k] - rate(time)) }];
}
