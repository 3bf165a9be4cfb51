import forms from "../../shaders/hierarchy/lift.as.ts?forms";
import liftShader from "../../shaders/hierarchy/lift.wgsl?raw";
import { defineKernel, type Field, type Operation, type Shape } from "../backend/kernel.js";
import type { Workspace } from "../backend/workspace.js";

/** Evenly spaced points of a field: point (i, j) is at origin + i × steps[0] + j × steps[1]. */
export interface Lattice {
  readonly field: Field;
  readonly shape: Shape;
  readonly origin: number;
  readonly steps: Shape;
}

export function wholeOf(field: Field): Lattice {
  return { field, shape: field.shape, origin: 0, steps: [1, field.shape[0]] };
}

/**
 * Output k combines inputs k − shift onwards. Where those would pass a wall, the inputs stop at it, and there may be
 * fewer of them on a short line. The stencil is then `atWall(k − first input, inputs)`.
 */
export interface Stencil {
  readonly weights: readonly number[];
  readonly shift: number;
  atWall(position: number, taps: number): number[];
}

export const IDENTITY: Stencil = { weights: [1], shift: 0, atWall: () => [1] };

/** Whether output k of a line of `size` inputs between walls takes the stencil's own weights. */
export function isCentred({ weights, shift }: Stencil, k: number, size: number): boolean {
  return k >= shift && k - shift + weights.length <= size;
}

const liftKernel = defineKernel({
  name: "lift",
  fields: { weights: "in", others: "in?", values: "inout" },
  scalars: {
    nx: "i32",
    ny: "i32",
    toOrigin: "i32",
    toX: "i32",
    toY: "i32",
    fromOrigin: "i32",
    fromX: "i32",
    fromY: "i32",
    size: "i32",
    taps: "i32",
    shift: "i32",
    wraps: "i32",
    keep: "f32",
    gain: "f32",
    alongY: "flag",
  },
  shader: liftShader,
  threads: ({ nx, ny }) => [nx, ny],
  traffic: ({ nx, ny, keep }) => nx * ny * (keep === 0 ? 2 : 3),
  cpu({ weights, others, values }, scalars) {
    const { nx, ny, toOrigin, toX, toY, fromOrigin, fromX, fromY, size, taps, shift, wraps, keep, gain, alongY } =
      scalars;
    const source = others.length > 0 ? others : values;
    const step = alongY ? fromY : fromX;
    for (let j = 0; j < ny; j++) {
      for (let i = 0; i < nx; i++) {
        const k = alongY ? j : i;
        const origin = fromOrigin + (alongY ? i * fromX : j * fromY);
        let point = wraps ? k - shift : Math.max(0, Math.min(k - shift, size - taps));
        const row = taps * (k - point);
        while (point < 0) point += size;
        let sum = 0;
        for (let m = 0; m < taps; m++, point = point + 1 === size ? 0 : point + 1)
          sum += weights[row + m] * source[origin + point * step];
        const at = toOrigin + i * toX + j * toY;
        values[at] = gain * sum + (keep === 0 ? 0 : keep * values[at]);
      }
    }
  },
  wasm: ({ ny }) => ({ form: forms.lift, items: ny }),
});

/** A stencil along an axis, from one lattice to another that has no point in common with it. */
export interface Lift {
  readonly from: Lattice;
  readonly to: Lattice;
  readonly axis: 0 | 1;
  readonly periodic: boolean;
  readonly stencil: Stencil;
}

/** Each point of `from` to its place in `to`. */
export function copying(from: Lattice, to: Lattice): Lift {
  return { from, to, axis: 0, periodic: false, stencil: IDENTITY };
}

/** to = keep × to + gain × stencil(from). */
export function lift(
  space: Workspace,
  { from, to, axis, periodic, stencil }: Lift,
  keep: number,
  gain: number,
): Operation {
  const { shift } = stencil;
  const size = from.shape[axis];
  const taps = periodic ? stencil.weights.length : Math.min(size, stencil.weights.length);
  // A row of weights for each distance from the first input to the output.
  const rows = Array.from({ length: taps + 1 }, (_, position) =>
    position === shift && taps === stencil.weights.length ? stencil.weights : stencil.atWall(position, taps),
  );
  const fields = {
    weights: space.table(rows.flat()),
    values: to.field,
    others: from.field === to.field ? undefined : from.field,
  };
  const target = { nx: to.shape[0], ny: to.shape[1], toOrigin: to.origin, toX: to.steps[0], toY: to.steps[1] };
  const source = { fromOrigin: from.origin, fromX: from.steps[0], fromY: from.steps[1], size };
  const rest = { taps, shift, wraps: Number(periodic), keep, gain, alongY: axis === 1 };
  return space.bind(liftKernel, fields, { ...target, ...source, ...rest });
}
