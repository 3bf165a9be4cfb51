// The transfers on arrays, which are never changed.
import type { Backend, Values } from "../backend/backend.js";
import type { Field } from "../backend/kernel.js";
import { Workspace } from "../backend/workspace.js";
import { checkBackend, checkRange, copyOf, largestOf, refuse, unitOf } from "../banded/arguments.js";
import { bindNorms, bindThreshold, bindTransfers, checkEpsilon, type LevelNorms } from "./hierarchy.js";
import { indicesOf } from "./levels.js";
import { checkNesting, type HierarchyOptions, type Nesting } from "./options.js";

/** An array on the device, divided by a power of two that brings it to order one. */
interface Loaded {
  readonly space: Workspace;
  readonly field: Field;
  readonly unit: number;
  read(): Promise<Values>;
}

async function withField<T>(
  backend: Backend,
  name: string,
  values: ArrayLike<number>,
  { shape }: Nesting,
  work: (loaded: Loaded) => Promise<T>,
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
    return await work({ space, field, unit, read });
  } finally {
    space.dispose();
  }
}

/** S⁻¹: from values at the points, with x varying fastest, to hierarchical coefficients. */
export async function decompose(
  backend: Backend,
  values: ArrayLike<number>,
  options: HierarchyOptions,
): Promise<Values> {
  const nesting = checkNesting(options);
  return withField(backend, "values", values, nesting, ({ space, field, read }) => {
    bindTransfers(space, field, nesting).decompose();
    return read();
  });
}

/** S: from hierarchical coefficients to values at the points. */
export async function recompose(
  backend: Backend,
  hierarchical: ArrayLike<number>,
  options: HierarchyOptions,
): Promise<Values> {
  const nesting = checkNesting(options);
  return withField(backend, "hierarchical", hierarchical, nesting, ({ space, field, read }) => {
    bindTransfers(space, field, nesting).recompose();
    return read();
  });
}

/** Zeroes each detail that is under `epsilon`, unless a neighbour on its level is not. */
export async function threshold(
  backend: Backend,
  hierarchical: ArrayLike<number>,
  options: HierarchyOptions & { readonly epsilon: number },
): Promise<Values> {
  const nesting = checkNesting(options, ["epsilon"]);
  checkEpsilon(options.epsilon);
  return withField(backend, "hierarchical", hierarchical, nesting, ({ space, field, unit, read }) => {
    bindThreshold(space, field, nesting)(options.epsilon / unit);
    return read();
  });
}

/** The norms of each level's coefficients, from level 0, the coarsest grid, to the finest details. */
export async function levelNorms(
  backend: Backend,
  hierarchical: ArrayLike<number>,
  options: HierarchyOptions,
): Promise<LevelNorms[]> {
  const nesting = checkNesting(options);
  return withField(backend, "hierarchical", hierarchical, nesting, async ({ space, field, unit }) => {
    const norms = await bindNorms(space, field, nesting)();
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
  const nesting = checkNesting(options, ["level"]);
  const { level } = options;
  if (!Number.isInteger(level) || level < 0 || level > nesting.levels)
    refuse("level", `an integer from 0 to ${nesting.levels}`, level);
  const all = copyOf("hierarchical", hierarchical, nesting.shape[0] * nesting.shape[1]);
  const indices = indicesOf(nesting, level);
  return { values: Float64Array.from(indices, (index) => all[index]), indices };
}
