// The scalars of a Navier-Stokes flow on one grid. docs/scalars.md has the equations and the method.
import type { Field } from "../../backend/kernel.js";
import { SIDES } from "../../grid/grid.js";
import type { Context, Nesting, Variable } from "../../stepping/equation.js";
import { tabulate } from "../../stepping/tabulate.js";
import { DIRECTIONS } from "../bodies/shape.js";
import { Forcing } from "../forcing.js";
import { asHeld, toMeans } from "../means.js";
import type { FlowProblem } from "../problem.js";
import type { Unknown } from "../unknown.js";
import { Balance, type Carrier, isLimited, type Pass } from "./balance.js";
import { Buoyancy } from "./buoyancy.js";
import { type CoarseAccount, Ledger } from "./ledger.js";
import type { Scalar } from "./scalar.js";
import { type Scheme, schemeOf } from "./schemes.js";

/** One scalar, with what steps it. */
export interface Member {
  readonly balance: Balance;
  readonly forcing: Forcing;
  /** Room for a step. Between steps it takes the rate of change. */
  readonly previous: Field;
  readonly scheme: Scheme;
  readonly rates: Record<"plain" | "matched", Pass>;
  readonly account: CoarseAccount | undefined;
}

export class Scalars {
  readonly members: readonly Member[];
  readonly variables: readonly Variable[];
  /** The velocity, with buoyancy in its forcing. */
  readonly velocity: readonly Unknown[];
  readonly ledger: Ledger;
  private readonly buoyancies: Buoyancy[] = [];

  /** A coarse grid shares the `ledger` of the finest. */
  constructor(
    private readonly context: Context,
    private readonly problem: FlowProblem,
    private readonly carrier: Carrier,
    velocity: readonly Unknown[],
    ledger?: Ledger,
  ) {
    const { scalars, sides, bodies } = problem;
    const places = [...SIDES.filter((side) => sides[side].type !== "periodic"), ...bodies.map(({ name }) => name)];
    const names = scalars.map(({ name }) => name);
    this.ledger = ledger ?? new Ledger(context, names, places);
    this.members = scalars.map((scalar) => this.create(scalar));
    this.variables = this.members.map(({ balance: { scalar, layout, values } }) => ({
      name: scalar.name,
      layout,
      field: values,
    }));
    this.velocity = DIRECTIONS.map((axis) => {
      const buoyant = this.members.filter(({ balance }) => balance.scalar.buoyancy[axis] !== 0);
      if (buoyant.length === 0) return velocity[axis];
      const forcing = new Buoyancy(velocity[axis].forcing, axis, buoyant);
      this.buoyancies.push(forcing);
      return { ...velocity[axis], forcing };
    });
  }

  /** Sets them to their initial values, or to those given at the centres of the cells. */
  start(given?: readonly ArrayLike<number>[]): void {
    const { order } = this.problem;
    for (const [k, { balance }] of this.members.entries()) {
      const { scalar, layout, values } = balance;
      const { key, expression } = scalar.initial;
      const held = given
        ? order === 4
          ? toMeans(given[k], layout)
          : given[k]
        : tabulate(key, asHeld(expression, layout, order), layout);
      this.context.space.backend.write(values, held);
    }
    this.ledger.reset();
  }

  /** Records their part of a stage that starts at `time`, and leaves their buoyancy at that time in the velocity's source. */
  stage(stage: number, time: number, dt: number): void {
    if (stage === 0) this.ledger.begin(time, dt);
    for (const buoyancy of this.buoyancies) buoyancy.lift(stage, time);
    for (const { scheme } of this.members) scheme.stage(stage, time, dt);
  }

  /** Ends a step at `time`. */
  finish(time: number, dt: number): void {
    for (const { scheme, account, balance } of this.members) {
      scheme.finish?.(time, dt);
      account?.step(dt);
      balance.impose(time);
    }
  }

  /** It overwrites the velocity's rate. */
  computeRate(time: number, plain = false): void {
    for (const { balance, forcing, rates } of this.members) {
      forcing.updateForcing(time);
      balance.given.set(time);
      rates[plain ? "plain" : "matched"](1, 0, 0);
    }
  }

  /** The velocity's nesting, with the scalars after it. */
  nest(flow: Nesting): Nesting {
    const { members } = this;
    const { scalars, order, bodies } = this.problem;
    return {
      ...flow,
      rate: [...flow.rate, ...members.map(({ previous }) => previous)],
      frozen: [...flow.frozen, ...members.flatMap(({ forcing }) => forcing.frozen ?? [])],
      diffusivities: [...(flow.diffusivities ?? []), ...scalars.map(({ diffusivity }) => diffusivity)],
      waveDamping: Math.min(
        flow.waveDamping ?? Infinity,
        ...scalars.map(({ diffusivity }) => this.dampingOf(diffusivity)),
      ),
      // A correction from a coarse grid knows nothing of a dye's bounds, and would carry heat through a body's surface.
      staysFine: bodies.length > 0 || scalars.some((scalar) => isLimited(scalar, order)),
      computeRate: (time, plain) => {
        this.computeRate(time, plain);
        flow.computeRate(time, plain);
      },
      freeze() {
        flow.freeze();
        for (const { forcing, account } of members) {
          forcing.freeze();
          account?.freeze();
        }
      },
      impose(time) {
        flow.impose(time);
        for (const { balance } of members) balance.impose(time);
      },
    };
  }

  private dampingOf(diffusivity: number): number {
    const { x, y } = this.carrier.grid;
    return (4 * diffusivity) / Math.max(x.spacing, y.spacing) ** 2;
  }

  private create(scalar: Scalar): Member {
    const { space } = this.context;
    const { tableau, courant, order } = this.problem;
    const balance = new Balance(space, scalar, this.carrier);
    const { layout, values, entries, passed } = balance;
    const expression = asHeld(scalar.source.expression, layout, order);
    // This refuses a source that is not finite by its own key.
    tabulate(scalar.source.key, expression, layout);
    const forcing = new Forcing(
      space,
      expression,
      { name: scalar.name, layout, field: values },
      this.carrier.depth > 0,
    );
    const previous = space.field(layout.shape);
    const prepare = (time: number): void => {
      forcing.updateSource(time);
      balance.impose(time);
    };
    const rate = (plain: boolean): Pass =>
      balance.bind({ terms: "all", plain, source: forcing.forcing, result: previous });
    return {
      balance,
      forcing,
      previous,
      scheme: schemeOf({ balance, tableau, courant, previous, source: forcing.source, prepare }),
      rates: { plain: rate(true), matched: rate(false) },
      account: this.ledger.open(scalar.name, entries, passed),
    };
  }
}
