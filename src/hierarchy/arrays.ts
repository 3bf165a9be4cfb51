// The transfers on arrays, which are never changed.
import type { Backend, Values } from "../backend/backend.js";
import type { Field } from "../backend/kernel.js";
import { Workspace } from "../backend/workspace.js";
import { checkBackend, checkRange, copyOf, largestOf, refuse, unitOf } from "../banded/arguments.js";
import { bindNorms, bindThreshold, bindTransfers, checkEpsilon, type LevelNorms } from "./hierarchy.js";
import { indicesOf } from "./levels.js";
import { checkGrids, type HierarchyOptions, type NestedGrids } from "./options.js";

/** Works on an array on the device, divided by the power of two `unit` that brings it to order one. */
async function withField<T>(
  backend: Backend,
  name: string,
  values: ArrayLike<number>,
  { shape }: NestedGrids,
  work: (space: Workspace, field: Field, unit: number, read: () => Promise<Values>) => Promise<T>,
): Promise<T> {
  checkBackend(backend);
  const copy = copyOf(name, values, shape[0] * shape[1]);
  const space = new Workspace(backend);
  try {
    const field = space.field(shape);
    const unit = unitOf(largestOf(copy));
    if (unit !== 1) for (let i = 0; i < copy.length; i++) copy[i] /= unit;
    backend.write(field, copy);
    const read = async (): Promise<Values> => {
      const result = await backend.read(field);
      checkRange(backend, unit * largestOf(result), () => `${name}: the result`);
      if (unit !== 1) for (let i = 0; i < result.length; i++) result[i] *= unit;
      return result;
    };
    return await work(space, field, unit, read);
  } finally {
    space.dispose();
  }
}

function transfer(direction: "decompose" | "recompose", name: string) {
  return async (backend: Backend, values: ArrayLike<number>, options: HierarchyOptions): Promise<Values> => {
    const grids = checkGrids(options);
    return withField(backend, name, values, grids, (space, field, _, read) => {
      bindTransfers(space, field, grids)[direction]();
      return read();
    });
  };
}

/** S⁻¹: from values at the points, with x varying fastest, to hierarchical coefficients. */
export const decompose = transfer("decompose", "values");

/** S: from hierarchical coefficients to values at the points. */
export const recompose = transfer("recompose", "hierarchical");

/** Zeroes each detail that is under `epsilon`, unless a neighbour on its level is not. */
export async function threshold(
  backend: Backend,
  hierarchical: ArrayLike<number>,
  options: HierarchyOptions & { readonly epsilon: number },
): Promise<Values> {
  const grids = checkGrids(options, ["epsilon"]);
  checkEpsilon(options.epsilon);
  return withField(backend, "hierarchical", hierarchical, grids, (space, field, unit, read) => {
    bindThreshold(space, field, grids)(options.epsilon / unit);
    return read();
  });
}

/** The norms of each level's coefficients, from level 0, the coarsest grid, to the finest details. */
export async function levelNorms(
  backend: Backend,
  hierarchical: ArrayLike<number>,
  options: HierarchyOptions,
): Promise<LevelNorms[]> {
  const grids = checkGrids(options);
  return withField(backend, "hierarchical", hierarchical, grids, async (space, field, unit) => {
    const norms = await bindNorms(space, field, grids)();
    return norms.map(({ count, rms, max }) => ({ count, rms: unit * rms, max: unit * max }));
  });
}

export interface Level {
  readonly values: Float64Array;
  /** Where each value lies in the array, which is also the index of its point on the finest grid. */
  readonly indices: Uint32Array;
}

/** One level's coefficients: level 0 is the coarsest grid, and level `levels` holds the finest details. */
export function pickLevel(
  hierarchical: ArrayLike<number>,
  options: HierarchyOptions & { readonly level: number },
): Level {
  const grids = checkGrids(options, ["level"]);
  const { level } = options;
  if (!Number.isInteger(level) || level < 0 || level > grids.levels)
    refuse("level", `an integer from 0 to ${grids.levels}`, level);
  const all = copyOf("hierarchical", hierarchical, grids.shape[0] * grids.shape[1]);
  const indices = indicesOf(grids, level);
  return { values: Float64Array.from(indices, (index) => all[index]), indices };
}
