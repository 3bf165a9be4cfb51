import { DEFAULT_EPSILON } from "../../case/resolved.js";
import type { ElementFlow } from "./flow.js";
import { seriesTime } from "./freezing.js";
import type { Pair } from "./mesh.js";
import { Splitting } from "./splitting.js";

/** What the small scales of one level add to the equation of the level below. */
interface Interaction {
  readonly splitting: Splitting;
  /** On the mesh below: b_int, as frozen for the series; and all the frozen terms, with those of the levels above. */
  readonly nonlinear: Pair;
  readonly source: Pair;
  readonly scratch: { here: Pair; below: Pair };
}

/**
 * The series of V-cycles of Calgaro 1996, part I, table 1.1. A V-cycle takes one step on each mesh, down and then up.
 * The non-linear interaction terms are frozen for a series, and the linear ones are renewed on each way down. The norm of
 * z is that of part I, 1.4.1, and those of the projected terms are part II's, 2.2.2, which do not depend on the level.
 */
export class VCycles {
  private readonly interactions: Interaction[];
  private readonly memory: {
    /** p_V, or 0 between series. */
    depth: number;
    /** The steps taken in this V-cycle; −1 for the step on the finest mesh that opens a series. */
    phase: number;
    /** The time since the series began, and τ(t₀). */
    elapsed: number;
    allowed: number;
    /** |∂z/∂t| / |z| on the lowest level at t₀. */
    relativeRate: number;
  };

  constructor(
    private readonly flow: ElementFlow,
    private readonly rates: readonly Pair[],
    private readonly epsilon = DEFAULT_EPSILON,
  ) {
    const { host, hierarchy } = flow;
    this.memory = host.numbers("_series", ["depth", "phase", "elapsed", "allowed", "relativeRate"]);
    this.interactions = hierarchy.all.slice(1).map(({ mesh, load }, d) => ({
      splitting: new Splitting(hierarchy.all[d].mesh, false),
      nonlinear: host.pair(`_nonlinear${d + 1}`, mesh),
      source: host.pair(`_source${d + 1}`, mesh),
      scratch: { here: hierarchy.all[d].load, below: load },
    }));
  }

  /** The level of the next step. */
  get level(): number {
    const { depth, phase } = this.memory;
    return depth === 0 || phase < 0 ? 0 : Math.min(phase + 1, 2 * depth - 1 - phase);
  }

  /** The frozen terms of the next step: the right-hand side of (1.19) but for f, with its sign changed. */
  source(): Pair | undefined {
    const { level, flow } = this;
    if (level === 0) return undefined;
    const { splitting, nonlinear, source } = this.interactions[level - 1];
    if (this.memory.phase >= this.memory.depth) return source;
    flow.hierarchy.gather(level - 1);
    for (let c = 0; c < 2; c++) {
      // The frozen terms make y move as it did on the mesh above, which is therefore the solver's best guess.
      splitting.mesh.inject(this.rates[level - 1][c], this.rates[level][c]);
      source[c].set(nonlinear[c]);
      if (level > 1)
        splitting.mesh.prolongation.addTransposedProduct(this.interactions[level - 2].source[c], source[c]);
    }
    splitting.addTimeDerivative(this.rates[level - 1], source);
    splitting.addViscous(flow.hierarchy.all[level - 1].values, flow.problem.viscosity, source);
    return source;
  }

  /** Call it after each step. */
  advance(dt: number): void {
    const { memory } = this;
    memory.elapsed += dt;
    if (memory.depth === 0) this.open(dt);
    else if (++memory.phase === 2 * memory.depth) {
      memory.phase = 0;
      if (!this.goesOn(dt)) memory.depth = 0;
    }
  }

  /** Starts a series at the lowest level that passes (1.20), and leaves time for one V-cycle by (1.35). */
  private open(dt: number): void {
    const { memory, interactions, epsilon } = this;
    const { all } = this.flow.hierarchy;
    for (let d = 0; d < interactions.length; d++) {
      const { splitting, nonlinear, scratch } = interactions[d];
      const change = this.smallRate(d);
      if (!(2 * dt * change < epsilon)) return;
      const rate = d === 0 ? this.rates[0] : all[d].delta;
      const allowed = seriesTime(epsilon, splitting.nonlinearVariation(all[d].values, rate, dt, scratch, nonlinear));
      if (!(allowed >= (2 * d + 3) * dt)) return;
      Object.assign(memory, { depth: d + 1, phase: -1, elapsed: 0, allowed, relativeRate: change / this.smallSize(d) });
    }
  }

  /** Tests (1.21) and (1.36). The variation of b_int is taken to have grown as that of z has, by (1.37). */
  private goesOn(dt: number): boolean {
    const { depth, elapsed, allowed, relativeRate } = this.memory;
    const change = this.smallRate(depth - 1);
    const growth = Math.max(1, change / this.smallSize(depth - 1) / relativeRate || 0);
    return 2 * dt * change < this.epsilon && (elapsed + 2 * depth * dt) ** 2 * growth <= allowed ** 2;
  }

  /** The norm of ∂z/∂t on level d, in the last step on the finest mesh. It leaves that step's rate in that level's `delta`. */
  private smallRate(d: number): number {
    const { hierarchy } = this.flow;
    let rate = this.rates[0];
    for (let above = 0; above < d; above++) {
      const { delta } = hierarchy.all[above + 1];
      for (let c = 0; c < 2; c++) hierarchy.all[above].mesh.inject(rate[c], delta[c]);
      rate = delta;
    }
    hierarchy.gather(d);
    return this.interactions[d].splitting.smallNorm(rate);
  }

  private smallSize(d: number): number {
    return this.interactions[d].splitting.smallNorm(this.flow.hierarchy.all[d].values);
  }
}
