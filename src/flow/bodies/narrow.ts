// At order 4, a stencil that reaches past a surface would see the kink there. Beside a body, the viscous term and the
// pressure gradient are therefore those of order 2: a sparse map adds the difference.
import type { Field } from "../../backend/kernel.js";
import type { Workspace } from "../../backend/workspace.js";
import { secondDifference } from "../../grid/axis.js";
import { SparseMap } from "../../kernels/sparse.js";
import { fourthOrderSecond } from "../line-operator.js";
import { staggeredOf } from "../navier-stokes/metrics.js";
import { GRADIENT, Weights, weightsOf } from "../navier-stokes/rotational/weights.js";
import type { Unknown } from "../unknown.js";
import type { Surface } from "./surface.js";

/** The farthest that a stencil reaches, as it does from a wall. */
const REACH = 4;

/** Adds to `delta` so many times what order 2 has more than order 4 in ν Δw − ∇p. */
export type Narrowing = (span: number) => void;

export function bindNarrowing(
  space: Workspace,
  surface: Surface,
  velocity: readonly Unknown[],
  p: Field,
  viscosity: number,
): Narrowing {
  const { faces, axis, fringe } = surface;
  const { values, delta, boundary } = velocity[axis];
  const { x, y, shape } = faces.layouts[axis];
  const lines = [x, y];
  const narrow = lines.map((line) => secondDifference(line));
  const wide = lines.map(
    (line, d) =>
      fourthOrderSecond(
        line,
        [0, 1].map((end) => boundary.edges[2 * d + end].mode),
      ).rows,
  );
  const indexOf = (point: number, d: number): number => (d === 0 ? point % shape[0] : Math.floor(point / shape[0]));
  const moved = (point: number, d: number, to: number): number =>
    point + (((to + REACH * shape[d]) % shape[d]) - indexOf(point, d)) * (d === 0 ? 1 : shape[0]);

  // The directions in which each point's stencil spans a cut link.
  const spanning = new Map<number, Set<number>>();
  for (const { point, along, side } of fringe.flatMap(({ links }) => links)) {
    for (let back = 0; back < REACH; back++) {
      const i = indexOf(point, along) - side * back;
      if (!lines[along].axis.periodic && (i < 0 || i >= shape[along])) break;
      const other = moved(point, along, i);
      const [own, [a, row]] = [indexOf(other, along), faces.place(axis, other)];
      const { first, weights } = wide[along][own];
      const beyond = own + side * (back + 1) - first;
      if (beyond < 0 || beyond >= weights.length || !faces.isFree(axis, a, row) || !faces.isStepped(axis, a, row))
        continue;
      spanning.set(other, (spanning.get(other) ?? new Set<number>()).add(along));
    }
  }

  const table = weightsOf(
    velocity.map((unknown) => unknown.boundary),
    faces.sides,
  );
  const operators = new Weights(Float64Array.from(table), staggeredOf(faces.grid));
  const [viscous, pressure] = [new SparseMap(), new SparseMap()];
  for (const [point, directions] of spanning) {
    viscous.row(point);
    for (const d of directions) {
      const i = indexOf(point, d);
      const [{ first, weights }, lower, upper] = [wide[d][i], narrow[d].lower[i], narrow[d].upper[i]];
      viscous.add(moved(point, d, i - 1), viscosity * lower).add(moved(point, d, i + 1), viscosity * upper);
      viscous.add(point, -viscosity * (lower + upper));
      for (const [k, weight] of weights.entries()) viscous.add(moved(point, d, first + k), -viscosity * weight);
    }
    if (!directions.has(axis)) continue;
    const [a, row] = faces.place(axis, point);
    pressure.row(point);
    for (const cell of new Set(Array.from({ length: 2 * REACH }, (_, k) => faces.cell(axis, a - REACH + k, row)))) {
      if (cell < 0) continue;
      const fourth = operators.apply(GRADIENT, axis, a, (other) => Number(faces.cell(axis, other, row) === cell));
      const second =
        (Number(cell === faces.cell(axis, a, row)) - Number(cell === faces.cell(axis, a - 1, row))) /
        lines[axis].weights[a];
      if (fourth !== second) pressure.add(cell, fourth - second);
    }
  }
  const operations = [
    ...viscous.bind(space, { x: values, y: delta }, true),
    ...pressure.bind(space, { x: p, y: delta }, true),
  ];
  return (span) => {
    for (const operation of operations) {
      operation.scalars.scale = span;
      operation.run();
    }
  };
}
