import type { Field, Operation } from "../backend/kernel.js";
import { runAll, type Workspace } from "../backend/workspace.js";
import type { Tableau } from "../stepping/tableaux.js";
import { Diffusion, type LineOperator, operatorsOf } from "./diffusion.js";
import { Edges } from "./sides/edges.js";
import type { Unknown } from "./unknown.js";

/** The scalars that every tendency kernel takes: delta = gamma N + zeta N′ + span (ν Δw − ∇p). */
export const TENDENCY_SCALARS = {
  gamma: "f32",
  zeta: "f32",
  span: "f32",
  viscosity: "f32",
  /** 1 − 4⁻ᵈ on a grid d levels down: the share of its advection error that the finest grid does not have. */
  matching: "f32",
  MATCHED: "flag",
  /** Whether N′ is read, and whether N is stored for the next stage. */
  RECALL: "flag",
  KEEP: "flag",
} as const;

export type Tendency = Operation<typeof TENDENCY_SCALARS>;

export interface TransportOptions {
  readonly unknowns: readonly Unknown[];
  readonly viscosity: number;
  readonly tableau: Tableau;
  /** The levels below the finest grid. */
  readonly depth: number;
  bindTendency(scalars: Tendency["scalars"], sources: readonly (Field | undefined)[]): Tendency[];
  /** Adjusts the sampled boundary values. */
  balance?(tables: readonly Float64Array[]): void;
}

/** Variables that are carried and diffused together, such as the components of a velocity. step.ts has the formulas. */
export class Transport {
  readonly edges: Edges;
  private readonly operators: LineOperator[][];
  private readonly stages: { tendency: Tendency[]; diffusion: Diffusion }[];
  private readonly rates: Record<"plain" | "matched", Tendency[]>;

  constructor(
    space: Workspace,
    private readonly options: TransportOptions,
  ) {
    const { unknowns, viscosity, tableau, depth, bindTendency } = options;
    this.edges = new Edges(space, unknowns, options.balance);
    this.operators = unknowns.map(({ boundary }) => operatorsOf(boundary));
    const plain = { gamma: 1, zeta: 0, span: 1, viscosity, matching: 0, MATCHED: false, RECALL: false, KEEP: false };
    const matched = { ...plain, matching: 1 - 4 ** -depth, MATCHED: depth > 0 };
    const forcings = unknowns.map(({ forcing }) => forcing.forcing);
    const sources = unknowns.map(({ forcing }) => forcing.source);
    this.rates = { plain: bindTendency(plain, forcings), matched: bindTendency(matched, forcings) };
    this.stages = tableau.stages.map((_, k) => ({
      tendency: bindTendency({ ...matched, RECALL: k > 0, KEEP: k + 1 < tableau.stages.length }, sources),
      diffusion: new Diffusion(space, unknowns, this.operators),
    }));
  }

  tendency(stage: number, time: number, gamma: number, zeta: number): void {
    for (const { forcing } of this.options.unknowns) forcing.updateSource(time);
    for (const operation of this.stages[stage].tendency) {
      Object.assign(operation.scalars, { gamma, zeta, span: gamma + zeta });
      operation.run();
    }
  }

  moveSides(time: number, span: number): void {
    this.edges.setIncrement(time, time + span, this.operators, (this.options.viscosity * span) / 2);
  }

  diffuse(stage: number, span: number): void {
    this.stages[stage].diffusion.run((this.options.viscosity * span) / 2);
  }

  /** A coarse grid keeps the boundary values that restriction gave it, and only adds their changes. */
  finish(time: number): void {
    if (this.options.depth === 0) this.edges.refresh(time);
  }

  /** delta = ∂w/∂t, without the frozen source. If `plain`, it is that of a classical run on this grid. */
  computeRate(time: number, plain: boolean): void {
    for (const { forcing } of this.options.unknowns) forcing.updateForcing(time);
    runAll(this.rates[plain ? "plain" : "matched"]);
    this.edges.setRate(time);
  }
}
