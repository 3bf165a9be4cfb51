// The force of the scalars on one component of the velocity: Σ buoyancy × c, added to its forcing.
import type { Field, Operation } from "../../backend/kernel.js";
import { combine } from "../../kernels/pointwise.js";
import type { Direction } from "../bodies/shape.js";
import type { Forcing } from "../forcing.js";
import type { Balance } from "./balance.js";
import { linearKernel } from "./kernels/fluxes.js";
import type { Scheme } from "./schemes.js";

export interface Buoyant {
  readonly balance: Balance;
  readonly previous: Field;
  readonly scheme: Scheme;
}

type Interpolation = Operation<{ weight: "f32" }>;

/** It stands in for the component's forcing. A stage's source is made by `lift`, before the scalars move on. */
export class Buoyancy implements Forcing {
  readonly forcing: Field;
  readonly source: Field;
  readonly frozen: Field | undefined;
  readonly varies: boolean;
  readonly freeze: () => void;
  private readonly copy: Record<"forcing" | "source", Operation | undefined>;
  /** By scalar. `set` is for the first, when there is nothing to add to. */
  private readonly terms: {
    weight: number;
    scheme: Scheme;
    set: Interpolation;
    add: Interpolation;
    addPrevious: Interpolation;
  }[];

  constructor(
    private readonly own: Forcing,
    axis: Direction,
    scalars: readonly Buoyant[],
  ) {
    const { space, carrier, cells } = scalars[0].balance;
    const total = space.field(carrier.velocity[axis].shape);
    this.forcing = this.source = total;
    this.frozen = own.frozen;
    this.varies = own.varies;
    this.freeze = own.freeze;
    const copy = (x?: Field): Operation | undefined => x && combine(space, total, { x });
    this.copy = { forcing: copy(own.forcing), source: copy(own.source) };
    const table = scalars[0].balance.tableOf((weights, stride) =>
      weights.table(stride, 0, weights.interpolation(carrier.order)),
    );
    const bind = (c: Field, ADD: boolean): Interpolation =>
      space.bind(
        linearKernel,
        { table, c, [axis === 0 ? "fluxX" : "fluxY"]: total },
        { ...cells, weight: 0, REACH: carrier.order / 2, CONDUCTS: true, ADD },
      );
    this.terms = scalars.map(({ balance: { scalar, values }, previous, scheme }) => ({
      weight: scalar.buoyancy[axis],
      scheme,
      set: bind(values, false),
      add: bind(values, true),
      addPrevious: bind(previous, true),
    }));
  }

  readonly updateSource = (): void => {};

  readonly updateForcing = (time: number): void => {
    this.own.updateForcing(time);
    this.addTo(this.copy.forcing, 0);
  };

  lift(stage: number, time: number): void {
    this.own.updateSource(time);
    this.addTo(this.copy.source, stage);
  }

  private addTo(copy: Operation | undefined, stage: number): void {
    copy?.run();
    for (const [k, { weight, scheme, set, add, addPrevious }] of this.terms.entries()) {
      const lag = scheme.lag?.(stage) ?? 0;
      const now = k === 0 && !copy ? set : add;
      now.scalars.weight = (1 - lag) * weight;
      now.run();
      addPrevious.scalars.weight = lag * weight;
      if (lag > 0) addPrevious.run();
    }
  }
}
