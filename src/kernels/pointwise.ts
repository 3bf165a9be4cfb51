import combineShader from "../../shaders/kernels/combine.wgsl?raw";
import fillShader from "../../shaders/kernels/fill.wgsl?raw";
import forms from "../../shaders/kernels/pointwise.as.ts?forms";
import { defineKernel, type Field, type Operation } from "../backend/kernel.js";
import type { Workspace } from "../backend/workspace.js";

const combineKernel = defineKernel({
  name: "combine",
  fields: { x: "in", y: "in?", result: "inout" },
  scalars: { count: "i32", a: "f32", b: "f32", c: "f32", accumulate: "flag" },
  shader: combineShader,
  threads: ({ count }) => [count, 1],
  traffic: ({ count, accumulate }, { y }) => count * (2 + Number(accumulate) + (y ? 1 : 0)),
  cpu({ x, y, result }, { count, a, b, c, accumulate }) {
    for (let i = 0; i < count; i++) {
      let sum = a * x[i];
      if (y.length > 0) sum += b * y[i];
      if (accumulate) sum += c * result[i];
      result[i] = sum;
    }
  },
  wasm: ({ count }) => ({ form: forms.combine, items: count }),
});

const fillKernel = defineKernel({
  name: "fill",
  fields: { result: "out" },
  scalars: { count: "i32", value: "f32" },
  shader: fillShader,
  threads: ({ count }) => [count, 1],
  cpu: ({ result }, { value }) => void result.fill(value),
  wasm: ({ count }) => ({ form: forms.fill, items: count }),
});

export type Combination = Operation<typeof combineKernel.scalars>;

/** result = a x + b y + c result. The terms whose `y` or `c` is left out are not read. */
export function combine(
  space: Workspace,
  result: Field,
  { a = 1, x, b = 1, y, c }: { a?: number; x: Field; b?: number; y?: Field; c?: number },
): Combination {
  if (x.length !== result.length || (y && y.length !== result.length)) throw new Error("combine: lengths differ");
  const scalars = { count: result.length, a, b, c: c ?? 0, accumulate: c !== undefined };
  return space.bind(combineKernel, { x, y, result }, scalars);
}

/** Copies each of `sources` to the target in the same place. */
export function copyAll(space: Workspace, sources: readonly Field[], targets: readonly Field[]): Combination[] {
  return sources.map((x, k) => combine(space, targets[k], { x }));
}

/** result = value. */
export function fill(space: Workspace, result: Field, value: number): Operation<typeof fillKernel.scalars> {
  return space.bind(fillKernel, { result }, { count: result.length, value });
}
