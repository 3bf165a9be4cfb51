import operandsShader from "../../shaders/banded/operands.wgsl?raw";
import singleShader from "../../shaders/banded/single.wgsl?raw";
import tileShader from "../../shaders/banded/tile.wgsl?raw";
import { defineKernel, type Scalars } from "../backend/kernel.js";

/** The most values of one field that a tile may hold: with padding, they fill 32 KiB of workgroup memory. */
const CAPACITY = 7944;

// The blocks in a node's record of factors. With L, D and U its row when it is eliminated, these are
// U(left) D⁻¹, L(right) D⁻¹, D⁻¹, D⁻¹ L and D⁻¹ U. The shader has the same constants.
export const TO_LEFT = 0;
export const TO_RIGHT = 1;
export const DIAGONAL = 2;
export const LOWER = 3;
export const UPPER = 4;
export const BLOCKS = 5;

/**
 * Cyclic reduction within tiles of `span` nodes by `wide` lines. A node is a block of `size` unknowns, and a line is a
 * ring of nodes; slot `hole` of a line, if it has one, holds no unknown.
 *
 * Every pass eliminates a tile's inner nodes. Without `finish`, it leaves in `edges` what reaches the tile's two ends:
 * the right-hand side of a ring with one node a tile, in two halves. With `finish`, it takes that ring's solution from
 * `edges`, or solves for the only node left, and substitutes back. A pass over `edges` adds their second half, which
 * lies `carry` further on.
 */
export const tileKernel = defineKernel({
  name: "cyclic reduction",
  fields: {
    factors: "in",
    u: "inout",
    v: "inout?",
    sumU: "inout?",
    sumV: "inout?",
    edgesU: "inout?",
    edgesV: "inout?",
  },
  scalars: {
    nodes: "i32",
    lines: "i32",
    step: "i32",
    pitch: "i32",
    hole: "i32",
    carry: "i32",
    span: "i32",
    nodeStride: "i32",
    lineStride: "i32",
    finish: "i32",
    size: "const",
    wide: "const",
    room: "const",
  },
  shader: operandsShader + singleShader + tileShader,
  lanes: 128,
  threads: ({ nodes, span, lines, wide }) => [Math.ceil(nodes / span) * Math.ceil(lines / wide), 1],
  traffic: ({ nodes, lines, size, finish, lineStride }, { v, sumU }) => {
    const values = lines * size * (v ? 2 : 1) * (1 + finish * (sumU ? 2 : 1));
    return nodes * (values + (lineStride ? lines : 1) * size * size * (finish ? BLOCKS : 2));
  },
  cpu({ factors, u, v, sumU, sumV, edgesU, edgesV }, plan) {
    for (let line = 0; line < plan.lines; line++) {
      for (let tile = 0; tile * plan.span < plan.nodes; tile++) {
        solveTile(factors, u, sumU, edgesU, plan, line, tile);
        if (v.length > 0) solveTile(factors, v, sumV, edgesV, plan, line, tile);
      }
    }
  },
});

export type TilePlan = Scalars<typeof tileKernel.scalars>;
type Values = Float64Array;

/** The twin of workgroup memory. */
const cells = new Float64Array(CAPACITY + 2);
/** A spare node, past any tile. */
const SPARE = CAPACITY;

/** The node at `to` gains `sign` times a block of factors times the node at `from`. */
function apply(factors: Values, size: number, to: number, sign: number, block: number, from: number): void {
  for (let row = 0; row < size; row++) {
    for (let k = 0; k < size; k++) cells[to + row] += sign * factors[block + row * size + k] * cells[from + k];
  }
}

function applyInverse(factors: Values, size: number, node: number, record: number): void {
  for (let k = 0; k < size; k++) {
    cells[SPARE + k] = cells[node + k];
    cells[node + k] = 0;
  }
  apply(factors, size, node, 1, record + DIAGONAL * size * size, SPARE);
}

function solveTile(
  factors: Values,
  x: Values,
  sum: Values,
  edges: Values,
  plan: TilePlan,
  line: number,
  tile: number,
): void {
  const { nodes, lines, step, pitch, hole, carry, span, nodeStride, lineStride, finish, size } = plan;
  const base = tile * span;
  const count = Math.min(span, nodes - base);
  const end = count * size;
  const area = size * size;
  const records = line * lineStride + base * nodeStride;

  cells.fill(0, 0, end + size);
  for (let cell = 0, slot = base * size; cell < end; cell++, slot++) {
    const at = line * pitch + (slot - Number(slot > hole)) * step;
    if (slot !== hole) cells[cell] = x[at] + (carry > 0 ? x[at + carry] : 0);
  }
  let stride = 1;
  for (; stride < count; stride *= 2) {
    for (let i = stride; i < count; i += 2 * stride) {
      const record = records + i * nodeStride;
      apply(factors, size, (i - stride) * size, -1, record + TO_LEFT * area, i * size);
      apply(factors, size, Math.min(i + stride, count) * size, -1, record + TO_RIGHT * area, i * size);
    }
  }

  const tiles = Math.ceil(nodes / span);
  const left = (line * tiles + tile) * size;
  const right = (line * tiles + ((tile + 1) % tiles)) * size;
  for (let k = 0; k < size; k++) {
    if (tiles === 1) cells[k] += cells[end + k];
    else if (finish) [cells[k], cells[end + k]] = [edges[left + k], edges[right + k]];
    else [edges[left + k], edges[lines * tiles * size + right + k]] = [cells[k], cells[end + k]];
  }
  if (!finish) return;
  if (tiles === 1) {
    applyInverse(factors, size, 0, records);
    cells.copyWithin(end, 0, size);
  }

  for (stride >>= 1; stride > 0; stride >>= 1) {
    for (let i = stride; i < count; i += 2 * stride) {
      const record = records + i * nodeStride;
      applyInverse(factors, size, i * size, record);
      apply(factors, size, i * size, -1, record + LOWER * area, (i - stride) * size);
      apply(factors, size, i * size, -1, record + UPPER * area, Math.min(i + stride, count) * size);
    }
  }
  for (let cell = 0, slot = base * size; cell < end; cell++, slot++) {
    if (slot === hole) continue;
    const at = line * pitch + (slot - Number(slot > hole)) * step;
    if (sum.length > 0) sum[at] += cells[cell];
    else x[at] = cells[cell];
  }
}
