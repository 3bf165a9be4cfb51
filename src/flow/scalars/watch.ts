// What the scalars of the finest grid add to a flow's assessment, and to the choice of its step.
import { HUGE } from "../../kernels/reduce.js";
import type { Reading } from "../../kernels/reductions.js";
import type { Assessment, Context } from "../../stepping/equation.js";
import { LARGEST_VALUE } from "../../stepping/tabulate.js";
import { HORIZON } from "../lookahead.js";
import type { FlowProblem } from "../problem.js";
import { isClosed } from "../sides/flux.js";
import { sizesOf } from "../step-size.js";
import { isLimited } from "./balance.js";
import type { Scalar } from "./scalar.js";
import type { Scalars } from "./scalars.js";
import { Summary } from "./summary.js";

/** A scalar is under-resolved if its mean zigzag is this share of its range, at a cell Péclet number over the second. */
const [ZIGZAG, PECLET] = [0.002, 4];

/** Beside bodies, a scalar that diffuses this many times as fast as momentum sets the cost of a run. */
const FAST = 100;

export class ScalarWatch {
  private readonly summaries: readonly Summary[];

  constructor(
    private readonly context: Context,
    private readonly problem: FlowProblem,
    private readonly scalars: Scalars,
  ) {
    this.summaries = scalars.members.map(({ balance, forcing }) => new Summary(context, balance, forcing));
    const { spacing } = sizesOf(context.grid);
    for (const { name, diffusivity } of problem.bodies.length > 0 ? problem.scalars : []) {
      const steps = (5 * diffusivity * context.case.time.end) / spacing ** 2;
      if (diffusivity < FAST * problem.viscosity || steps < 1e6) continue;
      context.notify(
        `scalars.${name}.diffusivity: beside bodies it takes ${steps.toExponential(0)} short steps or more to reach ` +
          "time.end. Lower it, or use fewer grid.cells.",
      );
    }
  }

  /** It may overwrite the velocity's rate. */
  measure(time: number): void {
    const { scalars } = this;
    if (scalars.ledger.isEmpty) scalars.computeRate(time);
    scalars.ledger.measure();
    for (const summary of this.summaries) summary.measure(time);
  }

  /** The flow's assessment, with the scalars in it. */
  assess(reading: Reading, flow: Assessment): Assessment {
    const { scalars, bodies, settles } = this.problem;
    const diagnostics = { ...flow.diagnostics };
    let { amplitude } = flow;
    for (const [k, { name }] of scalars.entries()) {
      const { mean, total, range } = this.summaries[k].of(reading);
      const size = Math.abs(mean) + range;
      // A scalar's size is no speed, but the change that is left in a run that settles is measured against it.
      amplitude = size < LARGEST_VALUE ? Math.max(amplitude, settles ? size : 0) : HUGE;
      diagnostics[`${name}.mean`] = mean;
      if (bodies.length > 0) diagnostics[`${name}.total`] = total;
      for (const key of this.scalars.ledger.keysOf(name)) diagnostics[key] = reading[key];
    }
    if (amplitude < LARGEST_VALUE) this.judge(reading, flow.cflRate);
    return { ...flow, amplitude, diagnostics };
  }

  /** The largest buoyancy to expect, as a forcing. It is HUGE if a source is not finite. */
  force(reading: Reading): number {
    return this.problem.scalars.reduce((sum, scalar, k) => {
      const { mean, range, source } = this.summaries[k].of(reading);
      if (!(source < LARGEST_VALUE)) return HUGE;
      const force = this.forceOf(scalar, range / 2, mean, source);
      // A scalar that has blown up is no fault of the forcing.
      return force < LARGEST_VALUE / 100 ? sum + force : sum;
    }, 0);
  }

  /** What a step is chosen for: also the buoyancy of what the sides and bodies are given, which the fluid may not have felt yet. */
  ahead(assessment: Assessment, time: number): Assessment {
    const { grid } = this.context;
    const { amplitude, cflRate, diagnostics } = assessment;
    const given = this.scalars.members.reduce((sum, { balance: { scalar, given } }) => {
      if (scalar.buoyancy.every((part) => part === 0)) return sum;
      const mean = diagnostics[`${scalar.name}.mean`];
      const { value, flux } = given.sizes(time, mean);
      return sum + this.forceOf(scalar, value, mean, flux / sizesOf(grid).spacing);
    }, 0);
    const fastest = cflRate * Math.max(grid.x.widths[grid.x.cells >> 1], grid.y.widths[grid.y.cells >> 1]);
    const speed = this.problem.settles ? Math.min(amplitude, fastest) : amplitude;
    return { ...assessment, amplitude: speed, forcing: Math.max(assessment.forcing, given) };
  }

  /** Gives a notice for a scalar that the grid cannot hold, at a CFL rate. */
  private judge(reading: Reading, cflRate: number): void {
    const { spacing } = sizesOf(this.context.grid);
    for (const [k, scalar] of this.problem.scalars.entries()) {
      const { range, zigzag, mean } = this.summaries[k].of(reading);
      const isCarried = cflRate * spacing ** 2 > PECLET * scalar.diffusivity && !isLimited(scalar, this.problem.order);
      if (!isCarried || !(zigzag > ZIGZAG * Math.max(range, 1e-3 * Math.abs(mean)))) continue;
      this.context.notify(
        `scalars.${scalar.name} zigzags from cell to cell, and may leave its bounds: the grid is too coarse for it. Use more ` +
          "grid.cells or more diffusivity; or none at space.order = 2, where its flux is then limited.",
      );
    }
  }

  /** From how far a scalar lies from its mean, and how fast it is fed. In a closed box the pressure bears the mean. */
  private forceOf({ buoyancy }: Scalar, spread: number, mean: number, feeding: number): number {
    const { grid } = this.context;
    const { spacing } = sizesOf(grid);
    const isBorne =
      isClosed(this.problem.sides) && [grid.x, grid.y].every(({ periodic }, k) => !periodic || buoyancy[k] === 0);
    const strength = Math.abs(buoyancy[0]) + Math.abs(buoyancy[1]);
    // Over the next steps feeding gives a speed of ½ strength feeding (HORIZON dt)². This force limits dt alike.
    const fed = (spacing / HORIZON) * ((HORIZON ** 2 * strength * feeding) / (2 * spacing)) ** (2 / 3);
    return strength * (spread + (isBorne ? 0 : Math.abs(mean))) + fed;
  }
}
