import { InputError } from "../../errors.js";
import type { Context, EquationDefinition } from "../../stepping/equation.js";
import { addAdvection } from "./advection.js";
import { ConjugateGradients } from "./conjugate-gradients.js";
import { ELEMENT_KEYS, ElementFlow, FLOAT64_ONLY } from "./flow.js";
import type { Pair } from "./mesh.js";
import { levelsOf } from "./nested.js";
import { addScaled } from "./sparse.js";
import { VCycles } from "./v-cycles.js";

/** The residual of a step's linear system, relative to its load. The unknown is the increment, so this is ample. */
const TOLERANCE = 1e-6;

/** Steps that agree to this many digits share their matrix. */
const STEP_DIGITS = 10;

/** Burgers on P1 elements: Crank-Nicolson for diffusion, explicit Euler for advection (Calgaro 1996, part I, (1.6)). */
class ElementBurgers extends ElementFlow {
  readonly fieldNames = ["u", "v"];
  /** By level: the rate of change in its last step. */
  private readonly rates: Pair[];
  private readonly solvers: ConjugateGradients[];
  private readonly cycles: VCycles | undefined;

  constructor(context: Context, depth: number) {
    super(context, depth);
    const { all } = this.hierarchy;
    this.rates = all.map(({ mesh }, level) => this.host.pair(`_rate${level}`, mesh));
    this.solvers = all.map(({ mesh }) => new ConjugateGradients(mesh, true, TOLERANCE));
    this.cycles = depth > 0 ? new VCycles(this, this.rates, context.case.multilevel?.epsilon) : undefined;
  }

  step(time: number, dt: number): void {
    const level = this.cycles?.level ?? 0;
    const source = this.cycles?.source();
    const { mesh, values, load, delta } = this.hierarchy.begin(level, time + dt / 2, time + dt);
    addAdvection(mesh, values, load, -1, false);
    const implicit = Number(((this.problem.viscosity * dt) / 2).toPrecision(STEP_DIGITS));
    for (let c = 0; c < 2; c++) {
      const rate = this.rates[level][c];
      if (source) addScaled(load[c], source[c], -1);
      for (const node of mesh.boundary) rate[node] = delta[c][node] / dt;
      this.solvers[level].solve(1, implicit, load[c], rate);
      addScaled(delta[c].fill(0), rate, dt);
    }
    this.hierarchy.finish(level);
    this.cost.work += 4 ** -level;
    this.cycles?.advance(dt);
  }
}

export const elementBurgers: EquationDefinition = {
  dimensions: [2],
  schemes: () => ["euler"],
  methods: () => ["classical", "v-cycle", "multilevel"],
  keys: [...ELEMENT_KEYS, "multilevel.depth"],
  valuesPerCell: ({ method }) => (method === "classical" ? 60 : 110),
  needsFloat64: () => FLOAT64_ONLY,
  create(context) {
    const { method, multilevel } = context.case;
    if (method === "classical") return new ElementBurgers(context, 0);
    const depth = Math.min(levelsOf(context.grid), multilevel?.depth ?? Number.POSITIVE_INFINITY);
    if (depth === 0) {
      throw new InputError('grid.cells: V-cycles need even numbers of cells, 4 or more. Or set method = "classical".');
    }
    if (method !== "v-cycle") context.notify(`On finite elements, the ${method} method is the thesis's V-cycle.`);
    return new ElementBurgers(context, depth);
  },
};
