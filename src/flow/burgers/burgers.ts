import { isZero } from "../../case/expression/tree.js";
import { InputError } from "../../errors.js";
import { withFourthOrderWeights } from "../../grid/fits.js";
import { type Grid, halve, layoutOf, meanWeights, SIDES } from "../../grid/grid.js";
import type { Reading, Reduction } from "../../kernels/reductions.js";
import type { Assessment, Context, EquationDefinition, Variable } from "../../stepping/equation.js";
import { TABLEAUX } from "../../stepping/tableaux.js";
import { writeAll } from "../../stepping/tabulate.js";
import { Flow } from "../flow.js";
import { FLOW_KEYS, type FlowProblem, flowMethods, readFlow } from "../problem.js";
import { isOpen } from "../sides/conditions.js";
import type { Terms } from "../step.js";
import { Transport } from "../transport.js";
import { summaryKernel, tendencyKernel } from "./kernels.js";

/** The user is told of a front across the domain whose jump is over this share of the top speed. */
const NOTED_JUMP = 0.1;
const FRONT_NOTICE =
  "A front is thinner than a cell, so it is under-resolved. Viscosity was added there alone, which spreads it over a few " +
  "cells and gives the solution for vanishing viscosity. To see its true width, use more cells or more viscosity.";

/** ∂u/∂t + (u · ∇) u = ν Δu + f, with both components on the nodes (Calgaro 1996, part I, (1.1)). */
class Burgers extends Flow {
  readonly state: readonly Variable[];
  readonly fieldNames: readonly string[];
  protected readonly terms: Terms;
  private readonly summary: Reduction<"squares" | "fronts" | "cflRate" | "amplitude">;

  constructor(context: Context, problem: FlowProblem, grid: Grid, depth: number) {
    const layout = layoutOf(grid, "nodes", "nodes");
    super(context, problem, grid, depth, [layout, layout]);
    const [u, v] = this.velocity;
    const { order, viscosity } = problem;
    const sizes = {
      nx: layout.shape[0],
      ny: layout.shape[1],
      perX: 1 / grid.x.spacing,
      perY: 1 / grid.y.spacing,
      PERIODIC_X: grid.x.periodic,
      PERIODIC_Y: grid.y.periodic,
    };
    const OPEN = SIDES.reduce((bits, side, k) => bits + (Number(isOpen(problem.sides[side])) << k), 0);
    const scheme = order === 4 ? { FOURTH: true, MATCHED: true, matching: 1 } : { FOURTH: false };
    const { space, reductions } = context;
    this.state = [u.variable, v.variable].slice(0, grid.dimensions);
    this.fieldNames = this.state.map(({ name }) => name);
    this.summary = reductions.add(
      "motion",
      { sums: ["squares", "fronts"], maxima: ["cflRate", "amplitude"] },
      summaryKernel,
      {
        u: u.values,
        v: v.values,
        weights: space.table(meanWeights(order === 4 ? withFourthOrderWeights(layout) : layout)),
      },
      { ...sizes, viscosity },
    );
    const [previous, previousV] = [space.field(layout.shape), space.field(layout.shape)];
    const velocity = new Transport(space, {
      ...problem,
      unknowns: this.velocity,
      depth,
      bindTendency: (scalars, { from, to: [resultU, resultV], sources: [sourceU, sourceV] }) => {
        const fields = { u: from[0], v: from[1], sourceU, sourceV, previous, previousV, resultU, resultV };
        // A level that stands in for the finest grid adds viscosity only to the fronts that that grid would.
        const holding = viscosity * (scalars.MATCHED ? 4 ** depth : 1);
        return [space.bind(tendencyKernel, fields, { ...sizes, OPEN, holding, ...scalars, ...scheme })];
      },
    });
    this.terms = { tableau: problem.tableau, transports: [velocity] };
  }

  protected coarsen(): Burgers {
    return new Burgers(this.context, this.problem, halve(this.grid), this.depth + 1);
  }

  async start(given?: readonly ArrayLike<number>[], time = 0): Promise<void> {
    writeAll(this.context.space.backend, this.state, (given ?? this.initialValues()).slice(0, this.state.length));
    this.nesting.impose(time);
  }

  override measure(time: number): void {
    super.measure(time);
    this.summary.run();
  }

  assess(reading: Reading): Assessment {
    const { squares, fronts, cflRate, amplitude } = this.summary.of(reading);
    const hasThinFront = fronts * this.grid.x.length > (NOTED_JUMP * amplitude) ** 2;
    if (this.depth === 0 && hasThinFront) this.context.notify(FRONT_NOTICE);
    return {
      amplitude,
      ...this.pace(reading, cflRate),
      hasThinFront,
      solverError: 0,
      diagnostics: { energy: squares / 2 },
    };
  }

  view(name: string): Variable {
    return this.state[this.fieldNames.indexOf(name)];
  }
}

export const burgers: EquationDefinition = {
  dimensions: [2, 1],
  schemes: () => Object.keys(TABLEAUX),
  methods: flowMethods,
  keys: FLOW_KEYS,
  valuesPerCell: ({ method }) => (method === "classical" ? 13 : 20),
  create(context) {
    const problem = readFlow(context);
    const odd = SIDES.find((side) => ["slip", "pressure"].includes(problem.sides[side].type));
    if (odd) throw new InputError(`boundary.${odd}.type: Burgers takes "velocity", "outflow" and periodic sides only.`);
    const { initial, forcing, sides } = problem;
    const second = [initial, forcing, sides.left.values, sides.right.values].find(({ v }) => !isZero(v.expression));
    if (second && context.grid.dimensions === 1) {
      throw new InputError(`${second.v.key}: on a line there is only u. Remove this key, or grid.dimensions.`);
    }
    return new Burgers(context, problem, context.grid, 0);
  },
};
