import forms from "../../../shaders/flow/burgers/kernels.as.ts?forms";
import summaryShader from "../../../shaders/flow/burgers/summary.wgsl?raw";
import tendencyShader from "../../../shaders/flow/burgers/tendency.wgsl?raw";
import { defineKernel } from "../../backend/kernel.js";
import { magnitude, reductionShader, reductionThreads } from "../../kernels/reduce.js";
import { foldTerms } from "../fold.js";
import { stageOf, stageShader, TENDENCY_SCALARS } from "../tendency.js";

/** The nodes along each axis, and one over their spacing. */
const GRID_SCALARS = { nx: "i32", ny: "i32", perX: "f32", perY: "f32" } as const;

/** Rows that one thread of the stencil takes. The shader has the same constant. */
const ROWS = 4;

/**
 * A stage (tendency.ts) of Burgers' u and v. `previous` holds u's N′, and then v's.
 *
 * Along x, advection is [(2u[i] + u[i+1]) (w[i+1] − w[i]) + (2u[i] + u[i−1]) (w[i] − w[i−1])] / 6h, the Galerkin form,
 * which stays stable at fronts where central differences do not. If MATCHED, matching / 3 times its difference from the
 * same stencil at twice the spacing is added, except next to a side; and `fourth` / 3 times that of the second
 * difference. With both at 1 that is Richardson's extrapolation, and of fourth order.
 *
 * The bits of OPEN are the outflow sides: left, right, bottom, top. A node there has half a cell, no slope, and no
 * advection across the side where the flow comes back in.
 */
export const tendencyKernel = defineKernel({
  name: "burgers-tendency",
  fields: { u: "in", v: "in", sourceU: "in?", sourceV: "in?", previous: "inout", resultU: "out", resultV: "out" },
  scalars: {
    ...GRID_SCALARS,
    ...TENDENCY_SCALARS,
    fourth: "f32",
    PERIODIC_X: "flag",
    PERIODIC_Y: "flag",
    OPEN: "const",
  },
  shader: stageShader + tendencyShader,
  threads: ({ nx, ny }) => [nx, Math.ceil(ny / ROWS)],
  traffic: ({ nx, ny, RECALL, KEEP }, { sourceU, sourceV }) =>
    nx * ny * (4 + 2 * Number(RECALL) + 2 * Number(KEEP) + (sourceU ? 1 : 0) + (sourceV ? 1 : 0)),
  cpu({ u, v, sourceU, sourceV, previous, resultU, resultV }, scalars) {
    const { nx, ny, perX, perY, PERIODIC_X, PERIODIC_Y, OPEN, MATCHED, matching, fourth } = scalars;
    const axes = [
      { carrier: u, n: nx, stride: 1, per: perX, periodic: PERIODIC_X, open: OPEN },
      { carrier: v, n: ny, stride: nx, per: perY, periodic: PERIODIC_Y, open: OPEN >> 2 },
    ];
    const point = (w: Float64Array, source: Float64Array, k: number, slot: number): number => {
      let force = source.length > 0 ? source[k] : 0;
      let laplacian = 0;
      for (const { carrier, n, stride, per, periodic, open } of axes) {
        const i = Math.floor(k / stride) % n;
        const at = (step: number): number => k + (((i + step + 2 * n) % n) - i) * stride;
        const rise = (step: number): number => w[at(step)] - w[k];
        const half = (step: number): number => ((2 * carrier[k] + carrier[at(step)]) * rise(step) * per) / (6 * step);
        if (!periodic && (i === 0 || i === n - 1)) {
          if (!(open & (i === 0 ? 1 : 2))) return scalars.inside * w[k];
          const inward = i === 0 ? 1 : -1;
          if (carrier[k] * inward < 0) force -= 2 * half(inward);
          laplacian += 2 * rise(inward) * per * per;
          continue;
        }
        let advection = half(1) + half(-1);
        let second = rise(1) + rise(-1);
        if (MATCHED && n > 2 && (periodic || (i > 1 && i < n - 2))) {
          advection += (matching / 3) * (advection - half(2) - half(-2));
          second += (fourth / 3) * (second - (rise(2) + rise(-2)) / 4);
        }
        force -= advection;
        laplacian += second * per * per;
      }
      return stageOf(scalars, previous, slot, w[k], force, laplacian, 0);
    };
    for (let k = 0; k < nx * ny; k++) {
      resultU[k] = point(u, sourceU, k, k);
      resultV[k] = point(v, sourceV, k, nx * ny + k);
    }
  },
  wasm: ({ ny }) => ({ form: forms.tendency, items: ny }),
});

/** Σ weights[i] weights[nx + j] (u² + v²), the largest |u| / hx + |v| / hy, and the largest component. */
export const summaryKernel = defineKernel({
  name: "burgers-summary",
  fields: { u: "in", v: "in", weights: "in", partials: "out" },
  scalars: GRID_SCALARS,
  shader: reductionShader(summaryShader),
  threads: reductionThreads,
  cpu({ u, v, weights, partials }, grid) {
    const { nx, perX, perY } = grid;
    foldTerms(partials, grid, (i, j) => {
      const [a, b] = [magnitude(u[j * nx + i]), magnitude(v[j * nx + i])];
      return [weights[i] * weights[nx + j] * (a * a + b * b), 0, a * perX + b * perY, Math.max(a, b)];
    });
  },
  wasm: (grid) => ({ form: forms.summary, items: reductionThreads(grid)[1] }),
});
