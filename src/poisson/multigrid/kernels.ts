import laplacianShader from "../../../shaders/poisson/multigrid/laplacian.wgsl?raw";
import forms from "../../../shaders/poisson/multigrid/multigrid.as.ts?forms";
import prolongShader from "../../../shaders/poisson/multigrid/prolong.wgsl?raw";
import relaxShader from "../../../shaders/poisson/multigrid/relax.wgsl?raw";
import restrictShader from "../../../shaders/poisson/multigrid/restrict.wgsl?raw";
import { defineKernel, type Scalars } from "../../backend/kernel.js";

const GRID = { nx: "i32", ny: "i32", PERIODIC_X: "flag", PERIODIC_Y: "flag" } as const;
export type CellGrid = Scalars<typeof GRID>;

/** A x in a cell. Beyond a bounded side x is 0; the coefficient there is 0 for a wall. */
function laplacian(stencil: Float64Array, x: Float64Array, grid: CellGrid, i: number, j: number): number {
  const { nx, ny, PERIODIC_X, PERIODIC_Y } = grid;
  const k = j * nx + i;
  const west = i > 0 ? x[k - 1] : PERIODIC_X ? x[k + nx - 1] : 0;
  const east = i < nx - 1 ? x[k + 1] : PERIODIC_X ? x[j * nx] : 0;
  const south = j > 0 ? x[k - nx] : PERIODIC_Y ? x[(ny - 1) * nx + i] : 0;
  const north = j < ny - 1 ? x[k + nx] : PERIODIC_Y ? x[i] : 0;
  const alongX = stencil[2 * i] * (west - x[k]) + stencil[2 * i + 1] * (east - x[k]);
  return alongX + stencil[2 * (nx + j)] * (south - x[k]) + stencil[2 * (nx + j) + 1] * (north - x[k]);
}

/** result = a x + b A x + c rhs, where A is the Laplacian on the cells. */
export const relaxKernel = defineKernel({
  name: "multigrid-relax",
  fields: { stencil: "in", x: "in", rhs: "in?", result: "out" },
  scalars: { ...GRID, a: "f32", b: "f32", c: "f32" },
  shader: laplacianShader + relaxShader,
  threads: ({ nx, ny }) => [nx, ny],
  cpu({ stencil, x, rhs, result }, scalars) {
    const { nx, ny, a, b, c } = scalars;
    for (let j = 0, k = 0; j < ny; j++) {
      for (let i = 0; i < nx; i++, k++) {
        result[k] = a * x[k] + b * laplacian(stencil, x, scalars, i, j) + (rhs.length > 0 ? c * rhs[k] : 0);
      }
    }
  },
  wasm: ({ ny }) => ({ form: forms.relax, items: ny }),
});

/** coarse = the mean of rhs − A x over each of mx × my coarse cells, which need not be unions of fine ones. */
export const restrictKernel = defineKernel({
  name: "multigrid-restrict",
  fields: { stencil: "in", overlaps: "in", x: "in", rhs: "in", coarse: "out" },
  scalars: { ...GRID, mx: "i32", my: "i32", TAPS_X: "const", TAPS_Y: "const" },
  shader: laplacianShader + restrictShader,
  threads: ({ mx, my }) => [mx, my],
  cpu({ stencil, overlaps, x, rhs, coarse }, scalars) {
    const { nx, ny, mx, my, TAPS_X, TAPS_Y } = scalars;
    for (let row = 0; row < my; row++) {
      for (let column = 0; column < mx; column++) {
        let sum = 0;
        for (let b = 0; b < TAPS_Y; b++) {
          for (let a = 0; a < TAPS_X; a++) {
            const i = Math.min(overlaps[4 * column] + a, nx - 1) | 0;
            const j = Math.min(overlaps[4 * (mx + row)] + b, ny - 1) | 0;
            const share = overlaps[4 * column + 1 + a] * overlaps[4 * (mx + row) + 1 + b];
            sum += share * (rhs[j * nx + i] - laplacian(stencil, x, scalars, i, j));
          }
        }
        coarse[row * mx + column] = sum;
      }
    }
  },
  wasm: ({ nx, my }) => ({ form: forms.restrict, items: my, scratch: 2 * nx + 4 }),
});

/** x += the bilinear interpolant of `coarse`. */
export const prolongKernel = defineKernel({
  name: "multigrid-prolong",
  fields: { neighbours: "in", coarse: "in", x: "inout" },
  scalars: { nx: "i32", ny: "i32", mx: "i32", my: "i32" },
  shader: prolongShader,
  threads: ({ nx, ny }) => [nx, ny],
  cpu({ neighbours, coarse, x }, { nx, ny, mx, my }) {
    const inRow = (row: number, i: number): number => {
      const low = neighbours[3 * i] | 0;
      return (
        neighbours[3 * i + 1] * coarse[row * mx + low] + neighbours[3 * i + 2] * coarse[row * mx + ((low + 1) % mx)]
      );
    };
    for (let j = 0; j < ny; j++) {
      const at = 3 * (nx + j);
      const low = neighbours[at] | 0;
      for (let i = 0; i < nx; i++) {
        x[j * nx + i] += neighbours[at + 1] * inRow(low, i) + neighbours[at + 2] * inRow((low + 1) % my, i);
      }
    }
  },
  wasm: ({ ny, mx }) => ({ form: forms.prolong, items: ny, scratch: mx + 1 }),
});
