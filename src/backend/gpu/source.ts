import { wgsl } from "wgsl-preprocessor/wgsl-preprocessor.js";
import type { Kernel, Shape, Slot } from "../kernel.js";

/** Threads in a workgroup of an ordinary kernel, side by side along x so that their accesses coalesce. */
const WORKGROUP = 64;
const MOST_GROUPS = 65535;

/** Words that precede a kernel's own scalars in its uniform slot: the extent, and the fold. */
export const HEADER_WORDS = 4;

export type ScalarValues = Readonly<Record<string, number | boolean>>;

/** The scalars that travel in the uniform slot, in order. */
export function uniformsOf(kernel: Kernel): { name: string; type: "i32" | "f32" }[] {
  return Object.entries(kernel.scalars).flatMap(([name, type]) =>
    type === "i32" || type === "f32" ? [{ name, type }] : [],
  );
}

/** The workgroups that cover `threads`. A dimension with too many is folded into z. */
export function dispatchOf(kernel: Kernel, threads: Shape): { groups: number[]; header: number[] } {
  const x = Math.ceil(threads[0] / (kernel.lanes ? 1 : WORKGROUP));
  const y = threads[1];
  const depth = Math.ceil(Math.max(x, y, 1) / MOST_GROUPS);
  const [foldX, foldY] = x > y ? [Math.ceil(x / depth), 0] : [0, Math.ceil(y / depth)];
  return { groups: [foldX || x, foldY || y, depth], header: [...threads, foldX, foldY] };
}

/** A kernel's whole shader: declarations from its record, its own text for this variant, and the entry point. */
export function shaderSource(kernel: Kernel, slots: readonly Slot[], scalars: ScalarValues): string {
  const fixed = Object.keys(kernel.scalars).filter((name) => ["flag", "const"].includes(kernel.scalars[name]));
  const variant = new Map<string, number | boolean>([
    ...fixed.map((name) => [name, scalars[name]] as const),
    ...slots.map(({ name, field }) => [name, field !== undefined] as const),
  ]);
  const parts = kernel.shader.split(/\$\{(\w+)\}/);
  const values = parts.filter((_, k) => k % 2 === 1).map((name) => variant.get(name));
  if (values.includes(undefined)) throw new Error(`${kernel.name}: the shader names a variant that is not declared`);

  const members = uniformsOf(kernel).map(({ name, type }) => `${name}: ${type}, `);
  const bindings = slots
    .filter(({ field }) => field)
    .map(({ name, writes }, k) => {
      return `@group(0) @binding(${k + 1}) var<storage, ${writes ? "read_write" : "read"}> ${name}: array<f32>;`;
    });
  const call = kernel.lanes ? "run(i, j, i32(lane))" : "run(i, j)";
  return [
    `struct Arguments { extent: vec2i, fold: vec2i, ${members.join("")}}`,
    "@group(0) @binding(0) var<uniform> args: Arguments;",
    ...bindings,
    ...fixed.map((name) => `const ${name} = ${scalars[name]};`),
    `const LANES = ${kernel.lanes ?? WORKGROUP};`,
    wgsl(
      parts.filter((_, k) => k % 2 === 0),
      ...values,
    ),
    "@compute @workgroup_size(LANES)",
    "fn main(@builtin(workgroup_id) id: vec3u, @builtin(local_invocation_index) lane: u32) {",
    "  let place = vec2i(id.xy) + i32(id.z) * args.fold;",
    `  let i = ${kernel.lanes ? "place.x" : "place.x * LANES + i32(lane)"};`,
    "  let j = place.y;",
    `  if (i < args.extent.x && j < args.extent.y) { ${call}; }`,
    "}",
  ].join("\n");
}
