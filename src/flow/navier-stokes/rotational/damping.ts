// Beside a side, and on stretched cells, order 4 does not conserve energy, and where viscosity is too weak to matter on
// the scale of a cell, the shortest waves grow. There, and nowhere else, they are damped as by upwinding of order 5:
// −|c| BᵀB w / (60 h) along each axis, with B the third differences that fit on the line (Mattsson, Svärd and Nordström,
// J. Sci. Comput. 21 (2004) 57). The speed |c| counts only by what it exceeds 20 ν / h.
import forms from "../../../../shaders/flow/navier-stokes/rotational/damping.as.ts?forms";
import shader from "../../../../shaders/flow/navier-stokes/rotational/damping.wgsl?raw";
import staggeredShader from "../../../../shaders/flow/navier-stokes/staggered.wgsl?raw";
import { defineKernel } from "../../../backend/kernel.js";
import type { Line } from "../../../grid/axis.js";
import { fitMap } from "../../../grid/fits.js";
import type { Boundary } from "../../sides/boundary.js";
import { GIVEN } from "../../sides/kernel.js";
import { DAMPING } from "../../stability.js";
import { TENDENCY_SCALARS } from "../../tendency.js";
import { STAGGERED_SCALARS, Staggered } from "../metrics.js";

const REACH = 3;
/** The table is laid out as that of the metrics. Its rows are the bands of BᵀB / 60, and then this one: 1 / h. */
const PER_CELL = 7;
/** The weight of the difference that takes in a wall's given value. Without it, a given outflow is unstable. */
const WALL_WEIGHT = 0.17;

/** The seven bands of BᵀB / 60 on a line whose ends have these modes. */
function bandsOf(line: Line, modes: readonly number[]): Float64Array[] {
  const { axis, placement, points } = line;
  const bands = Array.from({ length: 2 * REACH + 1 }, () => new Float64Array(axis.cells + 2));
  const add = (first: number, weights: readonly number[], scale: number): void => {
    for (const [m, outer] of weights.entries()) {
      for (const [k, inner] of weights.entries()) {
        bands[REACH + k - m][(first + m) % points.length] += scale * DAMPING.share * outer * inner;
      }
    }
  };
  const walls = Number(placement === "centres" && !axis.periodic);
  const end = axis.periodic ? points.length : points.length - walls - REACH;
  for (let first = walls; first < end; first++) add(first, [-1, 3, -3, 1], 1);
  if (walls) {
    const { rows } = fitMap(line, axis.line("nodes"), { points: 4, derivative: 3, fromMeans: true });
    for (const [side, { first, weights }] of [rows[0], rows[axis.cells]].entries()) {
      if (modes[side] === GIVEN) add(first, weights, WALL_WEIGHT * axis.widths[1] ** 6);
    }
  }
  if (!axis.periodic) {
    for (const band of bands)
      for (const [side, i] of [0, points.length - 1].entries()) band[i] *= Number(!walls && modes[side] !== GIVEN);
  }
  return bands;
}

/** The table for the component with this boundary. */
export function dampingTable({ layout, edges }: Boundary): number[] {
  const [x, y] = [layout.x, layout.y].map((line, k) => {
    const bands = bandsOf(line, [edges[2 * k].mode, edges[2 * k + 1].mode]);
    const { widths, cells } = line.axis;
    const shift = Number(line.placement === "centres" && !line.axis.periodic);
    return [...bands, bands[0].map((_, i) => 1 / widths[Math.max(0, Math.min(i - shift, cells - 1))])];
  });
  return x.flatMap((row, k) => [...row, ...y[k]]);
}

/** Adds the damping to a stage of the component w along AXIS: gamma times it to `result`, and if KEEP all to N′. `least` is 20 ν. */
export const dampingKernel = defineKernel({
  name: "damping",
  fields: { metrics: "in", w: "in", other: "in", previous: "inout", result: "inout" },
  scalars: { ...STAGGERED_SCALARS, ...TENDENCY_SCALARS, least: "f32", AXIS: "const" },
  shader: staggeredShader + shader,
  threads: ({ nx, ny }) => [nx + 2, ny + 2],
  traffic: (_, { w }) => 2 * w.length,
  cpu({ metrics, w, other, previous, result }, scalars) {
    const grid = new Staggered(metrics, scalars);
    const [axis, across] = [scalars.AXIS, 1 - scalars.AXIS];
    const [nodes, centres] = [grid.nodes(axis), grid.centres(across)];
    for (let b = grid.walls[across]; b < centres - grid.walls[across]; b++) {
      for (let a = 0; a < nodes; a++) {
        if (grid.metric(axis, a, REACH) === 0) continue;
        const along = (step: number): number => w[grid.face(axis, grid.onLine(axis, a + step, nodes), b)];
        const aside = (step: number): number => w[grid.face(axis, a, grid.onLine(across, b + step, centres))];
        const crossing = (node: number, centre: number): number =>
          Math.abs(
            other[
              grid.face(
                across,
                grid.onLine(across, node, grid.nodes(across)),
                grid.onLine(axis, centre, grid.centres(axis)),
              )
            ],
          );
        const term = (on: number, i: number, speed: number, at: (step: number) => number): number => {
          const per = grid.metric(on, i, PER_CELL);
          let sum = 0;
          for (let step = -REACH; step <= REACH; step++) sum += grid.metric(on, i, REACH + step) * at(step);
          return Math.max(0, speed - scalars.least * per) * per * sum;
        };
        const [row, high] = [b - grid.walls[across], a + grid.walls[axis]];
        const speed = Math.max(
          crossing(row, high - 1),
          crossing(row, high),
          crossing(row + 1, high - 1),
          crossing(row + 1, high),
        );
        const damping =
          term(axis, a, Math.max(...[-1, 0, 1].map(along).map(Math.abs)), along) + term(across, b, speed, aside);
        result[grid.face(axis, a, b)] -= scalars.gamma * damping;
        if (scalars.KEEP) previous[grid.face(axis, a, b)] -= damping;
      }
    }
  },
  wasm: (_, { w }) => ({ form: forms.damping, items: w.shape[1], work: 4 * w.length }),
});
