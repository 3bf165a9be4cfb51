// The projection knows nothing of bodies, so some flow leaks through them. Mostly the pressure takes that away from stage
// to stage. But where a thin body blocks the way it acts as a spring, and rings for a hundred steps. So a start solves for
// the leak, and a run watches it and, if need be, gives each stage more projections.
import type { Field } from "../../backend/kernel.js";
import type { Workspace } from "../../backend/workspace.js";
import type { Reading } from "../../kernels/reductions.js";
import { DirectSolver } from "../../poisson/direct/direct.js";
import type { InnerSolver } from "../../stepping/equation.js";
import type { Projection, Projector } from "../navier-stokes/projection.js";
import type { Unknown } from "../unknown.js";
import { type Hold, rateOf } from "./hold.js";
import type { Readout } from "./readout.js";
import { type Sealing, seal } from "./seal.js";
import type { Surface } from "./surface.js";
import { motionOf } from "./traction.js";

/** The rms velocity through the surfaces that is allowed, as a share of the flow's speed. */
const TOLERANCE = 1e-3;
/** Sweeps after a change from outside. With none, multilevel cycles are unstable. */
const FIRST_SWEEPS = 3;
/** Sweeps in a stage, for each iteration that the pressure solver is given beyond its own needs. Each gains about 8. */
const SWEEPS = [0, 3, 8, 20, 50];
/** Iterations that the direct solver and multigrid may need, and those of multigrid that solve as if exactly. */
const [DIRECT_NEEDS, MULTIGRID_NEEDS] = [3, 9];
/** An error at which the step controller leaves the iterations as they are. */
const TOLERABLE = 0.4;
const KEYS = ["leak.speed", "leak.pressure", "leak.iterations"];

export interface Projected {
  readonly velocity: readonly Unknown[];
  readonly p: Field;
  readonly projection: Projection;
  readonly solver: InnerSolver;
}

/** On the finest grid. */
export class Leak {
  private readonly needs: number;
  private readonly exact: number;
  private readonly values: readonly Field[];
  private readonly rates: readonly Field[];
  private readonly projectVelocity: Projector;
  private readonly projectRate: Projector;
  private readonly absorbRate: Projector;
  private isWatched = false;

  constructor(
    private readonly space: Workspace,
    private readonly flow: Projected,
    private readonly surfaces: readonly Surface[],
    private readonly holds: readonly Hold[],
  ) {
    const { velocity, p, projection } = flow;
    const isDirect = projection.poisson instanceof DirectSolver;
    this.needs = isDirect ? DIRECT_NEEDS : MULTIGRID_NEEDS;
    this.exact = isDirect ? 1 : MULTIGRID_NEEDS;
    this.values = velocity.map(({ values }) => values);
    this.rates = velocity.map(({ delta }) => delta);
    this.projectVelocity = projection.bind(this.values, p);
    this.projectRate = projection.bind(this.rates);
    this.absorbRate = projection.bind(this.rates, p);
  }

  /** Has each reading measure the velocity through the held faces of the fluid's cells, and the range of p in those. */
  watch(readout: Readout, sealed: Uint8Array): void {
    const wetted = this.surfaces.flatMap((surface) =>
      surface.wetted(sealed).map(({ point, cell }) => {
        const { faces, axis } = surface;
        const given = motionOf(surface, faces.holders[axis][point], faces.position(axis, point)).value;
        return { w: readout.place(this.values[axis], point), p: readout.place(this.flow.p, cell), given };
      }),
    );
    this.isWatched = wetted.length > 0;
    readout.add(KEYS, (values, { time, iterations }) => {
      let [squares, least, most] = [0, Infinity, -Infinity];
      for (const { w, p, given } of wetted) {
        squares += (values[w] - given(time)) ** 2;
        least = Math.min(least, values[p]);
        most = Math.max(most, values[p]);
      }
      return wetted.length > 0 ? [Math.sqrt(squares / wetted.length), most - least, iterations] : [0, 0, 0];
    });
  }

  /** The leak over its tolerance. A flow that bodies block has no speed but the one that its pressure would give. */
  error(reading: Reading, speed: number): number {
    if (!this.isWatched) return 0;
    const [leak, pressure, iterations] = KEYS.map((key) => reading[key]);
    const error = leak / (TOLERANCE * Math.max(speed, Math.sqrt(pressure)));
    return iterations - this.needs < SWEEPS.length - 1 ? error : Math.min(error, TOLERABLE);
  }

  /** After the projection of the stage that ends at `time`. */
  tighten(time: number, span: number): void {
    const spare = Math.min(this.flow.solver.iterations - this.needs, SWEEPS.length - 1);
    if (this.isWatched && spare > 0) this.sweep(time, SWEEPS[spare], 1 / span);
  }

  /** After the velocity has been changed from outside, takes out most of the leak, and leaves the pressure as it is. */
  impose(time: number): void {
    const spare = Math.max(0, Math.min(this.flow.solver.iterations - this.needs, SWEEPS.length - 1));
    this.sweep(time, FIRST_SWEEPS + SWEEPS[spare], 0);
  }

  /** Pushes the velocity so that, once it is projected, none flows through the bodies. */
  async sealVelocity(time: number): Promise<void> {
    this.projectVelocity(this.exact, 0);
    await this.seal(this.values, (surface, point) => surface.heldVelocity(point, time));
  }

  /** Given the projected rate, adds to the pressure what keeps the flow out of the bodies. */
  async sealPressure(time: number): Promise<void> {
    await this.seal(this.rates, (surface, point) => rateOf((t) => surface.heldVelocity(point, t), time));
    this.absorbRate(this.exact);
  }

  private sweep(time: number, count: number, scale: number): void {
    for (let k = 0; k < count; k++) {
      for (const hold of this.holds) hold.push(time, k);
      this.projectVelocity(Math.min(this.exact, 3), scale);
    }
  }

  private seal(fields: readonly Field[], wanted: Sealing["wanted"]): Promise<void> {
    const { surfaces, rates: scratch } = this;
    return seal(this.space, { surfaces, fields, wanted, scratch, project: () => this.projectRate(this.exact) });
  }
}
