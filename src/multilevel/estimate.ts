// Measures what a cycle has left out of the equation, its defect, and how far that moves the solution.
import { epsilonOf } from "../backend/backend.js";
import type { Field, Operation } from "../backend/kernel.js";
import { runAll } from "../backend/workspace.js";
import { combine } from "../kernels/pointwise.js";
import type { Norms, Reading } from "../kernels/reductions.js";
import type { Context, Variable } from "../stepping/equation.js";
import { evolvingOf } from "../stepping/fields.js";
import { asVariables, type Hierarchy } from "./hierarchy.js";
import { Response, type Room, spacingOf } from "./response.js";

/** Waves on the scale of a spacing h decay at this many times ν / h². */
const VISCOUS = 4;
/** Near a steady state, D gives way to this many times the change that is left, so that the run settles. */
const SETTLING = 3;
/** The share of τ's change over a cycle that counts. Its mean is a half, but a lag adds up less than a bias does. */
const LAG = 1 / 3;
/** Errors count this many times with bodies: forces feel them more than the velocity does, and a wake amplifies them. */
const WITH_BODIES = 6;
/**
 * And up to this many times more where there is a pressure, by the share of τ in the longest waves. The pressure's D is then
 * one or two waves too, and two grids may agree on those by chance.
 */
const FEW_WAVES = 4;

/**
 * The estimate for one quantity, such as the velocity. Each figure is an rms distance in the quantity's own units: that
 * by which a source moves it. The lists go by level, from one level down.
 */
export interface Estimate {
  /** By the truncation error, the τ between classical runs on the top two grids. It stands for D. */
  readonly truncation: number;
  /** The share of it that errors are measured against: 1, except near a steady state. */
  readonly unsteadiness: number;
  /** By freezing τ for a unit of time. */
  readonly drift: readonly number[];
  /** By the rate that a level loses against the one above, F − P R F, if those scales stood still throughout. */
  readonly unrepresented: readonly number[];
  /** By the error of coarse steps of unit length, taken to go as their square. */
  readonly stepping: number;
}

/** What was measured at the end of a cycle, and when. */
export interface Measurement {
  readonly time: number;
  readonly duration: number;
  readonly analysed: number;
  /** The levels whose τ had been frozen at the start. */
  readonly compared: number;
  /** The level and the length of a step that was doubled. */
  readonly doubled?: { readonly depth: number; readonly step: number };
}

/** The responses of one variable. The lists go by level, from one level down. */
interface Sizes {
  readonly variable: Variable;
  readonly diffusivity: number;
  readonly amplitude: Norms;
  readonly rate: Response;
  readonly truncation: Response;
  readonly drift: Response[];
  readonly unrepresented: Response[];
  readonly stepping: Response[];
}

export class Estimator {
  /** The components of the velocity count as one quantity, and any other variable as its own. */
  private readonly quantities: Sizes[][];
  private readonly sizes: Sizes[];
  private readonly sensitivity: number;
  private readonly takeDrift: Operation[][];
  private readonly removeRepresented: Operation[][];

  constructor(
    context: Context,
    private readonly hierarchy: Hierarchy,
  ) {
    const { fine, levels, space, transfers } = hierarchy;
    this.sensitivity = Object.keys(context.case.bodies ?? {}).length > 0 ? WITH_BODIES : 1;
    const equations = levels.map(({ equation }) => equation);
    const room: Room = { scratch: hierarchy.scratch[0], meshes: new Map() };
    this.sizes = evolvingOf(fine).map((variable, k) => {
      const diffusivity = fine.nesting.diffusivities?.[k] ?? 0;
      const response = (title: string, d: number, fields?: readonly Field[]): Response =>
        new Response(context, title, asVariables(equations[d], fields)[k], diffusivity > 0 ? room : undefined);
      return {
        variable,
        diffusivity,
        amplitude: context.reductions.norms(`amplitude ${variable.name}`, evolvingOf(equations[0])[k].field),
        rate: new Response(context, "rate", hierarchy.rateAt(1)[k]),
        truncation: response("truncation", 0),
        drift: equations.map(({ nesting }, d) => response(`drift ${d}`, d, nesting.frozen)),
        unrepresented: levels.map((_, d) => new Response(context, "unrepresented", hierarchy.rateAt(d)[k])),
        stepping: levels.map((_, d) => response(`stepping ${d}`, d)),
      };
    });
    const velocity = this.sizes.filter(({ variable }) => ["u", "v"].includes(variable.name));
    const others = this.sizes.filter((sizes) => !velocity.includes(sizes));
    this.quantities = [velocity, ...others.map((sizes) => [sizes])].filter(({ length }) => length > 0);
    this.takeDrift = equations.map(({ nesting: { rate, frozen } }) =>
      frozen.map((field, k) => combine(space, field, { x: rate[k], c: -1 })),
    );
    this.removeRepresented = levels.map(({ fineRate }, d) =>
      hierarchy.transfer(transfers.prolong, fineRate, hierarchy.rateAt(d), -1),
    );
  }

