import { formatBytes } from "../../backend/store.js";
import { along } from "../../case/resolved.js";
import { InputError } from "../../errors.js";
import { halvings } from "../../grid/grid.js";
import type { Context, EquationDefinition, Variable } from "../../stepping/equation.js";
import { roundedStep } from "../rounded-step.js";
import { addAdvection } from "./advection.js";
import { boundaryFlux, streamFunction, vorticity } from "./derived.js";
import { ELEMENT_KEYS, ElementFlow, FLOAT64_ONLY } from "./flow.js";
import { DEFAULT_PENALTY } from "./freezing.js";
import type { MeshLevel } from "./hierarchy.js";
import type { Pair } from "./mesh.js";
import { addScaled } from "./sparse.js";
import { factorLength, PenalisedStokes } from "./stokes.js";
import { TwoLevel } from "./two-level.js";

/** The largest square mesh that is factorised. Every step reads the factors twice, and they grow as its cube. */
const MOST_CELLS = 192;

/** The net flux through the boundary that passes for an error of the mesh, as a share of the flux in and out. */
const FLUX_SLACK = 0.02;

/**
 * Penalised Navier-Stokes on 4P1-P1 elements (Calgaro 1996, part II, (1.31)). "euler" is its scheme (1.32), and "cn-ab"
 * is (1.33). Both are solved for the increments of u and p.
 */
class ElementNavierStokes extends ElementFlow {
  readonly fieldNames = ["u", "v", "p", "psi", "omega"];
  private readonly penalty: number;
  private readonly pressure: Float64Array;
  /** By level: the solver, and the right-hand side of the continuity equation, which it turns into the change of p. */
  private readonly levels: { stokes: PenalisedStokes; constraint: Float64Array }[];
  /** For Adams-Bashforth: the advection at the start of the step before, and that step's length. */
  private readonly history: { advection: Pair; last: { dt: number } } | undefined;
  private readonly twoLevel: TwoLevel | undefined;
  private readonly shown: Record<string, Variable>;

  constructor(context: Context, depth: 0 | 1) {
    super(context, depth);
    const { host, mesh } = this;
    const { space, time, multilevel, method } = context.case;
    this.penalty = space?.penalty ?? DEFAULT_PENALTY;
    this.pressure = host.scalar("_pressure", mesh.coarser);
    this.checkFlux(this.hierarchy.all[0].given, 0);
    this.levels = this.hierarchy.all.map((current) => ({
      stokes: new PenalisedStokes(current.mesh, this.penalty),
      constraint: current.mesh.coarser.scalar(),
    }));
    if (time.scheme === "cn-ab") {
      this.history = { advection: host.pair("_advection", mesh), last: host.numbers("_last", ["dt"]) };
    }
    if (depth > 0)
      this.twoLevel = new TwoLevel(this, this.pressure, this.penalty, multilevel?.epsilon, method === "two-level");
    const derived = host.variable("derived", mesh);
    this.shown = {
      p: host.variable("p", mesh.coarser),
      psi: { ...derived, name: "psi" },
      omega: { ...derived, name: "omega" },
    };
  }

  step(time: number, dt: number): void {
    const { twoLevel, pressure } = this;
    const level = twoLevel?.level ?? 0;
    const { stokes, constraint } = this.levels[level];
    const implicit = this.history ? 1 / 2 : 1;
    const current = this.hierarchy.begin(level, time + implicit * dt, time + dt);
    const { mesh, values, load, delta } = current;
    if (!twoLevel?.addFrozen(current, time)) this.addAdvection(current, dt);
    constraint.fill(0);
    if (level === 0) {
      stokes.addPressureForce(pressure, load);
      stokes.addDivergence(values, constraint);
      for (let i = 0; i < pressure.length; i++) constraint[i] += this.penalty * mesh.coarser.lumped[i] * pressure[i];
    } else {
      // With z and π frozen, (14) says that the large scales keep the residual that they have.
      this.mesh.coarser.inject(pressure, constraint);
      stokes.addPressureForce(constraint, load);
      constraint.fill(0);
    }

    // The matrix of a slightly longer step serves, scaled: that only makes the viscosity slightly more implicit.
    const factored = this.factoredStep(dt);
    const ratio = factored / dt;
    for (const part of [constraint, ...delta]) addScaled(part, part, ratio - 1);
    stokes.solve(1 / factored, implicit * this.problem.viscosity, load, constraint, delta);
    for (const part of delta) addScaled(part, part, 1 / ratio - 1);

    if (level === 0) addScaled(pressure, constraint);
    else this.mesh.coarser.prolongation.addProduct(constraint, pressure);
    this.hierarchy.finish(level);
    this.cost.work += 4 ** -level;
    twoLevel?.advance(time + dt, dt);
  }

