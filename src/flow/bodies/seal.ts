import { epsilonOf } from "../../backend/backend.js";
import type { Field } from "../../backend/kernel.js";
import { runAll, Workspace } from "../../backend/workspace.js";
import { fill } from "../../kernels/pointwise.js";
import { SparseMap } from "../../kernels/sparse.js";
import type { Surface } from "./surface.js";

/** It ends once this share of the flow through the bodies is left, or after so many projections. */
const TOLERANCE = 1e-5;
const MOST_ITERATIONS = 200;
/** What a push moves by under this share is taken to be a source within a body, which no push can mend. */
const UNMOVED = 1e-6;

export interface Sealing {
  readonly surfaces: readonly Surface[];
  /** A divergence-free vector field, and what it should be at a held point. */
  readonly fields: readonly Field[];
  wanted(surface: Surface, point: number): number;
  /** Working room, which may be `fields`, and the projection of it. */
  readonly scratch: readonly Field[];
  project(): void;
}

/**
 * Adds to the held points the push g after which the projection P leaves them as wanted. With S for taking the held
 * points, it solves S P Sᵀ g = wanted − S fields by conjugate residuals. If `fields` are the scratch, they become Sᵀ g.
 */
export async function seal(
  { backend }: Workspace,
  { surfaces, fields, wanted, scratch, project }: Sealing,
): Promise<void> {
  const volumes = Float64Array.from(
    surfaces.flatMap(({ held, faces, axis }) => held.map((point) => faces.volume(axis, point))),
  );
  if (volumes.length === 0) return;
  const dot = (a: Float64Array, b: Float64Array): number => {
    let sum = 0;
    for (let k = 0; k < volumes.length; k++) sum += volumes[k] * a[k] * b[k];
    return sum;
  };
  const space = new Workspace(backend);
  try {
    const list = space.field([volumes.length, 1]);
    const reader = space.reader(list);
    const places = surfaces.map(({ held }, k) => held.map((_, m) => m + k * surfaces[0].held.length));
    const takes = surfaces.map(({ held }, k) => SparseMap.copying(held, places[k]));
    const puts = surfaces.map(({ held }, k) => SparseMap.copying(places[k], held));
    const taking = (from: readonly Field[]) => takes.flatMap((map, k) => map.bind(space, { x: from[k], y: list }));
    const adding = (to: readonly Field[]) => puts.flatMap((map, k) => map.bind(space, { x: list, y: to[k] }, true));
    const clear = scratch.map((result) => fill(space, result, 0));
    const [take, add] = [taking(scratch), adding(scratch)];
    const respond = async (push: Float64Array): Promise<Float64Array> => {
      backend.write(list, push);
      runAll([...clear, ...add, { run: project }, ...take]);
      return Float64Array.from(await reader.read());
    };

    runAll(fields === scratch ? take : taking(fields));
    const present = await reader.read();
    const goal = Float64Array.from(surfaces.flatMap((surface) => surface.held.map((point) => wanted(surface, point))));
    const residual = goal.map((value, k) => value - present[k]);
    const enough = TOLERANCE ** 2 * dot(residual, residual) + (16 * epsilonOf(backend)) ** 2 * dot(goal, goal);
    const [push, direction, moved] = [0, 1, 2].map(() => new Float64Array(volumes.length));
    for (let k = 0, before = Infinity; k < MOST_ITERATIONS && dot(residual, residual) > enough; k++) {
      const response = await respond(residual);
      const product = dot(residual, response);
      if (!(product > UNMOVED * dot(residual, residual))) break;
      for (let m = 0; m < push.length; m++) {
        direction[m] = residual[m] + (product / before) * direction[m];
        moved[m] = response[m] + (product / before) * moved[m];
      }
      const length = dot(residual, moved) / dot(moved, moved);
      for (let m = 0; m < push.length; m++) {
        push[m] += length * direction[m];
        residual[m] -= length * moved[m];
      }
      before = product;
    }
    backend.write(list, push);
    runAll(fields === scratch ? [...clear, ...add] : adding(fields));
    await backend.finish();
  } finally {
    space.dispose();
  }
}
