import type { Field, Operation } from "../backend/kernel.js";
import { runAll, type Workspace } from "../backend/workspace.js";
import type { NestedEquation, Nesting } from "../stepping/equation.js";
import { Diffusion, type LineOperator, operatorsOf } from "./diffusion.js";
import type { Lookahead } from "./lookahead.js";
import type { FlowProblem } from "./problem.js";
import { Edges } from "./sides/edges.js";
import type { VelocityComponent } from "./velocity.js";

/** The scalars that the stencil kernels of both flows share: delta = now N + before N′ + linear L. */
export const TENDENCY_SCALARS = {
  now: "f32",
  before: "f32",
  linear: "f32",
  viscosity: "f32",
  /** 1 − 4⁻ᵈ on a grid d levels down: the share of its advection error that the finest grid does not have. */
  matching: "f32",
  MATCHED: "flag",
  /** Whether N′ is read, and whether N is stored for the next stage. */
  RECALL: "flag",
  KEEP: "flag",
} as const;

export type Tendency = Operation<typeof TENDENCY_SCALARS>;

/** What sets one flow apart from the other. */
export interface Physics {
  bindTendency(scalars: Tendency["scalars"], sources: readonly (Field | undefined)[]): Tendency[];
  /** Adjusts the sampled boundary values. */
  balance?(tables: readonly Float64Array[]): void;
  /** Ends a stage of the given length. */
  project?(duration: number, isLast: boolean): void;
  constrain?(absorb: boolean): void;
  readonly sensitivity?: number;
  readonly longestCycle?: number;
  coarsen(): NestedEquation;
}

/**
 * The time step of both flows on one grid. A stage is one stencil and two batches of tridiagonal solves, in delta form:
 * only increments are solved for, which keeps f32 accurate and a steady state exact.
 */
export class Stepper implements Nesting {
  readonly rate: readonly Field[];
  readonly frozen: readonly Field[];
  readonly allowsLongSteps: boolean;
  readonly stages: number;
  readonly sensitivity?: number;
  readonly longestCycle?: number;
  readonly waveDamping: number;
  private readonly edges: Edges;
  private readonly operators: LineOperator[][];
  private readonly passes: { tendency: Tendency[]; diffusion: Diffusion }[];
  private readonly matchedRate: Tendency[];
  private readonly plainRate: Tendency[];

  constructor(
    space: Workspace,
    private readonly problem: FlowProblem,
    private readonly velocity: readonly VelocityComponent[],
    depth: number,
    private readonly lookahead: Lookahead,
    private readonly physics: Physics,
  ) {
    const { viscosity, scheme } = problem;
    this.rate = velocity.map(({ delta }) => delta);
    this.frozen = velocity.flatMap(({ forcing }) => forcing.frozen ?? []);
    this.stages = scheme.stages.length;
    this.allowsLongSteps = scheme.order > 1;
    this.sensitivity = physics.sensitivity;
    this.longestCycle = physics.longestCycle;
    const { x, y } = velocity[0].variable.layout;
    this.waveDamping = (4 * viscosity) / Math.max(x.axis.spacing, y.axis.spacing) ** 2;
    this.edges = new Edges(space, velocity, physics.balance);
    this.operators = velocity.map(({ boundary }) => operatorsOf(boundary));

    const plain = { now: 1, before: 0, linear: 1, viscosity, matching: 0, MATCHED: false, RECALL: false, KEEP: false };
    const matched = { ...plain, matching: 1 - 4 ** -depth, MATCHED: depth > 0 };
    const forcings = velocity.map(({ forcing }) => forcing.forcing);
    const sources = velocity.map(({ forcing }) => forcing.source);
    this.plainRate = physics.bindTendency(plain, forcings);
    this.matchedRate = physics.bindTendency(matched, forcings);
    this.passes = scheme.stages.map((_, k) => ({
      tendency: physics.bindTendency({ ...matched, RECALL: k > 0, KEEP: k + 1 < scheme.stages.length }, sources),
      diffusion: new Diffusion(space, velocity, this.operators),
    }));
  }

  step(time: number, dt: number): void {
    let start = time;
    for (let k = 0; k < this.passes.length; k++) {
      const { now, before } = this.problem.scheme.stages[k];
      const duration = (now + before) * dt;
      const implicit = (this.problem.viscosity * duration) / 2;
      for (const { forcing } of this.velocity) forcing.updateSource(start);
      for (const tendency of this.passes[k].tendency) {
        tendency.scalars.now = now * dt;
        tendency.scalars.before = before * dt;
        tendency.scalars.linear = duration;
        tendency.run();
      }
      this.edges.setIncrement(start, start + duration, this.operators, implicit);
      this.passes[k].diffusion.run(implicit);
      this.physics.project?.(duration, k === this.passes.length - 1);
      start += duration;
    }
    // A coarse grid keeps the boundary values that restriction gave it, and only adds their changes.
    if (this.frozen.length === 0) this.edges.refresh(time + dt);
  }

  computeRate(time: number, plain = false): void {
    for (const { forcing } of this.velocity) forcing.updateForcing(time);
    runAll(plain ? this.plainRate : this.matchedRate);
    this.edges.setRate(time);
  }

  constrain(absorb: boolean): void {
    this.physics.constrain?.(absorb);
  }

  freeze(): void {
    for (const { forcing } of this.velocity) forcing.freeze();
  }

  impose(time: number): void {
    this.edges.impose(time);
  }

  resolvingStep(time: number, dt: number, steps: number): number {
    return this.lookahead.resolving(time, dt, steps);
  }

  coarsen(): NestedEquation {
    return this.physics.coarsen();
  }
}
