import frontsShader from "../../../shaders/flow/burgers/fronts.wgsl?raw";
import forms from "../../../shaders/flow/burgers/kernels.as.ts?forms";
import summaryShader from "../../../shaders/flow/burgers/summary.wgsl?raw";
import tendencyShader from "../../../shaders/flow/burgers/tendency.wgsl?raw";
import { defineKernel, type Scalars } from "../../backend/kernel.js";
import { magnitude, reductionShader, reductionThreads } from "../../kernels/reduce.js";
import { foldTerms } from "../fold.js";
import { stageOf, stageShader, TENDENCY_SCALARS } from "../tendency.js";
import { frontViscosity, type Neighbours, unheldJump } from "./fronts.js";

/** The nodes along each axis, and one over their spacing. */
const GRID_SCALARS = {
  nx: "i32",
  ny: "i32",
  perX: "f32",
  perY: "f32",
  PERIODIC_X: "flag",
  PERIODIC_Y: "flag",
} as const;
/** `holding` is the viscosity by which a front counts as thinner than a cell. */
const SCALARS = { ...GRID_SCALARS, ...TENDENCY_SCALARS, holding: "f32", FOURTH: "flag", OPEN: "const" } as const;

/** Rows that one thread of the stencil takes. The shader has the same constant. */
const ROWS = 4;

/** The line of w along an axis, through node k. */
function lineThrough(w: Float64Array, k: number, axis: number, grid: Scalars<typeof GRID_SCALARS>): Neighbours {
  const [n, stride, periodic] = axis === 0 ? [grid.nx, 1, grid.PERIODIC_X] : [grid.ny, grid.nx, grid.PERIODIC_Y];
  const i = Math.floor(k / stride) % n;
  return {
    at: (step) => w[k + (((i + step + 4 * n) % n) - i) * stride],
    reaches: (step) => periodic || (i + step >= 0 && i + step < n),
  };
}

/**
 * h c ∂w and h² ∂²w along one line, where c is the velocity along it.
 *
 * Advection is [(2c[i] + c[i+1]) (w[i+1] − w[i]) + (2c[i] + c[i−1]) (w[i] − w[i−1])] / 6, the Galerkin form, which stays
 * stable at fronts where central differences do not. If MATCHED, matching / 3 times its difference from the same stencil
 * at twice the spacing is added. At order 4 that is Richardson's extrapolation, of both terms, and the two nodes at a side
 * take one-sided differences. A node on an open side has no slope for diffusion, and no advection by flow that comes in.
 */
function derivatives(w: Neighbours, c: Neighbours, { MATCHED, matching, FOURTH }: Scalars<typeof SCALARS>): number[] {
  const rise = (step: number): number => w.at(step) - w.at(0);
  const half = (step: number): number => ((2 * c.at(0) + c.at(step)) * rise(step)) / (6 * step);
  const inward = w.reaches(-1) && (!w.reaches(1) || !w.reaches(2)) ? -1 : 1;
  const oneSided = (first: number, weights: readonly number[]): number =>
    weights.reduce((sum, weight, m) => sum + weight * rise((first + m) * inward), 0);
  if (!w.reaches(-inward)) {
    const advection = FOURTH ? (inward * c.at(0) * oneSided(0, [-11, 18, -9, 2])) / 6 : 2 * half(inward);
    const second = FOURTH ? oneSided(0, [-15, -8, 42, -24, 5]) / 12 : 2 * rise(inward);
    return [c.at(0) * inward < 0 ? advection : 0, second];
  }
  const [advection, second] = [half(1) + half(-1), rise(1) + rise(-1)];
  if (!w.reaches(-2 * inward)) {
    if (!FOURTH) return [advection, second];
    return [(inward * c.at(0) * oneSided(-1, [-2, -3, 6, -1])) / 6, oneSided(-1, [11, -20, 6, 4, -1]) / 12];
  }
  return [
    advection + (MATCHED ? (matching / 3) * (advection - half(2) - half(-2)) : 0),
    second + (FOURTH ? (second - (rise(2) + rise(-2)) / 4) / 3 : 0),
  ];
}

