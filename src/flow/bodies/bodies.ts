// Solid bodies in a Navier-Stokes flow on one grid. The empty box is stepped as ever, and two rules then amend each
// stage at the few points concerned: a face in a body takes the body's velocity, and a link that meets a surface at a
// share θ of its length takes (u_surface − u) / θ in the viscous term. docs/bodies.md has the method.
import type { Field, Operation } from "../../backend/kernel.js";
import { runAll } from "../../backend/workspace.js";
import type { Grid } from "../../grid/grid.js";
import { SparseMap } from "../../kernels/sparse.js";
import type { Context } from "../../stepping/equation.js";
import type { FlowProblem } from "../problem.js";
import { isClosed } from "../sides/flux.js";
import { checkedTimes } from "./body.js";
import { Faces } from "./faces.js";
import { Forces } from "./forces.js";
import { Geometry, type Link } from "./geometry.js";
import { Hold } from "./hold.js";
import { Leak, type Projected } from "./leak.js";
import { bindNarrowing, type Narrowing } from "./narrow.js";
import { continuation } from "./pressure.js";
import { type Moment, Readout } from "./readout.js";
import { Regions } from "./regions.js";
import { DIRECTIONS } from "./shape.js";
import { Surface } from "./surface.js";

/** A body that fewer links meet is barely seen. A circle has eight for each cell of its diameter. */
const FEWEST_LINKS = 24;
/**
 * The most that ν dt / h² may be beside a body. The line solves know nothing of bodies, and spread each stage's change
 * into them. At 3 that shows in the forces of smooth flows; at 4 it costs under 1% of a sudden start's torque, and at 8 it costs 40%.
 */
const MOST_DIFFUSION = 1.5;
/** From here on, a fixed step gets a notice. */
const LAGGING = 4.5;

export interface Flowing extends Projected {
  readonly grid: Grid;
  /** The levels below the finest grid. */
  readonly depth: number;
}

export class Bodies {
  readonly faces: Faces;
  /** On the finest grid. */
  readonly forces: Forces | undefined;
  readonly leak: Leak | undefined;
  private readonly takeValues: ((moment: Moment) => void) | undefined;
  private readonly clear: Operation[];
  private readonly longestStep: number;
  private readonly sealed: Uint8Array;
  private readonly holds: readonly Hold[];
  private readonly narrowings: readonly Narrowing[];

  constructor(
    private readonly context: Context,
    { bodies, sides, viscosity, order }: FlowProblem,
    private readonly flow: Flowing,
  ) {
    const { space } = context;
    const { grid, depth, velocity, p } = flow;
    const times = checkedTimes(context, bodies, sides);
    this.faces = new Faces(new Geometry(bodies, grid), sides);
    const regions = new Regions(this.faces);
    const balances = depth === 0 && regions.check(times);
    const [{ sealed }, withSources] = [regions, regions.withSources(times)];
    const surfaces = DIRECTIONS.map((axis) => new Surface(this.faces, axis, sealed, withSources, depth > 0));
    this.sealed = sealed;
    this.holds = surfaces
      .filter(({ held, idle, fringe }) => held.length + idle.length + fringe.length > 0)
      .map((surface) => new Hold(space, surface, velocity[surface.axis], viscosity, depth > 0));
    this.narrowings = order === 4 ? surfaces.map((one) => bindNarrowing(space, one, velocity, p, viscosity)) : [];
    const links = surfaces.flatMap(({ fringe }) => fringe.flatMap(({ links }) => links));
    const stiffest = links.reduce((most, { coefficient }) => Math.max(most, coefficient), 0);
    this.longestStep = MOST_DIFFUSION / (viscosity * stiffest);
    this.clear = (depth > 0 ? surfaces : []).flatMap(({ axis, held, idle, fringe }) => {
      const points = held.concat(
        idle,
        fringe.map(({ point }) => point),
      );
      return SparseMap.clearing(points).bind(space, { y: velocity[axis].delta });
    });
    if (depth > 0) return;

    this.noteFaint(links);
    const lags = (context.case.time.dt ?? 0) * viscosity * stiffest > LAGGING;
    const cure = `Use ${Number(this.longestStep.toPrecision(2))} or less, or leave it out`;
    if (lags) context.notify(`time.dt: in steps this long, the flow lags beside the bodies. ${cure}.`);
    const readout = new Readout();
    const fluid = { surfaces, sealed, velocity, p, viscosity, isTotal: order === 4, isFloating: isClosed(sides) };
    this.forces = new Forces(context, readout, fluid);
    this.leak = new Leak(space, flow, surfaces, this.holds);
    if (balances && !lags) this.leak.watch(readout, sealed);
    this.takeValues = readout.bind(context);
  }

  /** Amends the stage that starts at `time`, before its diffusion is solved for. */
  hold(time: number, span: number, isExplicit: boolean): void {
    for (const narrow of this.narrowings) narrow(span);
    for (const hold of this.holds) hold.stage(time + span, span, isExplicit);
  }

  /** Amends the rate of change. */
  holdRate(time: number): void {
    for (const narrow of this.narrowings) narrow(1);
    for (const hold of this.holds) hold.rate(time);
  }

  /** Call it on a coarse grid when τ is frozen, after `holdRate` at that time. */
  anchor(): void {
    for (const hold of this.holds) hold.anchor();
  }

  /** On a coarse grid, clears the rate at the bodies before it is measured: they take up whatever acts there. */
  discount(): void {
    runAll(this.clear);
  }

  /** Call it with the velocity's rate of change in `delta`. */
  measure(time: number): void {
    this.takeValues?.({ time, iterations: this.flow.solver.iterations });
    this.forces?.measure();
  }

  /** The step that the bodies allow, where the empty box allows dt. */
  shorten(dt: number): number {
    return Math.min(dt, this.longestStep);
  }

  /** What continues a pressure from the fluid into the bodies. */
  bindContinuation(p: Field): Operation[] {
    return continuation(this.faces, this.sealed).bind(this.context.space, { y: p });
  }

  private noteFaint(links: readonly Link[]): void {
    const { bodies, parts } = this.faces.geometry;
    const counts = bodies.map(() => 0);
    for (const { part } of links) counts[parts[part].body.index]++;
    const note = (isMeant: (count: number) => boolean, what: string): void => {
      const keys = bodies.filter(({ index }) => isMeant(counts[index])).map(({ name }) => `bodies.${name}`);
      const named = keys.slice(0, 3).join(", ") + (keys.length > 3 ? ` and ${keys.length - 3} more` : "");
      if (keys.length > 0) this.context.notify(`${named}: ${what}. Use more grid.cells.`);
    };
    note((count) => count === 0, "the grid does not see this body, which lies between its lines or within another");
    note(
      (count) => count > 0 && count < FEWEST_LINKS,
      "the grid barely sees this body, so the flow around it is rough",
    );
  }
}
