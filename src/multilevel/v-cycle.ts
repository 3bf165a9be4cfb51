import { runAll } from "../backend/workspace.js";
import { DEFAULT_EPSILON } from "../case/resolved.js";
import { prolongation, restriction } from "../hierarchy/transfers.js";
import type { Reading } from "../kernels/reductions.js";
import { march } from "../stepping/classical.js";
import type { Context, NestedEquation } from "../stepping/equation.js";
import { BATCH, finePlan, type Method, type Plan, type Situation } from "../stepping/method.js";
import { Estimator } from "./estimate.js";
import { Hierarchy } from "./hierarchy.js";

/** The most V-cycles in a series. */
const LONGEST_SERIES = 32;
/** A series in which τ drifts this many times more than (1.35) allows is taken back. */
const FAULT = 10;

interface SeriesPlan extends Plan {
  /** n_V; 0 for steps on the finest grid alone. */
  readonly cycles: number;
  readonly analysed: number;
  readonly compared: number;
}

interface SeriesMemory {
  analysed: number;
  /** p_V, and by level the time τ(t₀) that a series may last. */
  depth: number;
  freezing: number[];
}

/**
 * The algorithm of Calgaro 1996, part I, table 1.1: series of V-cycles, each with one step of the same length on every
 * level on the way down and up. The interaction terms are frozen for a series. The depth follows 1.5.2.1, and the length
 * of a series (1.35); both are tested at its end, not after each V-cycle, since no step waits for a norm.
 */
export class VCycle implements Method<SeriesPlan, SeriesMemory> {
  readonly format = "v-cycle 1";
  memory: SeriesMemory = { analysed: 0, depth: 0, freezing: [] };
  private readonly hierarchy: Hierarchy;
  private readonly estimator: Estimator;
  private readonly epsilon: number;

  constructor(context: Context, fine: NestedEquation, deepest: number) {
    this.epsilon = context.case.multilevel?.epsilon ?? DEFAULT_EPSILON;
    this.hierarchy = new Hierarchy(context.space, fine, deepest, {
      restrict: restriction(4),
      prolong: prolongation(4),
    });
    // As in the hierarchical basis, the small scales z are what linear interpolation misses.
    this.estimator = new Estimator(context, this.hierarchy, prolongation(2));
  }

  plan({ dt, available }: Situation): SeriesPlan {
    const { analysed, freezing } = this.memory;
    const depth = Math.min(this.memory.depth, analysed, freezing.length);
    const allowed = depth > 0 ? Math.min(available, freezing[depth - 1] / dt - 1) : 0;
    const cycles = Math.min(LONGEST_SERIES, Math.floor(allowed / (2 * depth))) || 0;
    const levels = Math.min(this.hierarchy.levels.length, depth + 1);
    const watch = { analysed: levels, compared: Math.min(levels, analysed) };
    if (cycles < 1) return { ...finePlan(Math.min(BATCH, available)), ...watch, cycles: 0 };
    const steps = Array.from({ length: depth + 1 }, (_, d) => (d === 0 || d === depth ? cycles : 2 * cycles));
    return { length: 2 * depth * cycles, depth, steps, ...watch, cycles };
  }

  async run({ length, depth, cycles, analysed }: SeriesPlan, time: number, dt: number): Promise<void> {
    const { hierarchy } = this;
    const { backend } = hierarchy.space;
    if (cycles === 0) await march(backend, hierarchy.fine, time, dt, length);
    for (let taken = 0; taken < 2 * depth * cycles; ) {
      for (let d = 1; d <= depth; d++) {
        runAll(hierarchy.levels[d - 1].restrictState);
        runAll(hierarchy.levels[d - 1].keep);
        hierarchy.equationAt(d).step(time + taken++ * dt, dt);
      }
      for (let d = depth; d > 0; d--) {
        hierarchy.correct(d);
        if (d === 1) hierarchy.fine.nesting.impose(time + taken * dt);
        hierarchy.equationAt(d - 1).step(time + taken++ * dt, dt);
      }
      await backend.pace();
    }
    this.estimator.refreeze(time + length * dt, analysed, true);
  }

  accepts({ depth, length }: SeriesPlan, dt: number, reading: Reading): boolean {
    return depth === 0 || this.estimator.drift[depth - 1].of(reading)[0] * length * dt <= FAULT * this.epsilon;
  }

  learn({ length, analysed, compared }: SeriesPlan, dt: number, reading: Reading): void {
    const { drift, unrepresented } = this.estimator;
    // Three nodes in four carry a z, and those of level d + 1 stay frozen for 2 (depth − d) steps.
    const rates = unrepresented.slice(0, analysed).map((norm) => norm.of(reading)[0] * Math.sqrt(4 / 3));
    const allows = (depth: number): boolean =>
      rates.slice(0, depth).every((rate, d) => 2 * (depth - d) * dt * rate < this.epsilon);
    this.memory.depth = [...rates.map((_, d) => allows(d + 1)), false].indexOf(false);
    this.memory.freezing = drift.slice(0, compared).map((norm) => {
      const longest = 2 * drift.length * LONGEST_SERIES * dt;
      return Math.min(longest, Math.sqrt((this.epsilon * length * dt) / norm.of(reading)[0]));
    });
  }

  commit({ analysed }: SeriesPlan): void {
    this.memory.analysed = analysed;
  }

  reject(): void {
    this.memory = { analysed: 0, depth: 0, freezing: [] };
  }

  rebuild(time: number): void {
    this.estimator.refreeze(time, this.memory.analysed);
  }
}
