import denseShader from "../../shaders/multigrid/dense.wgsl?raw";
import laplacianShader from "../../shaders/multigrid/laplacian.wgsl?raw";
import prolongShader from "../../shaders/multigrid/prolong.wgsl?raw";
import relaxShader from "../../shaders/multigrid/relax.wgsl?raw";
import restrictShader from "../../shaders/multigrid/restrict.wgsl?raw";
import { defineKernel, type Scalars } from "../backend/kernel.js";

const GRID = { nx: "i32", ny: "i32", PERIODIC_X: "flag", PERIODIC_Y: "flag" } as const;
export type CellGrid = Scalars<typeof GRID>;

/** One row, for the loops that work a row at a time. It grows to the longest row seen. */
let line = new Float64Array(0);

function lineOf(length: number): Float64Array {
  if (line.length < length) line = new Float64Array(length);
  return line;
}

/** Row j of a x + b A x + c rhs, written from result[to] on. */
function relaxRow(
  stencil: Float64Array,
  x: Float64Array,
  rhs: Float64Array,
  result: Float64Array,
  { nx, ny, PERIODIC_X, PERIODIC_Y }: CellGrid,
  j: number,
  to: number,
  a: number,
  b: number,
  c: number,
): void {
  const start = j * nx;
  const south = ((j + ny - 1) % ny) * nx;
  const north = ((j + 1) % ny) * nx;
  const lower = b * stencil[2 * (nx + j)];
  const upper = b * stencil[2 * (nx + j) + 1];
  const fromSouth = PERIODIC_Y || j > 0 ? lower : 0;
  const fromNorth = PERIODIC_Y || j < ny - 1 ? upper : 0;
  const own = a - lower - upper;
  const beyond = PERIODIC_X ? x[start] : 0;
  const sourced = rhs.length > 0;
  let here = x[start];
  let behind = (PERIODIC_X ? x[start + nx - 1] : 0) - here;
  for (let i = 0; i < nx; i++) {
    const next = i + 1 < nx ? x[start + i + 1] : beyond;
    const along = stencil[2 * i] * behind + stencil[2 * i + 1] * (next - here);
    const sum = own * here + b * along + fromSouth * x[south + i] + fromNorth * x[north + i];
    result[to + i] = sourced ? sum + c * rhs[start + i] : sum;
    behind = here - next;
    here = next;
  }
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
    for (let j = 0; j < ny; j++) relaxRow(stencil, x, rhs, result, scalars, j, j * nx, a, b, c);
  },
});

function gatherRow(
  overlaps: Float64Array,
  row: Float64Array,
  coarse: Float64Array,
  to: number,
  mx: number,
  share: number,
): void {
  for (let i = 0; i < mx; i++) {
    const first = overlaps[4 * i] | 0;
    const third = overlaps[4 * i + 3];
    const sum = overlaps[4 * i + 1] * row[first] + overlaps[4 * i + 2] * row[first + 1];
    coarse[to + i] += share * (third === 0 ? sum : sum + third * row[first + 2]);
  }
}

/** coarse = the mean of rhs − A x over each of mx × my coarse cells, which need not be unions of fine ones. */
export const restrictKernel = defineKernel({
  name: "multigrid-restrict",
  fields: { stencil: "in", overlaps: "in", x: "in", rhs: "in", coarse: "out" },
  scalars: { ...GRID, mx: "i32", my: "i32", TAPS_X: "const", TAPS_Y: "const" },
  shader: laplacianShader + restrictShader,
  threads: ({ mx, my }) => [mx, my],
  cpu({ stencil, overlaps, x, rhs, coarse }, scalars) {
    const { nx, mx, my, TAPS_Y } = scalars;
    const residual = lineOf(nx + 1);
    residual[nx] = 0;
    coarse.fill(0);
    for (let j = 0; j < my; j++) {
      for (let b = 0; b < TAPS_Y; b++) {
        const share = overlaps[4 * (mx + j) + 1 + b];
        if (share === 0) continue;
        relaxRow(stencil, x, rhs, residual, scalars, (overlaps[4 * (mx + j)] | 0) + b, 0, 0, -1, 1);
        gatherRow(overlaps, residual, coarse, j * mx, mx, share);
      }
    }
  },
});

function prolongRow(
  neighbours: Float64Array,
  coarse: Float64Array,
  x: Float64Array,
  nx: number,
  mx: number,
  my: number,
  j: number,
): void {
  const blend = lineOf(mx + 1);
  const low = neighbours[3 * (nx + j)] | 0;
  const below = low * mx;
  const above = ((low + 1) % my) * mx;
  const lowWeight = neighbours[3 * (nx + j) + 1];
  const highWeight = neighbours[3 * (nx + j) + 2];
  for (let i = 0; i < mx; i++) blend[i] = lowWeight * coarse[below + i] + highWeight * coarse[above + i];
  blend[mx] = blend[0];
  for (let i = 0, k = j * nx; i < nx; i++, k++) {
    const first = neighbours[3 * i] | 0;
    x[k] += neighbours[3 * i + 1] * blend[first] + neighbours[3 * i + 2] * blend[first + 1];
  }
}

/** x += the bilinear interpolant of `coarse`. */
export const prolongKernel = defineKernel({
  name: "multigrid-prolong",
  fields: { neighbours: "in", coarse: "in", x: "inout" },
  scalars: { nx: "i32", ny: "i32", mx: "i32", my: "i32" },
  shader: prolongShader,
  threads: ({ nx, ny }) => [nx, ny],
  cpu({ neighbours, coarse, x }, { nx, ny, mx, my }) {
    for (let j = 0; j < ny; j++) prolongRow(neighbours, coarse, x, nx, mx, my, j);
  },
});

/** x = inverse rhs, with the matrix stored by columns. */
export const denseKernel = defineKernel({
  name: "multigrid-dense",
  fields: { inverse: "in", rhs: "in", x: "out" },
  scalars: { count: "i32" },
  shader: denseShader,
  threads: ({ count }) => [count, 1],
  cpu({ inverse, rhs, x }, { count }) {
    for (let i = 0; i < count; i++) {
      let sum = 0;
      for (let k = 0; k < count; k++) sum += inverse[k * count + i] * rhs[k];
      x[i] = sum;
    }
  },
});
