// What works on the coefficients of a decomposed field: thresholding, and the points and norms of a level.
import levelShader from "../../shaders/hierarchy/level.wgsl?raw";
import thresholdShader from "../../shaders/hierarchy/threshold.wgsl?raw";
import { defineKernel, type Scalars } from "../backend/kernel.js";
import { BAND, magnitude, reductionShader, reductionThreads } from "../kernels/reduce.js";
import type { NestedGrids } from "./options.js";

/** A level lies on a grid of nx × ny points, `stride` apart. A level of `details` leaves out the even ones. */
export function gridOf({ shape, levels }: NestedGrids, level: number): Scalars<typeof levelKernel.scalars> {
  const stride = 2 ** (levels - level);
  const [nx, ny] = shape.map((n) => Math.ceil(n / stride));
  return { nx, ny, stride, pitch: shape[0], details: Number(level > 0) };
}

export function countOf(grids: NestedGrids, level: number): number {
  const { nx, ny, details } = gridOf(grids, level);
  return nx * ny - details * Math.ceil(nx / 2) * Math.ceil(ny / 2);
}

export function indicesOf(grids: NestedGrids, level: number): Uint32Array {
  const { nx, ny, stride, pitch, details } = gridOf(grids, level);
  const indices = new Uint32Array(countOf(grids, level));
  for (let j = 0, k = 0; j < ny; j++) {
    for (let i = 0; i < nx; i++) if (!details || (i | j) & 1) indices[k++] = stride * (j * pitch + i);
  }
  return indices;
}

/** The first pass of a level's sum of squares and largest magnitude. */
export const levelKernel = defineKernel({
  name: "level norms",
  fields: { values: "in", partials: "out" },
  scalars: { nx: "i32", ny: "i32", stride: "i32", pitch: "i32", details: "i32" },
  shader: reductionShader(levelShader),
  threads: reductionThreads,
  traffic: ({ nx, ny }) => nx * (ny + 4 * Math.ceil(ny / BAND)),
  cpu({ values, partials }, { nx, ny, stride, pitch, details }) {
    partials.fill(0, 0, 4 * nx * Math.ceil(ny / BAND));
    for (let j = 0; j < ny; j++) {
      for (let i = 0, to = 4 * nx * Math.floor(j / BAND); i < nx; i++, to += 4) {
        const size = !details || (i | j) & 1 ? magnitude(values[stride * (j * pitch + i)]) : 0;
        partials[to] += size * size;
        partials[to + 2] = Math.max(partials[to + 2], size);
      }
    }
  },
});

/** Calgaro, Chehab et al., (4.32). In 2D a detail has eight neighbours of its own level and kind. */
export const thresholdKernel = defineKernel({
  name: "threshold",
  fields: { before: "in", values: "out" },
  scalars: { nx: "i32", ny: "i32", coarsest: "i32", wrapsX: "i32", wrapsY: "i32", epsilon: "f32" },
  shader: thresholdShader,
  threads: ({ nx, ny }) => [nx, ny],
  cpu({ before, values }, { nx, ny, coarsest, wrapsX, wrapsY, epsilon }) {
    const isLarge = (i: number, j: number): boolean => {
      const x = wrapsX ? (i + nx) % nx : i;
      const y = wrapsY ? (j + ny) % ny : j;
      return x >= 0 && x < nx && y >= 0 && y < ny && Math.abs(before[y * nx + x]) >= epsilon;
    };
    for (let j = 0; j < ny; j++) {
      for (let i = 0; i < nx; i++) {
        const bits = i | j | coarsest;
        const stride = bits & -bits;
        let kept = stride === coarsest;
        for (let y = j - 2 * stride; y <= j + 2 * stride && !kept; y += 2 * stride) {
          kept = isLarge(i, y) || isLarge(i - 2 * stride, y) || isLarge(i + 2 * stride, y);
        }
        values[j * nx + i] = kept ? before[j * nx + i] : 0;
      }
    }
  },
});
