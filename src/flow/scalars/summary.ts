// What a reading says of one scalar on the finest grid.
import type { Operation } from "../../backend/kernel.js";
import { runAll } from "../../backend/workspace.js";
import type { Norms, Reading, Reduction } from "../../kernels/reductions.js";
import { SparseMap } from "../../kernels/sparse.js";
import type { Context } from "../../stepping/equation.js";
import type { Forcing } from "../forcing.js";
import type { Balance } from "./balance.js";
import { summaryKernel } from "./kernels/stage.js";

/** The cells in bodies that one thread adds up. */
const CHUNK = 256;

export interface Figures {
  /** Over the cells that it lives in. */
  readonly total: number;
  readonly mean: number;
  /** Its highest value less its lowest. */
  readonly range: number;
  /** The mean height of its zigzags from cell to cell. */
  readonly zigzag: number;
  /** The largest magnitude of its source. */
  readonly source: number;
}

export class Summary {
  private readonly whole: Reduction<"amount" | "zigzag" | "above" | "below">;
  private readonly source: Norms | undefined;
  /** The amount in the cells that bodies take. */
  private readonly taken: Norms | undefined;
  private readonly gather: Operation[] = [];
  private readonly area: number;

  constructor(
    { space, reductions, grid }: Context,
    { scalar: { name }, table, values: c, cells, solids }: Balance,
    private readonly forcing: Forcing,
  ) {
    const totals = { sums: ["amount", "zigzag"], maxima: ["above", "below"] } as const;
    this.whole = reductions.add(`scalar ${name}`, totals, summaryKernel, { table, c }, cells);
    this.source = forcing.forcing && reductions.norms(`source of ${name}`, forcing.forcing);
    this.source?.run();

    const map = new SparseMap();
    let [count, takenArea] = [0, 0];
    for (const [cell, part] of solids?.taken.entries() ?? []) {
      if (part < 0) continue;
      const area = grid.x.widths[cell % cells.nx] * grid.y.widths[Math.floor(cell / cells.nx)];
      if (count++ % CHUNK === 0) map.row(Math.floor(count / CHUNK));
      map.add(cell, area);
      takenArea += area;
    }
    this.area = grid.x.length * grid.y.length - takenArea;
    if (count === 0) return;
    const chunks = space.field([Math.ceil(count / CHUNK), 1]);
    this.gather = map.bind(space, { x: c, y: chunks });
    this.taken = reductions.norms(`${name} in bodies`, chunks);
  }

  measure(time: number): void {
    this.whole.run();
    runAll(this.gather);
    this.taken?.run();
    if (!this.forcing.varies) return;
    this.forcing.updateForcing(time);
    this.source?.run();
  }

  of(reading: Reading): Figures {
    const { amount, zigzag, above, below } = this.whole.of(reading);
    const total = amount - (this.taken?.of(reading).sum ?? 0);
    const source = this.source?.of(reading).largest ?? 0;
    return { total, mean: total / this.area, range: above + below, zigzag: zigzag / this.area, source };
  }
}
