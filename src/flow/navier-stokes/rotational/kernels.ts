// Navier-Stokes at order 4, in rotational form: ∂u/∂t = v ω − ∂P/∂x + ν Δu and ∂v/∂t = −u ω − ∂P/∂y + ν Δv, with the
// total pressure P = p + K and K = (u² + v²) / 2. On grids that are far too coarse the flux form blows up; this does not.
import facesShader from "../../../../shaders/flow/navier-stokes/rotational/faces.wgsl?raw";
import forms from "../../../../shaders/flow/navier-stokes/rotational/kernels.as.ts?forms";
import nodesShader from "../../../../shaders/flow/navier-stokes/rotational/nodes.wgsl?raw";
import staticShader from "../../../../shaders/flow/navier-stokes/rotational/static.wgsl?raw";
import weightsShader from "../../../../shaders/flow/navier-stokes/rotational/weights.wgsl?raw";
import { defineKernel } from "../../../backend/kernel.js";
import { stageOf, stageShader, TENDENCY_SCALARS } from "../../tendency.js";
import { STAGGERED_SCALARS } from "../metrics.js";
import { ACROSS, ALONG, GRADIENT, INWARD, MEAN, OUTFLOW, SLOPE, STEPPED, VALUE, Weights } from "./weights.js";

/**
 * The forces v ω and −u ω on the nodes; or, if MEASURE, K and ω.
 *
 * A node on an open side also carries what the side adds: K, since the pressure given there is static; and, where flow
 * comes back in through an `outflow` side, the stress that takes its energy away. A third of such a node's force reaches
 * the cells across the side, whence the 3/4 in place of 1/4.
 */
export const nodesKernel = defineKernel({
  name: "rotational-nodes",
  fields: { weights: "in", u: "in", v: "in", forceU: "out", forceV: "out" },
  scalars: { ...STAGGERED_SCALARS, MEASURE: "flag" },
  shader: weightsShader + nodesShader,
  threads: ({ nx, ny, PERIODIC_X, PERIODIC_Y }) => [nx + Number(!PERIODIC_X), ny + Number(!PERIODIC_Y)],
  cpu(fields, scalars) {
    const grid = new Weights(fields.weights, scalars);
    for (let j = 0, k = 0; j < grid.nodes(1); j++) {
      for (let i = 0; i < grid.nodes(0); i++, k++) {
        const column = (b: number): number => fields.u[grid.face(0, i, b)];
        const row = (b: number): number => fields.v[grid.face(1, j, b)];
        const [u, v] = [grid.apply(VALUE, 1, j, column), grid.apply(VALUE, 0, i, row)];
        const omega = grid.apply(SLOPE, 0, i, row) - grid.apply(SLOPE, 1, j, column);
        const energy = (u * u + v * v) / 2;
        const [inX, inY] = [grid.metric(0, i, INWARD), grid.metric(1, j, INWARD)];
        const backX = grid.metric(0, i, OUTFLOW) * Math.max(0, inX * u);
        const backY = grid.metric(1, j, OUTFLOW) * Math.max(0, inY * v);
        fields.forceU[k] = scalars.MEASURE ? energy : v * omega + inX * energy - (backX / 2 + (3 * backY) / 4) * u;
        fields.forceV[k] = scalars.MEASURE ? omega : -u * omega + inY * energy - (backY / 2 + (3 * backX) / 4) * v;
      }
    }
  },
  wasm: ({ nx, ny, PERIODIC_Y }) => ({
    form: forms.nodes,
    items: ny + Number(!PERIODIC_Y),
    scratch: 4 * (nx + 2),
    work: 8 * nx * ny,
  }),
});

/** A stage (tendency.ts) of the component w along AXIS. Its advection is the mean of `force` over each face. */
export const facesKernel = defineKernel({
  name: "rotational-faces",
  fields: { weights: "in", w: "in", p: "in", force: "in", source: "in?", previous: "inout", result: "out" },
  scalars: { ...STAGGERED_SCALARS, ...TENDENCY_SCALARS, AXIS: "const" },
  shader: stageShader + weightsShader + facesShader,
  threads: ({ nx, ny }) => [nx + 2, ny + 2],
  traffic: ({ RECALL, KEEP }, { w, source }) => w.length * (4 + Number(RECALL) + Number(KEEP) + (source ? 1 : 0)),
  cpu({ weights, w, p, force, source, previous, result }, scalars) {
    const grid = new Weights(weights, scalars);
    const [axis, across] = [scalars.AXIS, 1 - scalars.AXIS];
    const onNode = (a: number, b: number): number => force[axis === 0 ? b * grid.nodes(0) + a : a * grid.nodes(0) + b];
    for (let b = 0; b < grid.centres(across); b++) {
      for (let a = 0; a < grid.nodes(axis); a++) {
        const k = grid.face(axis, a, b);
        const cell = b - grid.walls[across];
        result[k] = scalars.inside * w[k];
        if (cell < 0 || cell === grid.cells[across] || !grid.metric(axis, a, STEPPED)) continue;
        const mean = grid.apply(MEAN, across, cell, (node) => onNode(a, node));
        const laplacian =
          grid.apply(ALONG, axis, a, (node) => w[grid.face(axis, node, b)]) +
          grid.apply(ACROSS, across, cell, (centre) => w[grid.face(axis, a, centre)]);
        const gradient = grid.apply(GRADIENT, axis, a, (other) => grid.inCell(p, axis, other, cell));
        result[k] = stageOf(
          scalars,
          previous,
          k,
          w[k],
          mean + (source.length > 0 ? source[k] : 0),
          laplacian,
          gradient,
        );
      }
    }
  },
  wasm: ({ nx }, { w }) => ({ form: forms.faces, items: w.shape[1], scratch: 4 * (nx + 2), work: 10 * w.length }),
});

/** p −= (u² + v²) / 2, at `count` points. */
export const staticKernel = defineKernel({
  name: "static-pressure",
  fields: { u: "in", v: "in", p: "inout" },
  scalars: { count: "i32" },
  shader: staticShader,
  threads: ({ count }) => [count, 1],
  cpu({ u, v, p }, { count }) {
    for (let k = 0; k < count; k++) p[k] -= (u[k] * u[k] + v[k] * v[k]) / 2;
  },
});