/** `stage` again, as `stageV`: WGSL cannot pass a buffer to a function on every device. */
const stageOfV = stageShader.replace("fn stage(", "fn stageV(").replaceAll("previous[", "previousV[");

/**
 * A stage (tendency.ts) of Burgers' u and v. `previous` holds u's N′, `previousV` v's. FOURTH needs MATCHED, with matching
 * at 1. The bits of OPEN are the outflow sides: left, right, bottom, top.
 */
export const tendencyKernel = defineKernel({
  name: "burgers-tendency",
  fields: {
    u: "in",
    v: "in",
    sourceU: "in?",
    sourceV: "in?",
    previous: "inout",
    previousV: "inout",
    resultU: "out",
    resultV: "out",
  },
  scalars: SCALARS,
  shader: stageShader + stageOfV + frontsShader + tendencyShader,
  threads: ({ nx, ny }) => [nx, Math.ceil(ny / ROWS)],
  traffic: ({ nx, ny, RECALL, KEEP }, { sourceU, sourceV }) =>
    nx * ny * (4 + 2 * Number(RECALL) + 2 * Number(KEEP) + (sourceU ? 1 : 0) + (sourceV ? 1 : 0)),
  cpu({ u, v, sourceU, sourceV, previous, previousV, resultU, resultV }, scalars) {
    const { nx, ny, perX, perY, holding, inside, OPEN } = scalars;
    const point = (w: Float64Array, source: Float64Array, before: Float64Array, k: number): number => {
      let force = source.length > 0 ? source[k] : 0;
      let laplacian = 0;
      for (let axis = 0; axis < 2; axis++) {
        const per = axis === 0 ? perX : perY;
        const line = lineThrough(w, k, axis, scalars);
        const carrier = lineThrough(axis === 0 ? u : v, k, axis, scalars);
        const sides = (Number(!line.reaches(-1)) + 2 * Number(!line.reaches(1))) << (2 * axis);
        if (sides & ~OPEN) return inside * w[k];
        const [advection, second] = derivatives(line, carrier, scalars);
        // A node on a side has half a cell.
        force += per * ((sides ? 2 : 1) * frontViscosity(line, carrier, holding * per) - advection);
        laplacian += per * per * second;
      }
      return stageOf(scalars, before, k, w[k], force, laplacian, 0);
    };
    for (let k = 0; k < nx * ny; k++) {
      resultU[k] = point(u, sourceU, previous, k);
      resultV[k] = point(v, sourceV, previousV, k);
    }
  },
  wasm: ({ ny }) => ({ form: forms.tendency, items: ny }),
});

/**
 * With the weights weights[i] weights[nx + j]: the sums of u² + v², and of jump² / h for the jumps that the grid cannot
 * hold. Then the largest |u| / hx + |v| / hy, and the largest component.
 */
export const summaryKernel = defineKernel({
  name: "burgers-summary",
  fields: { u: "in", v: "in", weights: "in", partials: "out" },
  scalars: { ...GRID_SCALARS, viscosity: "f32" },
  shader: reductionShader(frontsShader + summaryShader),
  threads: reductionThreads,
  cpu({ u, v, weights, partials }, grid) {
    const { nx, perX, perY, viscosity } = grid;
    foldTerms(partials, grid, (i, j) => {
      const k = j * nx + i;
      const [a, b, weight] = [magnitude(u[k]), magnitude(v[k]), weights[i] * weights[nx + j]];
      let fronts = 0;
      for (const [axis, per] of [perX, perY].entries()) {
        for (const w of [u, v]) fronts += per * unheldJump(lineThrough(w, k, axis, grid), 0, viscosity * per) ** 2;
      }
      return [weight * (a * a + b * b), weight * fronts, a * perX + b * perY, Math.max(a, b)];
    });
  },
  wasm: (grid) => ({ form: forms.summary, items: reductionThreads(grid)[1] }),
});
