import { CpuBackend } from "../../backend/cpu.js";
import { InputError } from "../../errors.js";
import { Lookahead } from "../../flow/lookahead.js";
import { COMPONENTS, type FlowProblem, readFlow } from "../../flow/problem.js";
import { chooseStep } from "../../flow/step-size.js";
import { type Grid, SIDES } from "../../grid/grid.js";
import type { Norms, Reading } from "../../kernels/reductions.js";
import type { Assessment, Context, Equation, Variable } from "../../stepping/equation.js";
import { TABLEAUX } from "../../stepping/tableaux.js";
import { tabulate, writeAll } from "../../stepping/tabulate.js";
import type { Timeline } from "../../stepping/timeline/timeline.js";
import { roundedStep } from "../rounded-step.js";
import { MeshHierarchy } from "./hierarchy.js";
import { HostState } from "./host-state.js";
import type { Mesh, Pair } from "./mesh.js";
import { meshOf } from "./nested.js";

/** The keys that both flows read. */
export const ELEMENT_KEYS = [
  ...["reynolds", "viscosity", "initial.u", "initial.v", "boundary", "forcing"],
  ...["time.cfl", "grid.stretch", "multilevel.epsilon"],
];

export const FLOAT64_ONLY = "the finite elements are a float64 reference";

/** The share of `time.cfl` that a step takes: the consistent mass matrix makes short waves up to twice as fast. */
const COURANT_SHARE = 0.4;

const FIGURES = ["amplitude", "cflRate", "speed", "forcing", "energy", "work"] as const;

interface ElementAssessment extends Assessment {
  /** The rms speed, weighted by the energy: that of the parts of the flow that move. */
  readonly speed: number;
}

function readProblem(context: Context): FlowProblem {
  // The shared problem names a scheme of the differences. Here that only sets the Courant limit of the step.
  const problem = { ...readFlow(context), tableau: TABLEAUX.rk3 };
  const other = SIDES.find((side) => problem.sides[side].type !== "velocity");
  if (!other) return problem;
  const key = problem.sides[other].type === "periodic" ? "grid.periodic" : `boundary.${other}.type`;
  throw new InputError(`${key}: the finite elements need the velocity on every side. Remove space.elements.`);
}

/** What Burgers and Navier-Stokes share on finite elements. Both compute on the host, in the arrays of their state. */
export abstract class ElementFlow implements Equation {
  abstract readonly fieldNames: readonly string[];
  readonly grid: Grid;
  readonly problem: FlowProblem;
  readonly host: HostState;
  readonly mesh: Mesh;
  readonly velocity: Pair;
  readonly hierarchy: MeshHierarchy;
  /** Steps taken, in units of one on the finest mesh: a step d levels down counts 4⁻ᵈ. */
  protected readonly cost: { work: number };
  private readonly lookahead: Lookahead;
  private readonly figures: { value: Float64Array; reduction: Norms }[];

  constructor(
    protected readonly context: Context,
    depth: number,
  ) {
    const { backend } = context.space;
    if (!(backend instanceof CpuBackend)) {
      throw new InputError(`space.elements: ${FLOAT64_ONLY}, and run on the CPU only. Use the CPU backend.`);
    }
    this.grid = context.grid;
    this.problem = readProblem(context);
    this.host = new HostState(context, backend);
    this.mesh = meshOf(this.grid);
    this.velocity = COMPONENTS.map((name) => this.host.scalar(name, this.mesh));
    this.hierarchy = new MeshHierarchy(this.problem, this.state[0].layout, this.mesh, this.velocity, depth);
    this.cost = this.host.numbers("_work", ["work"]);
    this.lookahead = new Lookahead(this.problem, this.grid, context.case.time.end);
    this.figures = FIGURES.map((name) => {
      const field = context.space.field([1, 1]);
      return { value: backend.array(field), reduction: context.reductions.norms(name, field) };
    });
  }

  get state(): readonly Variable[] {
    return this.host.state;
  }

  get timeline(): Timeline {
    return this.lookahead.timeline;
  }

  isConstantFrom(time: number, change: number): boolean {
    return this.lookahead.isConstantFrom(time, change);
  }

  abstract step(time: number, dt: number): void;

  async start(given?: readonly ArrayLike<number>[], time = 0): Promise<void> {
    const initial = (): Float64Array[] =>
      COMPONENTS.map((name) => {
        const { key, expression } = this.problem.initial[name];
        return tabulate(key, expression, this.state[0].layout);
      });
    // The pressure, the frozen terms and their schedules belong to the velocity that is replaced.
    for (const { field, name } of this.state) if (name !== "_work") this.host.backend.array(field).fill(0);
    writeAll(this.host.backend, this.state, given?.slice(0, COMPONENTS.length) ?? initial());
    this.cross(time);
  }

  cross(time: number): void {
    this.hierarchy.sampleBoundary(time);
    this.hierarchy.impose();
  }

  measure(_time: number): void {
    const { x, y, lumped, area } = this.mesh;
    const [u, v] = this.velocity;
    let [amplitude, cflRate, squares, fourths] = [0, 0, 0, 0];
    for (let j = 0, node = 0; j < y.length; j++) {
      for (let i = 0; i < x.length; i++, node++) {
        const [a, b] = [Math.abs(u[node]), Math.abs(v[node])];
        amplitude = Math.max(amplitude, a, b);
        cflRate = Math.max(cflRate, a / narrowest(x, i) + b / narrowest(y, j));
        squares += lumped[node] * (a * a + b * b);
        fourths += lumped[node] * (a * a + b * b) ** 2;
      }
    }
    const speed = squares > 0 ? Math.sqrt(fourths / squares) : 0;
    const values = [amplitude, cflRate, speed, this.hierarchy.largestForcing, squares / (2 * area), this.cost.work];
    for (const [k, { value, reduction }] of this.figures.entries()) {
      value[0] = values[k];
      reduction.run();
    }
  }

  assess(reading: Reading): ElementAssessment {
    const [amplitude, cflRate, speed, forcing, energy, work] = this.figures.map(
      ({ reduction }) => reduction.of(reading).largest,
    );
    return { amplitude, cflRate, forcing, speed, solverError: 0, diagnostics: { energy, work } };
  }

  stepSize(assessment: ElementAssessment, time: number): number {
    const { scheme } = this.context.case.time;
    const cfl = COURANT_SHARE * this.problem.cfl;
    const carried = chooseStep({ ...this.problem, cfl }, this.lookahead, assessment, time);
    // Explicit Euler takes speed² dt / 2 from the viscosity along the flow, and must leave some.
    const damped = scheme === "euler" ? this.problem.viscosity / assessment.speed ** 2 : carried;
    return roundedStep(Math.min(carried, damped));
  }

  view(name: string): Variable {
    return this.state[this.fieldNames.indexOf(name)];
  }
}

/** The smaller of the gaps on either side of a point. */
function narrowest(points: Float64Array, i: number): number {
  const [before, after] = [Math.max(i, 1), Math.min(i + 1, points.length - 1)];
  return Math.min(points[before] - points[before - 1], points[after] - points[after - 1]);
}
