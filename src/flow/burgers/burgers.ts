import { InputError } from "../../errors.js";
import { type Grid, halve, layoutOf, SIDES } from "../../grid/grid.js";
import type { Reading, Reduction } from "../../kernels/reductions.js";
import type { Assessment, Context, EquationDefinition, Variable } from "../../stepping/equation.js";
import { TABLEAUX } from "../../stepping/tableaux.js";
import { writeAll } from "../../stepping/tabulate.js";
import { Flow } from "../flow.js";
import { FLOW_KEYS, FLOW_METHODS, type FlowProblem, readFlow } from "../problem.js";
import type { Terms } from "../step.js";
import { Transport } from "../transport.js";
import { summaryKernel, tendencyKernel } from "./kernels.js";

/** ∂u/∂t + (u · ∇) u = ν Δu + f, with both components on the nodes (Calgaro 1996, part I, (1.1)). */
class Burgers extends Flow {
  readonly state: readonly Variable[];
  readonly fieldNames = ["u", "v"];
  protected readonly terms: Terms;
  private readonly summary: Reduction<"squares" | "cflRate" | "amplitude">;

  constructor(context: Context, problem: FlowProblem, grid: Grid, depth: number) {
    const layout = layoutOf(grid, "nodes", "nodes");
    super(context, problem, grid, depth, [layout, layout]);
    const [u, v] = this.velocity;
    const geometry = {
      nx: layout.shape[0],
      ny: layout.shape[1],
      perX: 1 / grid.x.spacing,
      perY: 1 / grid.y.spacing,
      PERIODIC_X: grid.x.periodic,
      PERIODIC_Y: grid.y.periodic,
    };
    const values = { u: u.values, v: v.values };
    const work = { previousU: u.previous, previousV: v.previous, deltaU: u.delta, deltaV: v.delta };
    this.state = [u.variable, v.variable];
    this.summary = context.reductions.add(
      "motion",
      { sums: ["squares"], maxima: ["cflRate", "amplitude"] },
      summaryKernel,
      values,
      geometry,
    );
    const velocity = new Transport(context.space, {
      ...problem,
      unknowns: this.velocity,
      depth,
      bindTendency: (scalars, [sourceU, sourceV]) => [
        context.space.bind(tendencyKernel, { ...values, ...work, sourceU, sourceV }, { ...geometry, ...scalars }),
      ],
    });
    this.terms = { tableau: problem.tableau, transports: [velocity] };
  }

  protected coarsen(): Burgers {
    return new Burgers(this.context, this.problem, halve(this.grid), this.depth + 1);
  }

  async start(given?: readonly ArrayLike<number>[], time = 0): Promise<void> {
    writeAll(this.context.space.backend, this.state, given ?? this.initialValues());
    this.nesting.impose(time);
  }

  override measure(time: number): void {
    super.measure(time);
    this.summary.run();
  }

  assess(reading: Reading): Assessment {
    const { squares, cflRate, amplitude } = this.summary.of(reading);
    return {
      amplitude,
      cflRate,
      forcing: this.largestForcing(reading),
      solverError: 0,
      diagnostics: { energy: squares / (2 * this.grid.x.cells * this.grid.y.cells) },
    };
  }

  view(name: string): Variable {
    return this.state[this.fieldNames.indexOf(name)];
  }
}

export const burgers: EquationDefinition = {
  dimensions: [2],
  schemes: () => Object.keys(TABLEAUX),
  methods: () => FLOW_METHODS,
  keys: FLOW_KEYS,
  valuesPerCell: ({ method }) => (method === "classical" ? 13 : 20),
  create(context) {
    const problem = readFlow(context);
    const open = SIDES.find((side) => ["slip", "outflow"].includes(problem.sides[side].type));
    if (open) throw new InputError(`boundary.${open}.type: Burgers takes "velocity" sides and periodic ones only.`);
    return new Burgers(context, problem, context.grid, 0);
  },
};
