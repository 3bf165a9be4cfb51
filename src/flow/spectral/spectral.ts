import type { Operation, Shape } from "../../backend/kernel.js";
import { runAll } from "../../backend/workspace.js";
import { Program } from "../../case/expression/program.js";
import { type Grid, layoutOf } from "../../grid/grid.js";
import type { Reading } from "../../kernels/reductions.js";
import type { Assessment, Context, Equation, Variable, View } from "../../stepping/equation.js";
import type { HasMethod, Method } from "../../stepping/method.js";
import type { Timeline } from "../../stepping/timeline/timeline.js";
import { Lookahead } from "../lookahead.js";
import { Basis } from "./basis.js";
import { initialValues } from "./initial.js";
import { rateKernel } from "./kernels/modes.js";
import { copyBlock } from "./kernels/points.js";
import { phiKernel } from "./kernels/stage.js";
import { Level } from "./level.js";
import { Measures, type SpectralAssessment } from "./measures.js";
import type { SpectralProblem } from "./problem.js";
import { type Levels, Shells } from "./shells.js";
import { Sources } from "./sources.js";
import { spectralStep } from "./step-size.js";
import { createStore, type Store } from "./store.js";
import { bindView, DERIVED } from "./views.js";

/** The user is told if the grid drops more than these shares of the initial values, and of a source. */
const [LOST_VALUES, LOST_SOURCE] = [1e-3, 1e-2];

/**
 * Burgers or Navier-Stokes on a periodic grid, as Fourier series. Steps work on the modes alone. The values at the points
 * are the part of the state that the rest of the program sees, and `publish` brings them up to date.
 */
export class Spectral implements Equation, HasMethod, Levels {
  readonly grid: Grid;
  readonly state: readonly Variable[];
  readonly fieldNames: readonly string[];
  readonly store: Store;
  readonly sources: Sources;
  readonly finest: Level;
  readonly timeline: Timeline;
  /** The largest share, by rms, that `start` has had to drop of a variable or a source. */
  dropped = 0;
  private readonly lookahead: Lookahead;
  /** One for each layer. */
  private readonly variables: readonly Variable[];
  private readonly measures: Measures;
  private readonly phi: Operation<typeof phiKernel.scalars>;
  /** From `store.values` to `store.next`; back; from there to the state; and from the state to the variables. */
  private readonly analyse: { run(): void };
  private readonly synthesise: { run(): void };
  private readonly constrain: Operation;
  private readonly publishing: readonly { run(): void }[];
  private readonly views = new Map<string, () => View>();

  constructor(
    readonly context: Context,
    readonly problem: SpectralProblem,
  ) {
    const { space, grid } = context;
    const { layers, isIncompressible } = problem;
    const layout = layoutOf(grid, "nodes", "nodes");
    const store = createStore(space, grid, problem);
    const basis = new Basis(space, grid, layout.shape, layers.length, store.room);
    const { state, next, values, table } = store;
    const { modes, count } = basis;
    this.grid = grid;
    this.store = store;
    this.variables = layers.map(({ name }) => ({ name, layout, field: space.field(layout.shape) }));
    const shown = this.variables.filter((_, l) => l !== 1 || grid.dimensions === 2);
    const names = shown.map(({ name }) => name);
    this.state = [...shown, { name: "Fourier modes", layout, field: state, auxiliary: true }];
    this.fieldNames = isIncompressible ? names.toSpliced(2, 0, ...DERIVED) : names;
    this.sources = new Sources(context, layers, layout, basis, store);
    this.finest = new Level(space, problem, basis, store, this.sources);
    this.lookahead = new Lookahead(
      problem.flow,
      grid,
      context.case.time.end,
      layers.slice(2).map(({ source }) => source),
    );
    this.timeline = this.lookahead.timeline;
    this.measures = new Measures(context, problem, basis, store, this.sources, this.variables);

    const decay = space.table(layers.flatMap(({ diffusivity, drag }) => [diffusivity, drag]));
    this.phi = space.bind(phiKernel, { decay, table }, { ...modes, dt: 0, damping: 0 });
    this.analyse = basis.forward(values, next);
    this.synthesise = basis.inverse(next, values);
    this.constrain = space.bind(
      rateKernel,
      { force: next, rate: state },
      { ...modes, pitch: store.pitch, FLUXES: false, PROJECT: isIncompressible },
    );
    this.publishing = [
      basis.inverse(state, values),
      ...this.variables.map(({ field: result }, l) =>
        copyBlock(space, values, result, { width: count, start: l * count }),
      ),
    ];
  }

