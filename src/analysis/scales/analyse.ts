import type { Backend } from "../../backend/backend.js";
import { type ResolvedCase, viscosityOf } from "../../case/resolved.js";
import { InputError } from "../../errors.js";
import { depthOf } from "../../multilevel/hierarchy.js";
import { DEFAULT_PENALTY } from "../../papers/elements/freezing.js";
import { checkCapacity, type Resolved, resolveCase } from "../../simulation/resolve.js";
import { Engine, type StartOptions } from "../../simulation/simulation.js";
import type { NestedEquation } from "../../stepping/equation.js";
import { extendTrend, isNearlySteady, newTrend, type Trend } from "../../stepping/settling.js";
import { type Figures, figuresOf, type Limits, type Scheme } from "./rows.js";
import { SourceWatch, type TiledEstimate } from "./source.js";
import { Decomposition, type Moment } from "./terms.js";
import { multilevelWork, twoLevelWork, vCycleWork, type Work } from "./work.js";

export interface ScalesOptions extends Pick<StartOptions, "initial"> {
  /** The tiles along x and along y. */
  readonly tiles: readonly [number, number];
  /** The most levels to go down, and the most times to look at. */
  readonly levels: number;
  readonly samples: number;
}

export const DEFAULT_OPTIONS: ScalesOptions = { tiles: [4, 4], levels: 3, samples: 50 };

/** The flow at one time. */
export interface Sample {
  readonly time: number;
  readonly dt: number;
  /** From one level down. */
  readonly levels: readonly { readonly whole: Figures; readonly tiles: readonly Figures[] }[];
  readonly work: Work;
  readonly estimate?: TiledEstimate;
}

/** A coarse mesh keeps this many cells along each axis, so that its pressure has two. */
const FEWEST_CELLS = 4;

/** The host holds about 600 bytes a cell. */
const MOST_CELLS = 2048 ** 2;

/** Differences in time span one step for each so many cells along an axis, which lifts them clear of f32's rounding. */
const CELLS_PER_STEP = 64;

/** Checks that a case is one that can be analysed. Nothing is allocated. */
export function resolveFlow(input: unknown, { tiles }: ScalesOptions): Resolved {
  const resolved = resolveCase(input);
  const { equation, time } = resolved.case;
  if (equation !== "burgers" && equation !== "navier-stokes") {
    throw new InputError(`equation: scales are analysed for the 2D flows, burgers and navier-stokes, not ${equation}.`);
  }
  const { cells } = resolved;
  if (cells.length < 2) throw new InputError("grid.dimensions: scales are analysed for 2D flows only.");
  if (resolved.case.space?.order === "spectral") {
    throw new InputError('space.order: scales are analysed on nested grids, which "spectral" has not. Use 2 or 4.');
  }
  if (Math.min(...cells) < 2 * FEWEST_CELLS || cells[0] * cells[1] > MOST_CELLS) {
    const range = `${2 * FEWEST_CELLS} cells or more along each axis, and 2048 × 2048 or fewer in all`;
    throw new InputError(`grid.cells: the analysis takes ${range}.`);
  }
  if (tiles.some((count, k) => 2 * count > cells[k])) {
    throw new InputError(`--tiles: a tile needs two cells along each axis, and the grid has ${cells.join(" × ")}.`);
  }
  if (time.end === 0) throw new InputError("time.end: the analysis follows the flow in time. Give a time above 0.");
  return resolved;
}

/** Runs a flow classically, and looks at its scales at even intervals. */
export class ScaleAnalysis {
  readonly samples: Sample[] = [];
  readonly scheme: Scheme;
  /** Whether it stopped early, at `time.steady`. */
  settled = false;
  private readonly watch: SourceWatch | undefined;

  private constructor(
    /** As given, with its defaults. */
    readonly input: ResolvedCase,
    readonly engine: Engine,
    readonly options: ScalesOptions,
    private readonly decomposition: Decomposition,
  ) {
    const { equation, context } = engine;
    const onElements = input.equation === "burgers" ? "v-cycle" : "two-level";
    this.scheme = equation.nesting ? "multilevel" : onElements;
    const depth = equation.nesting ? Math.min(options.levels, depthOf(equation.grid)) : 0;
    if (depth > 0) this.watch = new SourceWatch(context, equation as NestedEquation, depth, options.tiles);
    else if (equation.nesting) context.notify("This grid cannot be halved, so the multilevel method runs classically.");
  }

  /** Dispose of its `engine` afterwards. */
  static async create(input: unknown, backend: Backend, given: Partial<ScalesOptions> = {}): Promise<ScaleAnalysis> {
    const options = { ...DEFAULT_OPTIONS, ...given };
    return ScaleAnalysis.fromResolved(resolveFlow(input, options), backend, options);
  }

