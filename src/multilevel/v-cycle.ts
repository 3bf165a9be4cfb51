import type { Field, Operation } from "../backend/kernel.js";
import { runAll } from "../backend/workspace.js";
import { DEFAULT_EPSILON } from "../case/resolved.js";
import type { Line } from "../grid/axis.js";
import { prolongation, restriction } from "../hierarchy/transfers.js";
import type { Norms, Reading } from "../kernels/reductions.js";
import { march } from "../stepping/classical.js";
import type { Context, NestedEquation, Variable } from "../stepping/equation.js";
import { finePlan, type Method, type Plan, type Situation } from "../stepping/method.js";
import { asVariables, Hierarchy } from "./hierarchy.js";

/** The most V-cycles in a series. */
const LONGEST_SERIES = 32;
/** A series in which τ drifts this many times more than (1.35) allows is taken back. */
const FAULT = 10;
/** Points this many cells from a wall count in full in the norms. */
const WALL_CELLS = 4;

/** Weights for a mean, faded out towards walls: the stencils' errors are largest there, but the wall holds them. */
function fadedWeights({ axis, weights }: Line): number[] {
  const fade = (i: number): number => Math.min(1, Math.min(i, weights.length - 1 - i) / WALL_CELLS) ** 2;
  return Array.from(weights, (weight, i) => (weight / axis.length) * (axis.periodic ? 1 : fade(i)));
}

/** The norms of a set of variables, or of their difference from other fields. */
function normsOf({ space, reductions }: Context, title: string, x: readonly Variable[], y?: readonly Field[]): Norms[] {
  return x.map(({ name, field, layout }, k) => {
    const weights = space.table([...fadedWeights(layout.x), ...fadedWeights(layout.y)]);
    return reductions.norms(`${title} ${name}`, field, { y: y?.[k], weights });
  });
}

const rmsOf = (parts: readonly Norms[], reading: Reading): number =>
  Math.sqrt(parts.reduce((sum, part) => sum + part.of(reading).squares, 0));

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
  /** By level: the change of τ over a series, and the rate of the small scales z, which `removeLarge` leaves. */
  private readonly levels: { drift: Norms[]; small: Norms[]; removeLarge: Operation[] }[];
  private readonly epsilon: number;

  constructor(context: Context, fine: NestedEquation, deepest: number) {
    this.epsilon = context.case.multilevel?.epsilon ?? DEFAULT_EPSILON;
    this.hierarchy = new Hierarchy(context.space, fine, deepest, {
      restrict: restriction(4),
      prolong: prolongation(4),
    });
    const { hierarchy } = this;
    this.levels = hierarchy.levels.map(({ equation, fineRate }, d) => ({
      drift: normsOf(context, "drift", asVariables(equation), equation.nesting.frozen),
      small: normsOf(context, "unrepresented", hierarchy.rateAt(d)),
      // As in the hierarchical basis, z is what linear interpolation misses.
      removeLarge: hierarchy.transfer(prolongation(2), fineRate, hierarchy.rateAt(d), -1),
    }));
  }

  plan({ dt, available, batch }: Situation): SeriesPlan {
    const { analysed, freezing } = this.memory;
    const depth = Math.min(this.memory.depth, analysed, freezing.length);
    const allowed = depth > 0 ? Math.min(available, freezing[depth - 1] / dt - 1) : 0;
    const cycles = Math.min(LONGEST_SERIES, Math.floor(allowed / (2 * depth))) || 0;
    const levels = Math.min(this.hierarchy.levels.length, depth + 1);
    const watch = { analysed: levels, compared: Math.min(levels, analysed) };
    if (cycles < 1) return { ...finePlan(Math.min(batch, available)), ...watch, cycles: 0 };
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
    hierarchy.restrict(time + length * dt, analysed);
    for (const [d, { drift, small, removeLarge }] of this.levels.slice(0, analysed).entries()) {
      hierarchy.computeTau(d + 1, time + length * dt);
      runAll(drift);
      hierarchy.freeze(d + 1);
      runAll([...removeLarge, ...small]);
    }
  }

  accepts({ depth, length }: SeriesPlan, dt: number, reading: Reading): boolean {
    return depth === 0 || rmsOf(this.levels[depth - 1].drift, reading) * length * dt <= FAULT * this.epsilon;
  }

  learn({ length, analysed, compared }: SeriesPlan, dt: number, reading: Reading): void {
    const { levels } = this;
    // Three nodes in four carry a z, and those of level d + 1 stay frozen for 2 (depth − d) steps.
    const rates = levels.slice(0, analysed).map(({ small }) => rmsOf(small, reading) * Math.sqrt(4 / 3));
    const allows = (depth: number): boolean =>
      rates.slice(0, depth).every((rate, d) => 2 * (depth - d) * dt * rate < this.epsilon);
    this.memory.depth = [...rates.map((_, d) => allows(d + 1)), false].indexOf(false);
    this.memory.freezing = levels.slice(0, compared).map(({ drift }) => {
      const longest = 2 * levels.length * LONGEST_SERIES * dt;
      return Math.min(longest, Math.sqrt((this.epsilon * length * dt) / rmsOf(drift, reading)));
    });
  }

  commit({ analysed }: SeriesPlan): void {
    this.memory.analysed = analysed;
  }

  reject(): void {
    this.memory = { analysed: 0, depth: 0, freezing: [] };
  }

  rebuild(time: number): void {
    this.hierarchy.refreeze(time, this.memory.analysed);
  }
}