  createMethod(): Method {
    return new Shells(this);
  }

  coarsen(cells: Shape, waves: number[]): Level {
    const { context, problem, store } = this;
    const basis = new Basis(context.space, this.grid, cells, problem.layers.length, store.room, waves);
    return new Level(context.space, problem, basis, store, this.sources);
  }

  async start(given?: readonly ArrayLike<number>[]): Promise<void> {
    const { context, problem } = this;
    const { layers } = problem;
    const { layout } = this.variables[0];
    if (this.store.force) {
      // A source that varies is often 0 at first.
      const sources = layers.map(({ source }) =>
        new Program(source.expression, layout.x.points, layout.y.points).values(0.47 * context.case.time.end),
      );
      await this.filter(sources, LOST_SOURCE, (l) => layers[l].source.key);
    }
    const values = given
      ? this.variables.map((variable) => given[this.state.indexOf(variable)] ?? [])
      : initialValues(context, layers, layout);
    await this.filter(values, LOST_VALUES, (l) => `The ${given ? "given" : "initial"} ${layers[l].name}`);
    this.constrain.run();
    this.publish();
  }

  prepare(dt: number, damping: number): void {
    const { scalars } = this.phi;
    if (scalars.dt === dt && scalars.damping === damping) return;
    Object.assign(scalars, { dt, damping });
    this.phi.run();
  }

  publish(): void {
    runAll(this.publishing);
  }

  step(time: number, dt: number): void {
    this.prepare(dt, 0);
    this.finest.load.run();
    this.finest.step(time, dt);
    this.publish();
  }

  measure(time: number): void {
    this.measures.run(time);
  }

  assess(reading: Reading): SpectralAssessment {
    return this.measures.assess(reading);
  }

  stepSize(assessment: Assessment, time: number): number {
    const { precision } = this.context.space.backend;
    return spectralStep(this.problem, this.lookahead, assessment as SpectralAssessment, time, precision);
  }

  isConstantFrom(time: number, change: number): boolean {
    return this.lookahead.isConstantFrom(time, change);
  }

  view(name: string, time: number): View {
    const variable = this.variables.find((one) => one.name === name);
    if (variable) return variable;
    const compute = this.views.get(name) ?? bindView(this.context, name, this.finest, this.store, this.variables);
    this.views.set(name, compute);
    if (name === "p") this.sources.update(time);
    return compute();
  }

  /** Puts the modes of each layer's values in `store.next`, and tells of a layer that loses more than `share`. */
  private async filter(
    layers: readonly ArrayLike<number>[],
    share: number,
    nameOf: (l: number) => string,
  ): Promise<void> {
    const { backend } = this.context.space;
    const { count } = this.finest.basis;
    const whole = new Float64Array(count * layers.length);
    for (const [l, values] of layers.entries()) whole.set(values, l * count);
    backend.write(this.store.values, whole);
    runAll([this.analyse, this.synthesise]);
    const kept = await backend.read(this.store.values);
    const sizes = layers.map((_, l) => {
      let [squares, largest] = [0, 0];
      for (let k = l * count; k < (l + 1) * count; k++) {
        squares += (whole[k] - kept[k]) ** 2;
        largest = Math.max(largest, Math.abs(whole[k]));
      }
      return { lost: Math.sqrt(squares / count), largest };
    });
    const speed = Math.max(sizes[0].largest, sizes[1].largest);
    const losses = sizes.map(({ lost, largest }, l) => lost / (l < 2 ? speed : largest) || 0);
    const worst = Math.max(...losses);
    this.dropped = Math.max(this.dropped, worst);
    if (worst <= share) return;
    this.context.notify(
      `${nameOf(losses.indexOf(worst))} has waves shorter than three cells, which the spectral method drops. Use more ` +
        "cells. If it has a jump, or is not periodic, use space.order = 2.",
    );
  }
}
