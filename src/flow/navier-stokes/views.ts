// The fields that users read, as values at points.
import type { Field } from "../../backend/kernel.js";
import { runAll, type Workspace } from "../../backend/workspace.js";
import { fitMap, type Wall } from "../../grid/fits.js";
import { cornersOf, type Grid } from "../../grid/grid.js";
import { type LineMap, PlaneMap } from "../../kernels/line-map.js";
import { combine } from "../../kernels/pointwise.js";
import type { Variable, View } from "../../stepping/equation.js";
import type { Bodies } from "../bodies/bodies.js";
import { wallsOf } from "../line-operator.js";
import { conversion } from "../means.js";
import type { Scalars } from "../scalars/scalars.js";
import type { Unknown } from "../unknown.js";
import { streamKernel, vorticityKernel } from "./derivatives.js";
import { staggeredOf } from "./metrics.js";
import { staticKernel } from "./rotational/kernels.js";
import type { Rotational } from "./rotational/rotational.js";

/** The points of a fit that is only read, and so may be wider than the scheme's. */
const POINTS = 6;

export interface Viewed {
  readonly space: Workspace;
  readonly grid: Grid;
  readonly velocity: readonly Unknown[];
  readonly pressure: View;
  readonly metrics: Field;
  /** Room on the cells, which `solvePressure` may overwrite. */
  readonly room: Field;
  readonly rotational: Rotational | undefined;
  readonly bodies: Bodies | undefined;
  readonly scalars: Scalars | undefined;
  /** Brings the state's pressure to a time. */
  solvePressure(time: number): void;
}

type Steps = { run(): void }[];

/** Binds each view when it is first asked for. */
export class Views {
  private readonly made = new Map<string, { view: View; steps: Steps }>();
  private scratch: Field | undefined;
  private time = 0;

  constructor(private readonly of: Viewed) {}

  get(name: string, time: number): View {
    const made = this.made.get(name) ?? this.make(name);
    this.made.set(name, made);
    this.time = time;
    runAll(made.steps);
    return made.view;
  }

  private make(name: string): { view: View; steps: Steps } {
    const { space, grid, velocity, pressure, metrics, rotational } = this.of;
    const axis = ["u", "v"].indexOf(name);
    if (axis >= 0) {
      const { variable, delta } = velocity[axis];
      if (!rotational) return { view: variable, steps: [] };
      const [x, y] = [variable.layout.x, variable.layout.y].map((line) => conversion(line, "points", this.walls(axis)));
      return { view: { ...variable, field: delta }, steps: this.map(variable.field, x, y, delta) };
    }
    if (name === "p") {
      const view = { ...pressure, field: space.field(pressure.field.shape) };
      return { view, steps: [...this.pressureSteps(view), ...(this.of.bodies?.bindContinuation(view.field) ?? [])] };
    }
    const scalar = this.of.scalars?.members.find(({ balance }) => balance.scalar.name === name);
    if (scalar) {
      const { layout, values } = scalar.balance;
      if (!rotational) return { view: { name, layout, field: values }, steps: [] };
      const steps = this.map(values, conversion(layout.x, "points"), conversion(layout.y, "points"), scalar.previous);
      return { view: { name, layout, field: scalar.previous }, steps };
    }
    const layout = cornersOf(grid);
    const view = { name, layout, field: space.field(layout.shape) };
    if (name === "omega" && rotational) return { view, steps: this.vorticitySteps(view) };
    const fields = { metrics, u: velocity[0].values, v: velocity[1].values, result: view.field };
    return { view, steps: [space.bind(name === "psi" ? streamKernel : vorticityKernel, fields, staggeredOf(grid))] };
  }

  /** The state's pressure belongs to the middle of the last stage. This one is solved for at the time itself. */
  private pressureSteps({ field, layout }: Variable): Steps {
    const { space, velocity, pressure, room, rotational, solvePressure } = this.of;
    const copy = (x: Field, result: Field): Steps[0] => combine(space, result, { x });
    const solve = { run: () => solvePressure(this.time) };
    const steps = [copy(pressure.field, field), solve, copy(pressure.field, room), copy(field, pressure.field)];
    if (!rotational) return [...steps, copy(room, field)];
    const [u, v] = rotational.forces;
    const centred = velocity.flatMap(({ variable }, axis) => {
      const [x, y] = (["x", "y"] as const).map((name) => {
        const points = variable.layout[name].placement === "nodes" ? POINTS : POINTS - 1;
        return fitMap(variable.layout[name], layout[name], { points, fromMeans: true, walls: ["unknown", "unknown"] });
      });
      return this.map(variable.field, x, y, rotational.forces[axis]);
    });
    const total = this.map(room, conversion(layout.x, "points"), conversion(layout.y, "points"), field);
    return [...steps, ...total, ...centred, space.bind(staticKernel, { u, v, p: field }, { count: field.length })];
  }

  private vorticitySteps({ field, layout }: Variable): Steps {
    const term = (axis: number, add?: number): Steps => {
      const { variable } = this.of.velocity[axis];
      const slope = { points: POINTS, derivative: 1, fromMeans: true, walls: this.walls(axis) } as const;
      const [x, y] = (["x", "y"] as const).map((name, k) =>
        fitMap(variable.layout[name], layout[name], k === axis ? { points: 1 } : slope),
      );
      return this.map(variable.field, x, y, field, add);
    };
    return [...term(1), ...term(0, -1)];
  }

  /** The walls that the component along `axis` is tangential to. */
  private walls(axis: number): Wall[] {
    const { edges } = this.of.velocity[axis].boundary;
    return wallsOf(edges.slice(2 - 2 * axis, 4 - 2 * axis).map(({ mode }) => mode));
  }

  private map(from: Field, x: LineMap, y: LineMap, to: Field, add?: number): Steps {
    const { space, grid } = this.of;
    this.scratch ??= space.field([grid.x.cells + 2, grid.y.cells + 2]);
    return new PlaneMap(space, { x, y }).bind([from], [this.scratch], [to], add);
  }
}
