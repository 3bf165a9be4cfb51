// The methods of the spectral equation. `classical` steps every mode, with no aliasing. `multilevel` has two savings:
//
// - Level 1 has every mode too, but fewer points. The products that it aliases lie well beyond the grid's highest wave,
//   so while the spectrum falls they are far smaller than the waves which the grid drops anyway.
// - Deeper levels step only the shells of wavenumber that hold energy, and end a cycle with one step of level 1. That
//   step feeds the frozen shells as the flow would, so their size tells when the level has become too small.
import type { Field, Shape } from "../../backend/kernel.js";
import { runAll } from "../../backend/workspace.js";
import type { Norms, Reading } from "../../kernels/reductions.js";
import type { Context } from "../../stepping/equation.js";
import type { Method, Plan, Situation } from "../../stepping/method.js";
import { levelsBelow } from "./basis.js";
import type { Level } from "./level.js";
import { beyond, type SpectralAssessment, spectrumWeights } from "./measures.js";
import type { SpectralProblem } from "./problem.js";
import type { Sources } from "./sources.js";
import type { Store } from "./store.js";

/** Aliasing is allowed up to this truncation, and a cycle that ends at five times as much is taken back. */
const STEEP = 2e-4;
/** The default of `multilevel.tolerance`, and the rms that the frozen shells may then have, by bytes a value. */
const TOLERANCE = 0.25;
const NEGLIGIBLE = { 4: 4e-7, 8: 1e-10 };
/** The longest cycle, in steps. */
const LONGEST = 40;
/** The truncation from which a flow counts as under-resolved. */
const UNRESOLVED = 1e-3;
const UNRESOLVED_NOTICE =
  `The flow is under-resolved: its shortest waves show an error of over ${100 * UNRESOLVED}% of the largest ` +
  "value. Use more cells or more viscosity, or let --accuracy choose the grid.";
/**
 * Burgers conserves no energy, so a front that the grid misses would blow up. Its shortest waves are then damped, at
 * this many times the CFL rate. Under the second number's truncation, the damping fades as its square.
 */
const [DAMPING, SHOCKED] = [2, 4e-3];

/** What the methods need of the equation. */
export interface Levels {
  readonly context: Context;
  readonly problem: SpectralProblem;
  readonly store: Store;
  readonly sources: Sources;
  readonly finest: Level;
  /** A level of the waves up to some number, on fewer points. */
  coarsen(cells: Shape, waves: number[]): Level;
  /** Sets the step that the levels take, and the damping of the shortest waves. */
  prepare(dt: number, damping: number): void;
  /** Brings the values at the points up to date with the modes. */
  publish(): void;
  assess(reading: Reading): SpectralAssessment;
}

interface ShellPlan extends Plan {
  readonly damping: number;
  /** The magnitudes that the frozen shells are measured against. */
  readonly scales: readonly number[];
}

interface Memory {
  /** The deepest level that the next cycles may take; 0 is the finest. */
  depth: number;
  /** Readings in a row that have allowed it. Negative after a cycle was taken back, and `depth` then stays. */
  calm: number;
}

interface Coarse {
  readonly level: Level;
  /** The mean square of the shells outside it, in two parts, each with its weights. */
  readonly outside: readonly { readonly norms: Norms; readonly weights: Field; readonly values: Float64Array }[];
}

export class Shells implements Method<ShellPlan, Memory> {
  readonly format = "shells 1";
  memory: Memory = { depth: 1, calm: 0 };
  private readonly coarse: readonly Coarse[];
  private readonly limit: number;

  constructor(private readonly equation: Levels) {
    const { finest, store, sources, context } = equation;
    const { space, reductions, case: input } = context;
    const strictness = TOLERANCE / (input.multilevel?.tolerance ?? TOLERANCE);
    // A forcing that varies could reach a frozen shell and leave it again, unseen.
    const sizes =
      input.method === "multilevel"
        ? levelsBelow(finest.basis, strictness).slice(0, sources.varies ? 1 : undefined)
        : [];
    this.limit = NEGLIGIBLE[space.backend.precision] / strictness;
    this.coarse = sizes.slice(0, input.multilevel?.depth).map(({ cells, waves }, d) => ({
      level: equation.coarsen(cells, waves),
      outside: (d === 0 ? [] : beyond(waves)).map((along, k) => {
        const values = spectrumWeights(finest.basis, () => 1, ...along);
        const weights = space.table(values);
        return { values, weights, norms: reductions.norms(`outside level ${d + 1} ${k}`, store.state, { weights }) };
      }),
    }));
  }

