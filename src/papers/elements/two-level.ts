import { addAdvection } from "./advection.js";
import type { ElementFlow } from "./flow.js";
import { type LinearVariations, linearTime, nonlinearTime } from "./freezing.js";
import type { MeshLevel } from "./hierarchy.js";
import type { Mesh, Pair } from "./mesh.js";
import { addScaled } from "./sparse.js";
import { Splitting, withoutBoundary } from "./splitting.js";

/** τ₀, in steps. The first fine step makes up what z has missed, so only the second shows its rate of change. */
const FINE_STEPS = 2;

/** The most steps for which the linear and the non-linear terms are frozen, however still the flow. */
const [LONGEST_LINEAR, LONGEST_NONLINEAR] = [32, 128];

/** A term as it was last frozen, and room for its next value. */
interface FrozenTerm {
  readonly mesh: Mesh;
  readonly frozen: Pair;
  readonly next: Pair;
}

/** Freezes the next value of a term, and returns the rms of its change. */
function renew({ mesh, frozen, next }: FrozenTerm): number {
  for (let c = 0; c < next.length; c++) addScaled(frozen[c], next[c], -1);
  const change = mesh.loadRms(frozen);
  for (let c = 0; c < next.length; c++) {
    frozen[c].set(next[c]);
    next[c].fill(0);
  }
  return change;
}

/**
 * The two-level algorithm of Calgaro et al. 1998, 4.1. The large scales step alone, by (13) and (14), for τ_L; then the
 * whole system steps by (16) for τ₀, which renews the linear interaction terms. The non-linear one is renewed after τ_NL.
 *
 * Unless it runs `asPrinted`, two things differ, at no cost. Fine steps take the true non-linear term: frozen, it is a
 * long explicit step for the advection of z, which is unstable. And L leaves out ∂z/∂t: z stands still meanwhile, so y
 * would give up that momentum twice, the second time when z catches up.
 */
export class TwoLevel {
  private readonly splitting: Splitting;
  /** L, (π, p̃) and (div z, p̃). */
  private readonly terms: Record<"linear" | "pressure" | "divergence", FrozenTerm>;
  /** b_int at t₀, on the fine mesh. */
  private readonly nonlinear: Pair;
  private readonly rates: LinearVariations = { linear: 0, pressure: 0, divergence: 0, small: 0 };
  private readonly memory: {
    /** Steps to take on the coarse mesh, and steps taken on the fine one since. */
    coarse: number;
    fine: number;
    /** When the linear terms were last renewed, and t₀ + τ_NL. */
    renewed: number;
    until: number;
  };

  /** Without a tolerance `eta`, it is the time step, as in the paper. */
  constructor(
    private readonly flow: ElementFlow,
    private readonly pressure: Float64Array,
    private readonly penalty: number,
    private readonly eta: number | undefined,
    private readonly asPrinted: boolean,
  ) {
    const { host, mesh } = flow;
    const [coarse, lowest] = [mesh.coarser, mesh.coarser.coarser];
    const scalar = (name: string): FrozenTerm => ({
      mesh: lowest,
      frozen: [host.scalar(name, lowest)],
      next: [lowest.scalar()],
    });
    this.splitting = new Splitting(mesh, true);
    this.terms = {
      linear: { mesh: coarse, frozen: host.pair("_linear", coarse), next: coarse.pair() },
      pressure: scalar("_smallPressure"),
      divergence: scalar("_divergence"),
    };
    this.nonlinear = host.pair("_nonlinear", mesh);
    this.memory = host.numbers("_schedule", ["coarse", "fine", "renewed", "until"]);
  }

  /** The level of the next step. */
  get level(): 0 | 1 {
    return this.memory.coarse > 0 ? 1 : 0;
  }

  /** Takes b(y, y, ·) and the frozen terms from the load of the next step. False if nothing is frozen. */
  addFrozen({ mesh, values, load }: MeshLevel, time: number): boolean {
    const { splitting, nonlinear, level } = this;
    if (level === 0 && !(this.asPrinted && time < this.memory.until)) return false;
    addAdvection(mesh, level === 0 ? splitting.largeVelocity(values) : values, load, -1, true);
    for (let c = 0; c < 2; c++) {
      if (level === 0) addScaled(load[c], nonlinear[c], -1);
      else {
        splitting.mesh.prolongation.addTransposedProduct(nonlinear[c], load[c], -1);
        addScaled(load[c], this.terms.linear.frozen[c], -1);
      }
    }
    return true;
  }

  /** Call it after each step, with the time at its end. */
  advance(time: number, dt: number): void {
    const { memory } = this;
    if (memory.coarse > 0) memory.coarse--;
    else if (++memory.fine === FINE_STEPS) this.review(time, dt);
  }

  private review(time: number, dt: number): void {
    const { memory, splitting, terms, rates, pressure } = this;
    const { velocity, hierarchy, problem } = this.flow;
    const [{ delta: rate, load: here }, { load: below }] = hierarchy.all;
    const eta = this.eta ?? dt;
    for (const part of rate) addScaled(part, part, 1 / dt - 1);

    if (this.asPrinted) splitting.addTimeDerivative(rate, terms.linear.next);
    splitting.addViscous(velocity, problem.viscosity, terms.linear.next);
    splitting.addPressureGradient(pressure, terms.linear.next);
    withoutBoundary(splitting.coarse, terms.linear.next);
    splitting.addPressure(pressure, terms.pressure.next[0]);
    splitting.addDivergence(velocity, terms.divergence.next[0]);
    const interval = memory.renewed > 0 ? time - memory.renewed : Math.min(time, FINE_STEPS * dt);
    rates.linear = renew(terms.linear) / interval;
    rates.pressure = renew(terms.pressure) / interval;
    rates.divergence = renew(terms.divergence) / interval;
    rates.small = splitting.mesh.rms(splitting.smallVelocity(rate));

    // `until` lies in the middle of a step, which keeps these comparisons of times clear of rounding.
    const stepsLeft = (): number => Math.floor((memory.until - time) / dt + 1) - FINE_STEPS;
    if (stepsLeft() < 1) {
      const variation = splitting.nonlinearVariation(velocity, rate, dt, { here, below });
      const steps = Math.min(LONGEST_NONLINEAR, Math.floor(nonlinearTime(eta, variation) / dt));
      memory.until = steps > FINE_STEPS ? time + (steps - 1 / 2) * dt : 0;
      const load = splitting.nonlinearLoad(velocity);
      for (let c = 0; c < 2; c++) this.nonlinear[c].set(load[c]);
    }
    // The variations are known over the last interval only, so the next may be twice as long at most.
    const linear = Math.min(linearTime(eta, this.penalty, rates), 2 * interval);
    memory.coarse = Math.max(0, Math.min(LONGEST_LINEAR, Math.floor(linear / dt + 1e-6), stepsLeft())) || 0;
    memory.fine = 0;
    memory.renewed = time;
  }
}
