import type { Operation } from "../backend/kernel.js";
import { runAll, type Workspace } from "../backend/workspace.js";
import { addProduct, invertBlock, multiplyBlock } from "./blocks.js";
import { type Algorithm, type Bands, columnOf, type Lines, type Operands } from "./layout.js";
import type { WholeLines } from "./pair.js";
import { FactorTable } from "./table.js";
import { BLOCKS, DIAGONAL, LOWER, type TilePlan, TO_LEFT, TO_RIGHT, tileKernel, UPPER } from "./tiles.js";

/** Values in a tile that is only part of a line. */
const TILE = 1024;
/** Lines along y in a tile, so that each of its rows is 64 contiguous bytes. */
const COLUMNS = 16;
const FEWEST_COLUMNS = 4;
const MOST_LINES = 64;

type Ring = Omit<TilePlan, "span" | "wide" | "room" | "finish">;

/** Cells of workgroup memory for a tile of `values`, with the gap after every 32. Few sizes keep the variants few. */
function roomFor(values: number): number | undefined {
  return [1188, 2048, 4096, 8192].find((room) => values + ((values - 1) >> 5) <= room);
}

/**
 * Whole lines in a tile if they fit, so that their data is read once, and then as many as fill a small one. Along y
 * that may take fewer columns than a full row of memory: neighbouring workgroups then share its cache lines.
 */
function tilingOf({ nodes, lines, step, size }: Ring, cells: number): Pick<TilePlan, "span" | "wide" | "room"> {
  const whole = (nodes + 1) * size;
  const fits = (wide: number, most = cells): boolean => (roomFor(wide * whole) ?? Number.POSITIVE_INFINITY) <= most;
  let wide = 1;
  while (wide < Math.min(lines, MOST_LINES) && ((step > 1 && wide < COLUMNS) || fits(2 * wide, 2048))) wide *= 2;
  // Narrow tiles in half of the memory let more workgroups run at once.
  const choices = [wide, wide / 2, wide / 4].filter((each) => each === wide || each >= FEWEST_COLUMNS);
  const chosen =
    choices.find((each) => each >= COLUMNS / 2 && fits(each, cells / 2)) ?? choices.find((each) => fits(each));
  const span = chosen ? nodes : TILE / (wide * size);
  return { span, wide: chosen ?? wide, room: roomFor((span + 1) * size * (chosen ?? wide)) as number };
}

/**
 * Cyclic reduction, factorised beforehand. A pentadiagonal matrix is taken as tridiagonal in blocks of two unknowns,
 * and every line as a ring: one that is not periodic has zeros at the joint. A line that fits in workgroup memory takes
 * one dispatch. A longer one is reduced to a node a tile, solved in the same way, and finished: two more dispatches.
 */
export class CyclicReduction implements Algorithm {
  /** Set if the solve can share its dispatch with another. */
  readonly wholeLines: WholeLines | undefined;
  private readonly ring: Ring;
  private readonly factors: FactorTable;
  private readonly passes: Operation[];

  constructor(
    private readonly space: Workspace,
    private readonly layout: Lines,
    operands: Operands,
  ) {
    const { n, lines, step, pitch, reach: size, periodic, shared } = layout;
    const nodes = Math.ceil(n / size);
    const record = BLOCKS * size * size;
    // An odd ring of blocks has one node of a single unknown, and its neighbours reach across it. That is harmless
    // for node 1, which goes first and couples them anyway.
    const hole = periodic && n % size > 0 ? Math.min(n, 3) : n;
    const interleaved = step > 1 && !shared;
    const nodeStride = interleaved ? record * lines : record;
    const lineStride = shared ? 0 : interleaved ? record : record * nodes;
    this.ring = { nodes, lines, step, pitch, hole, carry: 0, nodeStride, lineStride, size };
    this.factors = new FactorTable(space, layout, record * nodes);
    this.passes = this.plan(this.ring, operands);
    const fields = { factors: this.factors.field, u: operands.u, sumU: operands.sumU };
    const isSimple = this.passes.length === 1 && !operands.v;
    this.wholeLines = isSimple ? { fields, plan: this.passes[0].scalars as TilePlan } : undefined;
  }

  factorise(bands: Bands): void {
    const table = this.factors.blank();
    for (let line = 0; line < this.factors.matrices; line++) {
      this.scatter(bands, line, table);
      this.eliminate(table, line * this.ring.lineStride);
    }
    this.factors.upload(table);
  }

