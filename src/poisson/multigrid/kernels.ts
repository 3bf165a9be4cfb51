import denseShader from "../../../shaders/poisson/multigrid/dense.wgsl?raw";
import laplacianShader from "../../../shaders/poisson/multigrid/laplacian.wgsl?raw";
import prolongShader from "../../../shaders/poisson/multigrid/prolong.wgsl?raw";
import relaxShader from "../../../shaders/poisson/multigrid/relax.wgsl?raw";
import restrictShader from "../../../shaders/poisson/multigrid/restrict.wgsl?raw";
import { defineKernel, type Scalars } from "../../backend/kernel.js";
import { addRows, scratchRow } from "../../kernels/rows.js";

/** EVEN says that the cells of a row are equally wide, so that the CPU loops need not read the tables at each. */
const GRID = { nx: "i32", ny: "i32", PERIODIC_X: "flag", PERIODIC_Y: "flag", EVEN: "flag" } as const;
export type CellGrid = Scalars<typeof GRID>;

/** The same kind of object for every caller of `relaxRow`, which V8 would otherwise compile twice, or leave slow. */
function gridOf({ nx, ny, PERIODIC_X, PERIODIC_Y, EVEN }: CellGrid): CellGrid {
  return { nx, ny, PERIODIC_X, PERIODIC_Y, EVEN };
}

