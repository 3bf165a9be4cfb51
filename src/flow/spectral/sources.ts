import type { Operation } from "../../backend/kernel.js";
import { runAll } from "../../backend/workspace.js";
import { bindProgram } from "../../case/expression/kernel.js";
import { Program } from "../../case/expression/program.js";
import { dependsOn, isZero } from "../../case/expression/tree.js";
import type { Layout } from "../../grid/grid.js";
import { fill } from "../../kernels/pointwise.js";
import type { Norms, Reading } from "../../kernels/reductions.js";
import type { Context } from "../../stepping/equation.js";
import { tabulate } from "../../stepping/tabulate.js";
import type { Basis } from "./basis.js";
import { copyBlock } from "./kernels/points.js";
import type { Layer } from "./problem.js";
import type { Store } from "./store.js";

/** Keeps the modes of the forcing and of the scalars' sources in `store.force`. */
export class Sources {
  readonly varies: boolean;
  private readonly programs: ((time: number) => void)[] = [];
  private readonly operations: { run(): void }[] = [];
  private readonly norms: (Norms | undefined)[];
  private time = Number.NaN;

  constructor({ space, reductions }: Context, layers: readonly Layer[], layout: Layout, basis: Basis, store: Store) {
    const { count } = basis;
    const packing: Operation[] = [];
    this.norms = layers.map(({ name, source: { key, expression } }, l) => {
      if (isZero(expression)) return undefined;
      const source = space.field(layout.shape);
      space.backend.write(source, tabulate(key, expression, layout));
      if (dependsOn(expression, "t")) {
        this.programs.push(bindProgram(space, new Program(expression, layout.x.points, layout.y.points), source));
      }
      packing.push(copyBlock(space, source, store.values, { width: count, to: l * count }));
      return reductions.norms(`forcing ${name}`, source);
    });
    this.varies = this.programs.length > 0;
    if (!store.force) return;
    this.operations = [fill(space, store.values, 0), ...packing, basis.forward(store.values, store.force)];
    runAll(this.operations);
    for (const norms of this.norms) norms?.run();
  }

  update(time: number): void {
    if (!this.varies || time === this.time) return;
    this.time = time;
    for (const program of this.programs) program(time);
    runAll(this.operations);
  }

  measure(time: number): void {
    if (!this.varies) return;
    this.update(time);
    for (const norms of this.norms) norms?.run();
  }

  /** The largest magnitude of each layer's source. */
  largest(reading: Reading): number[] {
    return this.norms.map((norms) => norms?.of(reading).largest ?? 0);
  }
}