  /** The same, for a case from `resolveFlow`. */
  static async fromResolved(resolved: Resolved, backend: Backend, options: ScalesOptions): Promise<ScaleAnalysis> {
    checkCapacity({ ...resolved, case: { ...resolved.case, method: "multilevel" } }, backend);
    // A simulation that has settled takes no more steps, so `time.steady` is watched here.
    const { steady: _, ...time } = resolved.case.time;
    const classical = { ...resolved, case: { ...resolved.case, method: "classical", time } };
    const engine = await Engine.fromResolved(classical, backend, options);
    try {
      const { grid } = engine.context;
      const possible = Math.floor(Math.log2(Math.min(grid.x.cells, grid.y.cells) / FEWEST_CELLS));
      const levels = Math.min(options.levels, possible);
      const viscosity = viscosityOf(engine.case) ?? 0;
      const decomposition = new Decomposition(grid, await momentOf(engine), viscosity, levels, options.tiles);
      return new ScaleAnalysis(resolved.case, engine, { ...options, levels }, decomposition);
    } catch (error) {
      engine.dispose();
      throw error;
    }
  }

  /** Fills `samples`. After an error they hold what came before it. */
  async run(onProgress?: (time: number) => void): Promise<void> {
    const { engine, options } = this;
    const { end, dt: fixed, steady = 0 } = this.input.time;
    const { x, y } = engine.context.grid;
    const step = (): number => Math.min(engine.driver.controller.memory.dt, end / 2);
    const advance = (time: number): Promise<void> =>
      engine.advanceTo(time, { onCycle: (one) => onProgress?.(one.time) });
    const span = Math.max(1, Math.round(Math.min(x.cells, y.cells) / CELLS_PER_STEP));
    const gapOf = (dt: number): number => dt * Math.max(1, Math.min(span, Math.floor(end / (2 * dt))));
    let trend: Trend | undefined;
    for (let k = 1; k <= options.samples && !this.settled; k++) {
      const wanted = (end * k) / options.samples - 2 * gapOf(step());
      const start = fixed ? Math.max(0, Math.floor(wanted / fixed + 1e-9)) * fixed : wanted;
      // Samples that lie closer together than their own steps are left out.
      if (Math.min(start, wanted) < engine.time - 1e-6 * step() && this.samples.length + options.samples - k > 0)
        continue;
      await advance(Math.max(start, engine.time));
      const dt = step();
      const sample = await this.sample(dt, gapOf(dt), advance);
      this.samples.push(sample);
      const { largeVariation = 0, smallVariation = 0 } = sample.levels[0].whole;
      const [{ time }, rate] = [engine, Math.hypot(largeVariation, smallVariation)];
      trend ??= newTrend(0, time, rate);
      extendTrend(trend, time, rate);
      const isStill = rate < steady && engine.equation.isConstantFrom(time, steady);
      this.settled = isStill && isNearlySteady(trend, { time, rate }, end, engine.driver.controller.memory.peak);
    }
  }

  private async sample(dt: number, gap: number, advance: (time: number) => Promise<void>): Promise<Sample> {
    const { engine, watch, scheme, input } = this;
    const moments = [await momentOf(engine)];
    await watch?.doubleStep(engine.time, dt);
    for (const k of [1, 2]) {
      await advance(engine.time + gap);
      moments.push(await momentOf(engine));
      if (k === 1) await watch?.note(engine.time);
    }
    const estimate = await watch?.estimate(engine.time, gap, dt);
    const tolerance = input.multilevel?.epsilon ?? dt;
    const penalty = input.space?.penalty ?? DEFAULT_PENALTY;
    const limits: Limits = { scheme, tolerance, penalty, dt, estimate, longest: input.time.end };
    const tiles = Array.from({ length: this.options.tiles[0] * this.options.tiles[1] }, (_, k) => k);
    const levels = this.decomposition.analyse(moments, gap).map((terms, d) => ({
      whole: figuresOf(terms, d, limits),
      tiles: tiles.map((k) => figuresOf(terms, d, limits, k)),
    }));

    const papersWork = (byLevel: readonly Figures[]): number => {
      if (scheme === "two-level") return twoLevelWork(byLevel[0].tauLinear, byLevel[0].tauNonlinear, dt);
      const refused = byLevel.findIndex(({ smallVariation = 0 }) => 2 * dt * smallVariation >= tolerance);
      const admitted = refused < 0 ? byLevel : byLevel.slice(0, refused);
      return Math.min(1, ...admitted.map(({ tauSeries }, d) => vCycleWork(d + 1, tauSeries, dt)));
    };
    const work =
      scheme === "multilevel"
        ? multilevelWork(estimate, dt, tiles.length)
        : {
            whole: papersWork(levels.map(({ whole }) => whole)),
            tiles: tiles.map((k) => papersWork(levels.map((level) => level.tiles[k]))),
          };
    return { time: engine.time, dt, levels, work, estimate };
  }
}

async function momentOf(engine: Engine): Promise<Moment> {
  const velocity = [await engine.read("u"), await engine.read("v")];
  return { velocity, pressure: engine.fields.includes("p") ? await engine.read("p") : undefined };
}