/** Row j of a x + b A x + c rhs, written from result[to] on. */
function relaxRow(
  stencil: Float64Array,
  x: Float64Array,
  rhs: Float64Array,
  result: Float64Array,
  { nx, ny, PERIODIC_X, PERIODIC_Y, EVEN }: CellGrid,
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
  const source = rhs.length > 0 ? rhs : x;
  const fromSource = rhs.length > 0 ? c : 0;
  // A run of cells shares its coefficients.
  for (let i = 0; i < nx; ) {
    const end = EVEN && i > 0 && i < nx - 1 ? nx - 1 : i + 1;
    const own = a - lower - upper - b * (stencil[2 * i] + stencil[2 * i + 1]);
    const fromWest = PERIODIC_X || i > 0 ? b * stencil[2 * i] : 0;
    const fromEast = PERIODIC_X || end < nx ? b * stencil[2 * i + 1] : 0;
    const ahead = end < nx ? start + 1 : start + 1 - nx;
    let west = x[start + (i > 0 ? i - 1 : nx - 1)];
    let here = x[start + i];
    // Four cells a turn, for the reason in kernels/rows.ts.
    for (; i + 4 <= end; i += 4) {
      const k = start + i;
      const s = south + i;
      const n = north + i;
      const second = x[k + 1];
      const third = x[k + 2];
      const fourth = x[k + 3];
      const east = x[k + 4];
      const rest0 = fromSouth * x[s] + fromNorth * x[n] + fromSource * source[k];
      const rest1 = fromSouth * x[s + 1] + fromNorth * x[n + 1] + fromSource * source[k + 1];
      const rest2 = fromSouth * x[s + 2] + fromNorth * x[n + 2] + fromSource * source[k + 2];
      const rest3 = fromSouth * x[s + 3] + fromNorth * x[n + 3] + fromSource * source[k + 3];
      result[to + i] = own * here + fromWest * west + fromEast * second + rest0;
      result[to + i + 1] = own * second + fromWest * here + fromEast * third + rest1;
      result[to + i + 2] = own * third + fromWest * second + fromEast * fourth + rest2;
      result[to + i + 3] = own * fourth + fromWest * third + fromEast * east + rest3;
      west = fourth;
      here = east;
    }
    for (; i < end; i++) {
      const east = x[ahead + i];
      const rest = fromSouth * x[south + i] + fromNorth * x[north + i] + fromSource * source[start + i];
      result[to + i] = own * here + fromWest * west + fromEast * east + rest;
      west = here;
      here = east;
    }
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
    const grid = gridOf(scalars);
    for (let j = 0; j < ny; j++) relaxRow(stencil, x, rhs, result, grid, j, j * nx, a, b, c);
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

/** The means of squares of four cells, from two rows of 2 mx. It takes two at a turn, so mx must be even. */
function gatherSquares(rows: Float64Array, coarse: Float64Array, to: number, mx: number): void {
  for (let k = to, low = 0, high = 2 * mx; k < to + mx; k += 2, low += 4, high += 4) {
    coarse[k] = 0.25 * (rows[low] + rows[low + 1] + rows[high] + rows[high + 1]);
    coarse[k + 1] = 0.25 * (rows[low + 2] + rows[low + 3] + rows[high + 2] + rows[high + 3]);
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
    const { nx, ny, mx, my, TAPS_Y, EVEN } = scalars;
    const grid = gridOf(scalars);
    const residual = scratchRow(2 * nx);
    const isHalved = EVEN && nx === 2 * mx && ny === 2 * my && mx % 2 === 0;
    for (let j = 0; j < my; j++) {
      if (isHalved && Math.abs(overlaps[4 * (mx + j) + 1] - 0.5) < 1e-12) {
        for (let b = 0; b < 2; b++) relaxRow(stencil, x, rhs, residual, grid, 2 * j + b, b * nx, 0, -1, 1);
        gatherSquares(residual, coarse, j * mx, mx);
        continue;
      }
      residual[nx] = 0;
      coarse.fill(0, j * mx, (j + 1) * mx);
      for (let b = 0; b < TAPS_Y; b++) {
        const share = overlaps[4 * (mx + j) + 1 + b];
        if (share === 0) continue;
        relaxRow(stencil, x, rhs, residual, grid, (overlaps[4 * (mx + j)] | 0) + b, 0, 0, -1, 1);
        gatherRow(overlaps, residual, coarse, j * mx, mx, share);
      }
    }
  },
});

const PROLONG = { nx: "i32", ny: "i32", mx: "i32", my: "i32", EVEN: "flag" } as const;

function prolongRow(
  neighbours: Float64Array,
  coarse: Float64Array,
  x: Float64Array,
  { nx, mx, my, EVEN }: Scalars<typeof PROLONG>,
  j: number,
): void {
  const blend = scratchRow(mx + 1);
  const low = neighbours[3 * (nx + j)] | 0;
  const below = low * mx;
  const above = ((low + 1) % my) * mx;
  const lowWeight = neighbours[3 * (nx + j) + 1];
  const highWeight = neighbours[3 * (nx + j) + 2];
  addRows(blend.fill(0, 0, mx), 0, mx, coarse, below, lowWeight, above, highWeight);
  blend[mx] = blend[0];
  // Where each coarse cell is two equal fine ones, only the ends of the row need the table.
  const paired = EVEN === true && nx === 2 * mx;
  for (let m = 1, k = j * nx + 1, west = blend[0]; paired && m < mx; m++, k += 2) {
    const east = blend[m];
    x[k] += 0.75 * west + 0.25 * east;
    x[k + 1] += 0.25 * west + 0.75 * east;
    west = east;
  }
  for (let i = 0; i < nx; i += paired ? nx - 1 : 1) {
    const first = neighbours[3 * i] | 0;
    x[j * nx + i] += neighbours[3 * i + 1] * blend[first] + neighbours[3 * i + 2] * blend[first + 1];
  }
}

/** x += the bilinear interpolant of `coarse`. */
export const prolongKernel = defineKernel({
  name: "multigrid-prolong",
  fields: { neighbours: "in", coarse: "in", x: "inout" },
  scalars: PROLONG,
  shader: prolongShader,
  threads: ({ nx, ny }) => [nx, ny],
  cpu({ neighbours, coarse, x }, scalars) {
    for (let j = 0; j < scalars.ny; j++) prolongRow(neighbours, coarse, x, scalars, j);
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
