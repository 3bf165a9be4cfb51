// Kernels that take derivatives and integrals of the staggered velocity.
import continuityShader from "../../../shaders/flow/navier-stokes/continuity.wgsl?raw";
import derivativesShader from "../../../shaders/flow/navier-stokes/derivatives.wgsl?raw";
import divergenceShader from "../../../shaders/flow/navier-stokes/divergence.wgsl?raw";
import motionShader from "../../../shaders/flow/navier-stokes/motion.wgsl?raw";
import staggeredShader from "../../../shaders/flow/navier-stokes/staggered.wgsl?raw";
import streamShader from "../../../shaders/flow/navier-stokes/stream.wgsl?raw";
import vorticityShader from "../../../shaders/flow/navier-stokes/vorticity.wgsl?raw";
import { type Arrays, defineKernel } from "../../backend/kernel.js";
import { BAND, magnitude, reductionShader, reductionThreads } from "../../kernels/reduce.js";
import { scratchRow } from "../../kernels/rows.js";
import { METRIC, RECORD, STAGGERED_SCALARS, type Staggered } from "./metrics.js";

const VELOCITY = { metrics: "in", u: "in", v: "in" } as const;
const COMMON = staggeredShader + derivativesShader;

/** The velocity along one row of cells, or along the row of corners below it. */
class Row {
  readonly perY: number;
  private readonly metrics: Float64Array;
  private readonly u: Float64Array;
  private readonly v: Float64Array;
  private readonly nx: number;
  private readonly walls: number;
  private readonly uRow: number;
  private readonly uBelow: number;
  private readonly vRow: number;
  private readonly vAbove: number;
  readonly gapY: number;

  constructor({ metrics, u, v }: Arrays<typeof VELOCITY>, { nx, ny, PERIODIC_X, PERIODIC_Y }: Staggered, j: number) {
    const [wallsX, wallsY] = [Number(!PERIODIC_X), Number(!PERIODIC_Y)];
    const centres = ny + 2 * wallsY;
    const [low, high] = [(j - 1 + wallsY + centres) % centres, (j + wallsY) % centres];
    this.metrics = metrics;
    this.u = u;
    this.v = v;
    this.nx = nx;
    this.walls = wallsX;
    this.uRow = high * (nx + wallsX);
    this.uBelow = low * (nx + wallsX);
    this.vRow = (j % (ny + wallsY)) * (nx + 2 * wallsX) + wallsX;
    this.vAbove = ((j + 1) % (ny + wallsY)) * (nx + 2 * wallsX) + wallsX;
    this.perY = metrics[RECORD * (nx + 2 + high) + METRIC.PER_CELL];
    this.gapY = metrics[RECORD * (nx + 2 + j) + METRIC.GAP];
  }

  perX(i: number): number {
    return this.metrics[RECORD * (i + this.walls) + METRIC.PER_CELL];
  }

  west(i: number): number {
    return this.u[this.uRow + (i < this.nx + this.walls ? i : 0)];
  }

  south(i: number): number {
    return this.v[this.vRow + i];
  }

  north(i: number): number {
    return this.v[this.vAbove + i];
  }

  /** The divergence of each cell, written from result[to] on. */
  divergences(result: Float64Array, to: number): void {
    const { metrics, u, v, nx, walls, uRow, vRow, vAbove, perY } = this;
    const last = walls > 0 ? uRow + nx : uRow;
    let west = u[uRow];
    let i = 0;
    let at = RECORD * walls + METRIC.PER_CELL;
    // Four cells a turn, for the reason in kernels/rows.ts.
    for (; i + 4 < nx; i += 4, at += 4 * RECORD) {
      const second = u[uRow + i + 1];
      const third = u[uRow + i + 2];
      const fourth = u[uRow + i + 3];
      const east = u[uRow + i + 4];
      const k = to + i;
      const low = vRow + i;
      const high = vAbove + i;
      result[k] = (second - west) * metrics[at] + (v[high] - v[low]) * perY;
      result[k + 1] = (third - second) * metrics[at + RECORD] + (v[high + 1] - v[low + 1]) * perY;
      result[k + 2] = (fourth - third) * metrics[at + 2 * RECORD] + (v[high + 2] - v[low + 2]) * perY;
      result[k + 3] = (east - fourth) * metrics[at + 3 * RECORD] + (v[high + 3] - v[low + 3]) * perY;
      west = east;
    }
    for (; i < nx; i++, at += RECORD) {
      const east = u[i + 1 < nx ? uRow + i + 1 : last];
      result[to + i] = (east - west) * metrics[at] + (v[vAbove + i] - v[vRow + i]) * perY;
      west = east;
    }
  }

  /** The distance between the centres on either side of node i. */
  gapX(i: number): number {
    return this.metrics[RECORD * i + METRIC.GAP];
  }

  vorticity(i: number): number {
    const node = i < this.nx + this.walls ? i : 0;
    const low = node + this.walls > 0 ? node - 1 : this.nx - 1;
    const shear = this.u[this.uRow + node] - this.u[this.uBelow + node];
    return (this.south(node) - this.south(low)) / this.gapX(i) - shear / this.gapY;
  }

  enstrophy(i: number): number {
    const omega = this.vorticity(i);
    return 0.5 * omega * omega * this.gapX(i) * this.gapY;
  }
}