  run(): void {
    runAll(this.passes);
  }

  private plan(ring: Ring, operands: Operands): Operation[] {
    const { space } = this;
    const factors = this.factors.field;
    const cells = space.backend.limits.workgroupBytes / 4;
    const tiling = tilingOf(ring, operands.v ? cells / 2 : cells);
    if (operands.v && tiling.span < ring.nodes && tilingOf(ring, cells).span === ring.nodes) {
      const { u, v, sumU, sumV } = operands;
      return [...this.plan(ring, { u, sumU }), ...this.plan(ring, { u: v, sumU: sumV })];
    }
    const nodes = Math.ceil(ring.nodes / tiling.span);
    if (nodes === 1) return [space.bind(tileKernel, { factors, ...operands }, { ...ring, ...tiling, finish: 1 })];

    const pitch = nodes * ring.size;
    const edgesU = space.field([pitch, 2 * ring.lines]);
    const edgesV = operands.v && space.field(edgesU.shape);
    const pass = (finish: number): Operation =>
      space.bind(tileKernel, { factors, ...operands, edgesU, edgesV }, { ...ring, ...tiling, finish });
    const place = { step: 1, pitch, hole: pitch, carry: pitch * ring.lines, nodeStride: ring.nodeStride * tiling.span };
    return [pass(0), ...this.plan({ ...ring, ...place, nodes }, { u: edgesU, v: edgesV }), pass(1)];
  }

  /** Sorts a line's entries into blocks. Those that reach across node 1 wait in node 0's unused blocks. */
  private scatter(bands: Bands, line: number, table: Float64Array): void {
    const { layout } = this;
    const { n } = layout;
    const { nodes, hole, size, nodeStride, lineStride } = this.ring;
    const first = line * lineStride;
    const shift = size - 1;
    for (let k = 0; k <= 2 * size; k++) {
      const band = bands[k];
      const from = line * n;
      for (let i = 0; i < n; i++) {
        const j = columnOf(layout, i, k);
        if (j < 0) continue;
        const row = i < hole ? i : i + 1;
        const column = j < hole ? j : j + 1;
        const turns = Math.sign(i + k - size - j);
        const distance = nodes === 1 ? 0 : (column >> shift) + turns * nodes - (row >> shift);
        const across = distance > 1 || distance < -1;
        const near = distance === 0 ? DIAGONAL : distance < 0 ? LOWER : UPPER;
        const block = across ? (distance > 0 ? TO_RIGHT : TO_LEFT) : near;
        const record = first + (across ? 0 : (row >> shift) * nodeStride);
        table[record + (block * size + (row & shift)) * size + (column & shift)] += band[from + i];
      }
    }
    if (hole < nodes * size) table[first + (hole >> 1) * nodeStride + 4 * DIAGONAL + 3] = 1;
  }

  private eliminate(table: Float64Array, first: number): void {
    const { nodes, size, nodeStride } = this.ring;
    const area = size * size;
    const diagonal = DIAGONAL * area;
    const lower = LOWER * area;
    const upper = UPPER * area;
    for (let stride = 1; stride < nodes; stride *= 2) {
      for (let i = stride; i < nodes; i += 2 * stride) {
        const node = first + i * nodeStride;
        const left = node - stride * nodeStride;
        const right = i + stride < nodes ? node + stride * nodeStride : first;
        const toLeft = node + TO_LEFT * area;
        const toRight = node + TO_RIGHT * area;
        invertBlock(table, node + diagonal, size, size);
        addProduct(table, size, toLeft, 1, left + upper, node + diagonal);
        addProduct(table, size, toRight, 1, right + lower, node + diagonal);
        for (let k = 0; k < area; k++) {
          table[left + upper + k] = i === 1 ? table[first + TO_RIGHT * area + k] : 0;
          table[right + lower + k] = i === 1 ? table[first + TO_LEFT * area + k] : 0;
        }
        addProduct(table, size, left + diagonal, -1, toLeft, node + lower);
        addProduct(table, size, left + upper, -1, toLeft, node + upper);
        addProduct(table, size, right + lower, -1, toRight, node + lower);
        addProduct(table, size, right + diagonal, -1, toRight, node + upper);
        multiplyBlock(table, size, node + lower, node + diagonal);
        multiplyBlock(table, size, node + upper, node + diagonal);
      }
    }
    for (let k = first; k < first + area; k++) table[k + diagonal] += table[k + lower] + table[k + upper];
    invertBlock(table, first + diagonal, size, size);
  }
}
