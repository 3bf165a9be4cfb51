// What the spectral method does at the points of the grid. Layers of `count` points lie one after another.
import advectionShader from "../../../../shaders/flow/spectral/advection.wgsl?raw";
import blockShader from "../../../../shaders/flow/spectral/block.wgsl?raw";
import cornersShader from "../../../../shaders/flow/spectral/corners.wgsl?raw";
import fluxesShader from "../../../../shaders/flow/spectral/fluxes.wgsl?raw";
import forms from "../../../../shaders/flow/spectral/points.as.ts?forms";
import pressureShader from "../../../../shaders/flow/spectral/pressure.wgsl?raw";
import speedsShader from "../../../../shaders/flow/spectral/speeds.wgsl?raw";
import { defineKernel, type Field, type Operation, type Scalars } from "../../../backend/kernel.js";
import type { Workspace } from "../../../backend/workspace.js";
import { BAND, magnitude, reductionShader, reductionThreads } from "../../../kernels/reduce.js";

const POINTS = { count: "i32", layers: "i32" } as const;

/**
 * In place, the fluxes of an incompressible flow: (u² − v²) / 2 and u v, then u T and v T for each scalar T. The momentum's lack
 * (u² + v²) / 2, which the pressure takes up (Basdevant, J. Comput. Phys. 50 (1983) 209).
 */
export const fluxesKernel = defineKernel({
  name: "spectral-fluxes",
  fields: { values: "inout" },
  scalars: POINTS,
  shader: fluxesShader,
  threads: ({ count }) => [count, 1],
  traffic: ({ count, layers }) => count * (3 * layers - 2),
  cpu({ values }, { count, layers }) {
    for (let k = 0; k < count; k++) {
      const [u, v] = [values[k], values[count + k]];
      for (let l = layers - 1; l >= 2; l--) {
        values[(2 * l - 1) * count + k] = v * values[l * count + k];
        values[(2 * l - 2) * count + k] = u * values[l * count + k];
      }
      values[k] = 0.5 * (u * u - v * v);
      values[count + k] = u * v;
    }
  },
  wasm: ({ count }) => ({ form: forms.fluxes, items: count }),
});

/** In place, `scale` (u ∂w/∂x + v ∂w/∂y) for each layer w, from the layers of `gradientKernel`. */
export const advectionKernel = defineKernel({
  name: "spectral-advection",
  fields: { values: "inout" },
  scalars: { ...POINTS, scale: "f32" },
  shader: advectionShader,
  threads: ({ count }) => [count, 1],
  traffic: ({ count, layers }) => count * (3 * layers + 2),
  cpu({ values }, { count, layers, scale }) {
    for (let k = 0; k < count; k++) {
      const [u, v] = [scale * values[k], scale * values[3 * count + k]];
      for (let l = 0; l < layers; l++) {
        values[l * count + k] = u * values[(3 * l + 1) * count + k] + v * values[(3 * l + 2) * count + k];
      }
    }
  },
  wasm: ({ count }) => ({ form: forms.advection, items: count }),
});

const blockKernel = defineKernel({
  name: "spectral-block",
  fields: { source: "in", result: "inout" },
  scalars: { width: "i32", rows: "i32", start: "i32", fromPitch: "i32", to: "i32", toPitch: "i32" },
  shader: blockShader,
  threads: ({ width, rows }) => [width * rows, 1],
  traffic: ({ width, rows }) => 2 * width * rows,
  cpu({ source, result }, { width, rows, start, fromPitch, to, toPitch }) {
    for (let j = 0; j < rows; j++) {
      for (let i = 0; i < width; i++) result[to + j * toPitch + i] = source[start + j * fromPitch + i];
    }
  },
  wasm: ({ rows }) => ({ form: forms.block, items: rows }),
});

/** Copies rows of `width` values. By default there is one row, rows have no gaps, and they start the fields. */
export function copyBlock(
  space: Workspace,
  source: Field,
  result: Field,
  { width, ...block }: Partial<Scalars<typeof blockKernel.scalars>> & { readonly width: number },
): Operation {
  return space.bind(
    blockKernel,
    { source, result },
    { width, rows: 1, start: 0, fromPitch: width, to: 0, toPitch: width, ...block },
  );
}

/** The sums of u² and of v², and the largest of |u| perX + |v| perY and of |u| and |v|. */
export const speedsKernel = defineKernel({
  name: "spectral-speeds",
  fields: { u: "in", v: "in", partials: "out" },
  scalars: { nx: "i32", ny: "i32", perX: "f32", perY: "f32" },
  shader: reductionShader(speedsShader),
  threads: reductionThreads,
  cpu({ u, v, partials }, { nx, ny, perX, perY }) {
    partials.fill(0, 0, 4 * nx * Math.ceil(ny / BAND));
    for (let j = 0, k = 0; j < ny; j++) {
      for (let i = 0, to = 4 * nx * Math.floor(j / BAND); i < nx; i++, k++, to += 4) {
        partials[to] += u[k] * u[k];
        partials[to + 1] += v[k] * v[k];
        partials[to + 2] = Math.max(partials[to + 2], magnitude(Math.abs(u[k]) * perX + Math.abs(v[k]) * perY));
        partials[to + 3] = Math.max(partials[to + 3], magnitude(u[k]), magnitude(v[k]));
      }
    }
  },
  wasm: ({ ny }) => ({ form: forms.speeds, items: Math.ceil(ny / BAND) }),
});

/**
 * Repeats the first row and column, to fill all the corners of the cells. Given the velocity's `modes`, the values are a
 * stream function: it gets the mean flow's part, and is 0 at the lower left.
 */
export const cornersKernel = defineKernel({
  name: "spectral-corners",
  fields: { values: "in", modes: "in?", result: "out" },
  scalars: { nx: "i32", ny: "i32", dx: "f32", dy: "f32" },
  shader: cornersShader,
  threads: ({ nx, ny }) => [nx + 1, ny + 1],
  traffic: ({ nx, ny }) => 2 * nx * ny,
  cpu({ values, modes, result }, { nx, ny, dx, dy }) {
    for (let j = 0, k = 0; j <= ny; j++) {
      for (let i = 0; i <= nx; i++, k++) {
        result[k] = values[(j % ny) * nx + (i % nx)];
        if (modes.length > 0) result[k] += modes[0] * j * dy - modes[1] * i * dx - values[0];
      }
    }
  },
});

/** p, from values that hold minus the pressure that goes with `fluxesKernel`. */
export const pressureKernel = defineKernel({
  name: "spectral-pressure",
  fields: { values: "in", u: "in", v: "in", p: "out" },
  scalars: { count: "i32" },
  shader: pressureShader,
  threads: ({ count }) => [count, 1],
  traffic: ({ count }) => 4 * count,
  cpu({ values, u, v, p }, { count }) {
    for (let k = 0; k < count; k++) p[k] = -values[k] - 0.5 * (u[k] * u[k] + v[k] * v[k]);
  },
});
