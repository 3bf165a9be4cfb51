import type { Field, Operation } from "../backend/kernel.js";
import { runAll, type Workspace } from "../backend/workspace.js";
import { copyAll } from "../kernels/pointwise.js";
import type { Tableau } from "../stepping/tableaux.js";
import { Diffusion } from "./diffusion.js";
import { type LineOperator, operatorsOf } from "./line-operator.js";
import { Edges, type SideMove } from "./sides/edges.js";
import { longestExplicitStep } from "./stability.js";
import { matchingAt, RATE, type Tendency, type TendencyFields, type TendencyScalars } from "./tendency.js";
import type { Unknown } from "./unknown.js";

export interface TransportOptions {
  readonly unknowns: readonly Unknown[];
  readonly viscosity: number;
  readonly drag: number;
  readonly tableau: Tableau;
  /** The largest Courant number that a step may have. */
  readonly courant: number;
  /** The levels below the finest grid. */
  readonly depth: number;
  /** Set if the caller's projection moves each explicit stage from `delta` to the values. */
  readonly isProjected?: boolean;
  bindTendency(scalars: TendencyScalars, fields: TendencyFields): Tendency[];
  /** Adjusts the sampled boundary values. */
  balance?(tables: readonly Float64Array[]): void;
}

interface Stage {
  readonly tendency: readonly Tendency[];
  readonly moveSides: SideMove;
  readonly diffusion?: Diffusion;
}

/**
 * Variables that are carried and diffused together, such as the components of a velocity. step.ts has the formulas.
 * An implicit stage writes increments to `delta`. An explicit one writes new values, to `delta` and back in turn.
 */
export class Transport {
  readonly edges: Edges;
  /** Whether the step under way takes diffusion explicitly. */
  isExplicit = false;
  private readonly longestExplicit: number;
  private readonly implicit: Stage[];
  private readonly explicit: Stage[];
  private readonly rates: Record<"plain" | "matched", Tendency[]>;
  private readonly copyBack: Operation[];

  constructor(
    space: Workspace,
    private readonly options: TransportOptions,
  ) {
    const { unknowns, viscosity, drag, tableau, depth, isProjected, bindTendency } = options;
    const operators: LineOperator[][] = unknowns.map(({ boundary }) => operatorsOf(boundary, matchingAt(depth)));
    this.edges = new Edges(space, unknowns, options.balance);
    this.longestExplicit = longestExplicitStep(options, operators);

    const values = unknowns.map((unknown) => unknown.values);
    const deltas = unknowns.map((unknown) => unknown.delta);
    const sources = unknowns.map(({ forcing }) => forcing.source);
    const plain = { ...RATE, viscosity, drag };
    const matched = { ...plain, matching: matchingAt(depth), MATCHED: depth > 0 };
    const forced = { from: values, to: deltas, sources: unknowns.map(({ forcing }) => forcing.forcing) };
    this.rates = { plain: bindTendency(plain, forced), matched: bindTendency(matched, forced) };

    const count = tableau.stages.length;
    const bind = (k: number, inside: number, from: Field[], to: Field[]): Tendency[] =>
      bindTendency({ ...matched, inside, RECALL: k > 0, KEEP: k + 1 < count }, { from, to, sources });
    this.implicit = tableau.stages.map((_, k) => ({
      tendency: bind(k, 0, values, deltas),
      moveSides: this.edges.bindIncrement(operators, viscosity),
      diffusion: new Diffusion(space, unknowns, operators),
    }));
    this.explicit = tableau.stages.map((_, k) => {
      const [from, to] = isProjected || k % 2 === 0 ? [values, deltas] : [deltas, values];
      return { tendency: bind(k, 1, from, to), moveSides: this.edges.bindAdvance(from, to) };
    });
    this.copyBack = isProjected || count % 2 === 0 ? [] : copyAll(space, deltas, values);
  }

  /** Diffusion is explicit wherever that is stable: it saves both line solves of every stage. */
  begin(dt: number): void {
    this.isExplicit = !this.isImplicitIn(dt);
  }

  isImplicitIn(dt: number): boolean {
    return dt > this.longestExplicit;
  }

  tendency(stage: number, time: number, gamma: number, zeta: number): void {
    for (const { forcing } of this.options.unknowns) forcing.updateSource(time);
    for (const operation of this.stages[stage].tendency) {
      operation.scalars.gamma = gamma;
      operation.scalars.zeta = zeta;
      operation.scalars.span = gamma + zeta;
      operation.run();
    }
  }

  moveSides(stage: number, time: number, span: number): void {
    this.stages[stage].moveSides(time, span);
  }

  diffuse(stage: number, span: number): void {
    this.stages[stage].diffusion?.run((this.options.viscosity * span) / 2);
  }

  /** A coarse grid keeps the boundary values that restriction gave it, and only adds their changes. */
  finish(time: number): void {
    if (this.isExplicit) runAll(this.copyBack);
    if (this.options.depth === 0) this.edges.refresh(time);
  }

  /** delta = ∂w/∂t, without the frozen source. If `plain`, it is that of a classical run on this grid. */
  computeRate(time: number, plain: boolean): void {
    for (const { forcing } of this.options.unknowns) forcing.updateForcing(time);
    runAll(this.rates[plain ? "plain" : "matched"]);
    this.edges.setRate(time);
  }

  private get stages(): Stage[] {
    return this.isExplicit ? this.explicit : this.implicit;
  }
}