  plan({ available, batch, assessment }: Situation): ShellPlan {
    const { scales, truncation, cflRate } = assessment as SpectralAssessment;
    const depth = truncation > STEEP ? 0 : Math.min(this.memory.depth, this.coarse.length);
    const damping = this.equation.problem.isIncompressible
      ? 0
      : DAMPING * cflRate * Math.min(1, (truncation / SHOCKED) ** 2);
    const shareOf = (d: number): number => this.levelAt(d).basis.count / this.levelAt(0).basis.count;
    const longer = Math.min(LONGEST, Math.round(batch / Math.sqrt(shareOf(depth))), batch + 3 * this.memory.calm);
    const length = Math.min(available, depth > 1 ? Math.max(batch, longer) : batch);
    const steps = new Array<number>(depth + 1).fill(0);
    steps[depth] += length - 1;
    steps[Math.min(1, depth)] += 1;
    return {
      length,
      depth,
      steps,
      work: steps.reduce((sum, count, d) => sum + count * shareOf(d), 0),
      damping,
      scales,
    };
  }

  async run({ length, depth, damping, scales }: ShellPlan, time: number, dt: number): Promise<void> {
    const { equation } = this;
    const { backend } = equation.context.space;
    equation.prepare(dt, damping);
    for (let k = 0, last: Level | undefined; k < length; k++) {
      const level = this.levelAt(k < length - 1 ? depth : Math.min(1, depth));
      if (level !== last) level.load.run();
      level.step(time + k * dt, dt);
      last = level;
      await backend.pace();
    }
    equation.publish();
    this.measureOutside(scales);
  }

  accepts({ depth }: ShellPlan, _dt: number, reading: Reading): boolean {
    return (
      depth === 0 ||
      (this.outside(depth, reading) <= this.limit && this.equation.assess(reading).truncation <= 5 * STEEP)
    );
  }

  learn(_plan: ShellPlan, _dt: number, reading: Reading): void {
    const { memory, equation } = this;
    const { truncation } = equation.assess(reading);
    if (truncation > UNRESOLVED) equation.context.notify(UNRESOLVED_NOTICE);
    // Readings come two cycles late, so it stays a level above the deepest that would do.
    const holds = (_: Coarse, d: number): boolean => this.outside(d + 1, reading) <= this.limit;
    const depth = memory.calm < 0 ? memory.depth : Math.max(1, this.coarse.findLastIndex(holds));
    this.memory = { depth, calm: depth === memory.depth ? memory.calm + 1 : 0 };
  }

  commit(): void {}

  reject(cycle?: { readonly plan: Plan }): void {
    this.memory = { depth: cycle?.plan.depth === 1 ? 0 : 1, calm: cycle ? -2 : 0 };
  }

  rebuild(): void {}

  private levelAt(depth: number): Level {
    return this.coarse[depth - 1]?.level ?? this.equation.finest;
  }

  private measureOutside(scales: readonly number[]): void {
    const { backend } = this.equation.context.space;
    const columns = this.equation.store.state.shape[0];
    // What has only just been stirred from nothing counts in full.
    const factors = scales.map((scale) => 1 / Math.max(scale || 1e-9, 1e-15) ** 2);
    for (const { outside } of this.coarse) {
      for (const { values, weights } of outside) {
        backend.write(
          weights,
          values.map((value, k) => (k < columns ? value * factors[k % factors.length] : value)),
        );
      }
      runAll(outside.map(({ norms }) => norms));
    }
  }

  /** The rms of the shells outside a level, relative to their variables. */
  private outside(depth: number, reading: Reading): number {
    return Math.sqrt(this.coarse[depth - 1].outside.reduce((sum, { norms }) => sum + norms.of(reading).squares, 0));
  }
}