  override measure(time: number): void {
    if (this.hierarchy.varies) this.checkFlux(this.velocity, time);
    super.measure(time);
  }

  override view(name: string): Variable {
    const variable = this.shown[name];
    if (!variable) return super.view(name);
    const { mesh, velocity, pressure } = this;
    const values = this.host.backend.array(variable.field);
    if (name === "psi") streamFunction(mesh, velocity, values);
    else if (name === "omega") vorticity(mesh, velocity, values);
    else {
      const mean = mesh.coarser.lumped.reduce((sum, mass, i) => sum + mass * pressure[i], 0) / mesh.area;
      values.set(pressure.map((p) => p - mean));
    }
    return variable;
  }

  /** Adams-Bashforth takes steps of any lengths, and starts with Euler's. */
  private addAdvection({ mesh, values, load }: MeshLevel, dt: number): void {
    if (!this.history) {
      addAdvection(mesh, values, load, -1, true);
      return;
    }
    const { advection, last } = this.history;
    const lean = last.dt > 0 ? dt / (2 * last.dt) : 0;
    for (let c = 0; c < 2; c++) {
      addScaled(load[c], advection[c], lean);
      advection[c].fill(0);
    }
    addAdvection(mesh, values, advection, 1, true);
    for (let c = 0; c < 2; c++) addScaled(load[c], advection[c], -1 - lean);
    last.dt = dt;
  }

  /** It depends on dt alone, so that a resumed run repeats to the bit. */
  private factoredStep(dt: number): number {
    if (this.context.case.time.dt !== undefined) return Number(dt.toPrecision(7));
    return roundedStep(dt, (power) => Math.ceil(power - 1e-6));
  }

  /** The penalty would swallow a net flux in silence, as a source spread over the domain. */
  private checkFlux(velocity: Pair, time: number): void {
    const { net, gross } = boundaryFlux(this.mesh, velocity);
    const rounding = 1e-12 * this.mesh.rms(velocity) * (this.grid.x.length + this.grid.y.length);
    if (!(Math.abs(net) > FLUX_SLACK * gross + rounding)) return;
    throw new InputError(
      `boundary: a net flux of ${net.toPrecision(3)} leaves the domain at t = ${Number(time.toPrecision(6))}, ` +
        "and the fluid is incompressible. Make the inflow and the outflow equal, or use more cells.",
    );
  }
}

export const elementNavierStokes: EquationDefinition = {
  dimensions: [2],
  schemes: ({ method }) => ((method ?? "classical") === "classical" ? ["euler", "cn-ab"] : ["euler"]),
  methods: () => ["classical", "two-level", "multilevel", "v-cycle"],
  keys: [...ELEMENT_KEYS, "space.penalty"],
  valuesPerCell({ grid }) {
    const cells = [along(grid.cells, 0), along(grid.cells, 1)];
    const length = factorLength(cells);
    if (length > factorLength([MOST_CELLS])) {
      throw new InputError(
        `grid.cells: the banded factors of a ${cells.join(" × ")} mesh would take ${formatBytes(8 * length)}, and the ` +
          `finite elements stop at ${MOST_CELLS} × ${MOST_CELLS} (the thesis has 64 × 64). Use fewer cells, or remove ` +
          "space.elements: the staggered solver takes large grids.",
      );
    }
    return 150 + (1.2 * length) / (cells[0] * cells[1]);
  },
  needsFloat64: () => FLOAT64_ONLY,
  create(context) {
    const { method } = context.case;
    const depth = method === "classical" ? 0 : 1;
    if (halvings(context.grid, 2) <= depth) {
      const multiple = 2 << depth;
      const reason = depth === 0 ? "the pressure lies on a mesh half as fine" : "two levels take three meshes";
      throw new InputError(`grid.cells: ${reason}. Use multiples of ${multiple}, from ${2 * multiple} up.`);
    }
    if (depth > 0 && method !== "two-level") {
      context.notify(
        `On finite elements, the ${method} method is the two-level algorithm of Calgaro et al. 1998, amended.`,
      );
    }
    return new ElementNavierStokes(context, depth);
  },
};