/** result = ∇ · (u, v), on the cells. */
export const divergenceKernel = defineKernel({
  name: "divergence",
  fields: { ...VELOCITY, result: "out" },
  scalars: STAGGERED_SCALARS,
  shader: COMMON + divergenceShader,
  threads: ({ nx, ny }) => [nx, ny],
  cpu(fields, grid) {
    for (let j = 0; j < grid.ny; j++) new Row(fields, grid, j).divergences(fields.result, j * grid.nx);
  },
});

/** result = ∂v/∂x − ∂u/∂y, on all the corners of the cells. */
export const vorticityKernel = defineKernel({
  name: "vorticity",
  fields: { ...VELOCITY, result: "out" },
  scalars: STAGGERED_SCALARS,
  shader: COMMON + vorticityShader,
  threads: ({ nx, ny }) => [nx + 1, ny + 1],
  cpu(fields, grid) {
    for (let j = 0; j <= grid.ny; j++) {
      const row = new Row(fields, grid, j);
      for (let i = 0; i <= grid.nx; i++) fields.result[j * (grid.nx + 1) + i] = row.vorticity(i);
    }
  },
});

/** result = ψ on all the corners of the cells, with u = ∂ψ/∂y, v = −∂ψ/∂x, and 0 at the lower left. */
export const streamKernel = defineKernel({
  name: "stream-function",
  fields: { ...VELOCITY, result: "out" },
  scalars: STAGGERED_SCALARS,
  shader: staggeredShader + streamShader,
  threads: ({ nx }) => [nx + 1, 1],
  cpu(fields, grid) {
    const { result } = fields;
    const bottom = new Row(fields, grid, 0);
    result[0] = 0;
    for (let i = 0; i < grid.nx; i++) result[i + 1] = result[i] - bottom.south(i) / bottom.perX(i);
    for (let j = 0, k = 0; j < grid.ny; j++) {
      const row = new Row(fields, grid, j);
      for (let i = 0; i <= grid.nx; i++, k++) result[k + grid.nx + 1] = result[k] + row.west(i) / row.perY;
    }
  },
});

function motionRow(row: Row, partials: Float64Array, start: number, nx: number): void {
  for (let i = 0, to = start, west = Math.abs(row.west(0)); i < nx; i++, to += 4) {
    const east = Math.abs(row.west(i + 1));
    const south = Math.abs(row.south(i));
    const north = Math.abs(row.north(i));
    const perX = row.perX(i);
    const squares = west * west + east * east + south * south + north * north;
    partials[to] += squares / (4 * perX * row.perY);
    const alongX = magnitude(Math.max(west, east));
    const alongY = magnitude(Math.max(south, north));
    const cflRate = alongX * perX + alongY * row.perY;
    if (cflRate > partials[to + 2]) partials[to + 2] = cflRate;
    if (alongX > partials[to + 3]) partials[to + 3] = alongX;
    if (alongY > partials[to + 3]) partials[to + 3] = alongY;
    west = east;
  }
}

function enstrophyRow(row: Row, partials: Float64Array, start: number, { nx, PERIODIC_X }: Staggered): void {
  for (let i = 0; i < nx; i++) partials[start + 4 * i + 1] += row.enstrophy(i);
  if (!PERIODIC_X) partials[start + 4 * nx - 3] += row.enstrophy(nx);
}

/** The integrals of kinetic energy and of ω² / 2, the largest |u| / hx + |v| / hy, and the largest component. */
export const motionKernel = defineKernel({
  name: "motion",
  fields: { ...VELOCITY, partials: "out" },
  scalars: STAGGERED_SCALARS,
  shader: reductionShader(COMMON + motionShader),
  threads: reductionThreads,
  cpu(fields, grid) {
    const { partials } = fields;
    const { nx, ny } = grid;
    partials.fill(0, 0, 4 * nx * Math.ceil(ny / BAND));
    for (let j = 0; j < ny; j++) {
      const row = new Row(fields, grid, j);
      const start = 4 * nx * Math.floor(j / BAND);
      motionRow(row, partials, start, nx);
      enstrophyRow(row, partials, start, grid);
      if (j === ny - 1 && !grid.PERIODIC_Y) enstrophyRow(new Row(fields, grid, ny), partials, start, grid);
    }
  },
});

function continuityRow(row: Row, partials: Float64Array, start: number, nx: number): void {
  const divergences = scratchRow(nx);
  row.divergences(divergences, 0);
  for (let i = 0, to = start; i < nx; i++, to += 4) {
    const size = magnitude(divergences[i]);
    const scaled = size / Math.max(row.perX(i), row.perY);
    if (size > partials[to + 2]) partials[to + 2] = size;
    if (scaled > partials[to + 3]) partials[to + 3] = scaled;
  }
}

/** The largest |∇ · u|, and the largest times its cell's shorter side. */
export const continuityKernel = defineKernel({
  name: "continuity",
  fields: { ...VELOCITY, partials: "out" },
  scalars: STAGGERED_SCALARS,
  shader: reductionShader(COMMON + continuityShader),
  threads: reductionThreads,
  cpu(fields, grid) {
    const { nx, ny } = grid;
    fields.partials.fill(0, 0, 4 * nx * Math.ceil(ny / BAND));
    for (let j = 0; j < ny; j++)
      continuityRow(new Row(fields, grid, j), fields.partials, 4 * nx * Math.floor(j / BAND), nx);
  },
});
