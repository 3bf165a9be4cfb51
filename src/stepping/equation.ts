import type { Field } from "../backend/kernel.js";
import type { Workspace } from "../backend/workspace.js";
import type { ResolvedCase } from "../case/resolved.js";
import type { Case } from "../case/schema/index.js";
import type { Grid, Layout } from "../grid/grid.js";
import type { Reading, Reductions } from "../kernels/reductions.js";
import type { Timeline } from "./timeline/timeline.js";

/** A field on the device, with the points that it lives on. */
export interface Variable {
  readonly name: string;
  readonly field: Field;
  readonly layout: Layout;
  /** It supports the solution, as a pressure does, and is not itself advanced by a rate of change. */
  readonly auxiliary?: boolean;
}

/** A field that is computed on demand. */
export interface View extends Variable {
  /** It is defined up to a constant, which `readField` chooses so that the mean is 0. */
  readonly floating?: boolean;
}

/** What an equation's reductions say about its state. */
export interface Assessment {
  /** The largest magnitude in the state; HUGE once it is not finite. */
  readonly amplitude: number;
  /** The Courant number of a step of unit length; 0 where nothing is carried. */
  readonly cflRate: number;
  /** k h of the waves that carry the error in space, where the step depends on that. */
  readonly wavenumber?: number;
  /** Set while a front is thinner than a cell. A frozen τ would hold it in place, unseen, so no cycle goes down. */
  readonly hasThinFront?: boolean;
  /** The largest magnitude of the forcing. */
  readonly forcing: number;
  /** The error left by the equation's inner solver, over its tolerance; 0 where there is none. */
  readonly solverError: number;
  /** Columns of the diagnostics, the same at every call. */
  readonly diagnostics: Readonly<Record<string, number>>;
}

/** An iteration inside a step. It runs a fixed number of times, which the driver adjusts by `solverError`. */
export interface InnerSolver {
  iterations: number;
  readonly mostIterations: number;
  /** Names the solver and the cure, for when it does not converge. */
  readonly name: string;
  readonly advice: string;
}

/** One equation on one grid. It only calls kernels, so it is written once for both backends. */
export interface Equation {
  readonly grid: Grid;
  /** Everything that one step hands to the next. A checkpoint of version 1 goes by their order: add new ones last. */
  readonly state: readonly Variable[];
  /** What `view` offers. */
  readonly fieldNames: readonly string[];
  readonly solver?: InnerSolver;
  /** What its sides and forcing do in time. Steps land on the jumps that it finds. */
  readonly timeline?: Timeline;
  /** Present if the multilevel methods can run it. */
  readonly nesting?: Nesting;
  /**
   * Sets the state to the case's initial one, or to `given`: `given[k]` holds `state[k]` at the points of its `view`,
   * and is not read for an auxiliary variable. On return the state meets the sides and constraints of `time`, by
   * default 0. A resumed run does not call it, so it must prepare nothing but the state.
   */
  start(given?: readonly ArrayLike<number>[], time?: number): Promise<void>;
  /** Records one time step. It allocates nothing and waits for nothing. */
  step(time: number, dt: number): void;
  /** Names the next time at which fields may be read, so that the step that ends there can take more care. */
  expectOutput?(time: number): void;
  /** Takes the state across a jump of the data: on return it meets the sides and constraints of `time`. */
  cross?(time: number): void;
  /** Records the reductions that `assess` reads. It may refuse the case's data at this time with an InputError. */
  measure(time: number): void;
  assess(reading: Reading): Assessment;
  /** A step that is safe and accurate for the next few dozen steps; Infinity if nothing limits it. `isFresh` says that the state has just been set. */
  stepSize(assessment: Assessment, time: number, isFresh?: boolean): number;
  /** Whether its boundary values and forcing stay within `change` of their values at `time`, to the end of the run. */
  isConstantFrom(time: number, change: number): boolean;
  /** Records the computation of a field, and returns it. The field may be overwritten by the next call or step. */
  view(name: string, time: number): View;
}

/** What the multilevel methods need of an equation. */
export interface Nesting {
  /** One field for each state variable that is not auxiliary. A step may overwrite them. */
  readonly rate: readonly Field[];
  /** The source that `step` adds on a coarse grid; empty on the finest. Call `freeze` after writing it. */
  readonly frozen: readonly Field[];
  /** False if a longer step on a coarse grid would change the scheme's leading error. */
  readonly allowsLongSteps: boolean;
  /** In longer steps, the short waves that a correction leaves would ring on, so no cycle goes down. */
  readonly longestDamping?: number;
  /** Set if a coarse step would break something that the equation promises. Every method then takes fine steps. */
  readonly staysFine?: boolean;
  /** The stages of a step, by which its cost is weighed against that of the transfers. By default, three. */
  readonly stages?: number;
  /** For each field of `rate`, the ν of its term ν Δw, by which errors on small scales fade. By default, 0. */
  readonly diffusivities?: readonly number[];
  /** For an equation that carries waves: the rate at which viscosity damps the shortest one on this grid. */
  readonly waveDamping?: number;
  /** rate = F(state), without the frozen source. If `plain`, F is that of a classical run on this grid. */
  computeRate(time: number, plain?: boolean): void;
  /**
   * One level down, adds to `rate` the truncation error beside the walls, which even a `plain` rate leaves out. It must
   * come after `constrain`: that would spread it over the domain, as a potential flow that viscosity never lets arise.
   */
  addWallError?(): void;
  /** Makes `rate` satisfy the equation's constraint. If `absorb`, the state's multiplier takes up what is removed. */
  constrain(absorb: boolean): void;
  freeze(): void;
  /** Restores the boundary conditions after the state has been changed from outside. */
  impose(time: number): void;
  /** The longest step, up to dt, that follows the case's time-dependent data over the next `steps` steps. */
  resolvingStep(time: number, dt: number, steps: number): number;
  /** The same equation on the grid with half as many cells, its advection matched to the finest grid's. */
  coarsen(): NestedEquation;
}

export type NestedEquation = Equation & { readonly nesting: Nesting };

/** What an equation is built from. */
export interface Context {
  readonly case: ResolvedCase;
  readonly constants: ReadonlyMap<string, number>;
  readonly grid: Grid;
  readonly space: Workspace;
  readonly reductions: Reductions;
  /** Tells the user something that is not an error. */
  notify(message: string): void;
}

/** An equation's entry in the registry. */
export interface EquationDefinition {
  readonly dimensions: readonly (1 | 2)[];
  /** The values of `time.scheme` and of `method` that it takes. The first of each is the default. */
  schemes(input: Case, dimensions: 1 | 2): readonly string[];
  methods(input: Case, dimensions: 1 | 2): readonly string[];
  /** The keys that it reads, besides those that every case has. A table's name stands for all its keys. */
  readonly keys: readonly string[];
  /** An upper bound on the values held for each cell, by which a grid is refused before anything is allocated. */
  valuesPerCell(input: ResolvedCase): number;
  /** The values for each cell in its largest field. By default, one. */
  readonly largestField?: number;
  /** Why f32 is not enough for this case, if it is not. `auto` then takes the CPU. */
  needsFloat64?(input: ResolvedCase): string | undefined;
  create(context: Context): Equation;
}