  /** Freezes τ anew on the levels to be analysed, and records the norms for `of`. */
  measure({ time, analysed, compared }: Measurement): void {
    const { hierarchy, sizes } = this;
    hierarchy.restrict(time, analysed);
    hierarchy.computeTau(1, time, true);
    for (const { amplitude, rate, truncation } of sizes) runAll([amplitude, rate, truncation]);
    for (let d = 0; d < analysed; d++) {
      hierarchy.computeTau(d + 1, time);
      if (d < compared) runAll([...this.takeDrift[d], ...sizes.map(({ drift }) => drift[d])]);
      hierarchy.freeze(d + 1);
      runAll([...this.removeRepresented[d], ...sizes.map(({ unrepresented }) => unrepresented[d])]);
    }
  }

  /** Records the norms of a level's rate, which holds the difference between one step and two of half the length. */
  measureStep(depth: number): void {
    for (const { stepping } of this.sizes) stepping[depth - 1].run();
  }

  /** The rate at which the flow forgets an error that viscosity leaves alone: it has a start, and it turns over. */
  forgetting(reading: Reading, time: number): number {
    const { x, y, dimensions } = this.hierarchy.fine.grid;
    return 1 / time + this.speed(reading) / Math.min(x.length, dimensions === 2 ? y.length : Infinity);
  }

  of(reading: Reading, { time, duration, analysed, compared, doubled }: Measurement): Estimate[] {
    const [speed, forgetting] = [this.speed(reading), this.forgetting(reading, time)];
    return this.quantities.map((parts) => {
      const [{ diffusivity }] = parts;
      const decay = (h: number): number => forgetting + (VISCOUS * diffusivity) / h ** 2;
      const total = (
        pick: (sizes: Sizes) => Response,
        rate: (h: number) => number,
        noise?: (h: number) => number,
      ): number => Math.hypot(...parts.map((sizes) => pick(sizes).of(reading, rate, noise)));
      // Rounding the state is no error of the method. It shows in a rate, by the fastest rate of each scale.
      const amplitude = Math.max(...parts.map(({ amplitude }) => amplitude.of(reading).largest));
      const rounding = epsilonOf(this.hierarchy.space.backend) * amplitude;
      const noise = (h: number): number => rounding * (decay(h) + speed / h);
      const plain = (name: "rate" | "truncation"): number =>
        total(
          (sizes) => sizes[name],
          () => 1,
        );
      const byLevel = (count: number, size: (d: number) => number): number[] =>
        Array.from({ length: count }, (_, d) => size(d));
      return {
        truncation: total(({ truncation }) => truncation, decay) / this.sensitivityOf(parts, reading),
        unsteadiness: Math.min(1, (SETTLING * plain("rate")) / plain("truncation")) || 0,
        drift: byLevel(compared, (d) => (LAG * total(({ drift }) => drift[d], decay, noise)) / duration),
        unrepresented: byLevel(analysed, (d) => total(({ unrepresented }) => unrepresented[d], decay, noise)),
        stepping: doubled
          ? total(
              ({ stepping }) => stepping[doubled.depth - 1],
              decay,
              () => rounding,
            ) /
            doubled.step ** 3
          : 0,
      };
    });
  }

  private sensitivityOf(parts: readonly Sizes[], reading: Reading): number {
    if (!this.hierarchy.fine.state.some(({ auxiliary }) => auxiliary)) return this.sensitivity;
    const squares = parts.map(({ truncation }) => truncation.squaresOf(reading));
    const sum = (name: "all" | "longest"): number => squares.reduce((total, one) => total + one[name], 0);
    return this.sensitivity * (1 + FEW_WAVES * (sum("longest") / sum("all") || 0));
  }

  private speed(reading: Reading): number {
    const { fine } = this.hierarchy;
    const { amplitude, cflRate } = fine.assess(reading);
    return Math.min(amplitude, cflRate * spacingOf(fine.state[0].layout));
  }
}
