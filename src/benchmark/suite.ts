import type { Adapter, Backend } from "../backend/backend.js";
import { cases } from "../case/built-in.js";
import { InputError } from "../errors.js";
import { type KernelResult, TYPICAL, timeKernels } from "./kernels.js";
import { coarserVelocity, race, separation } from "./race.js";
import { type FlowName, type StepResult, timeSteps } from "./steps.js";
import { summarise, type Timing } from "./timing.js";

/** The version of the results' format. */
const BENCH_VERSION = 1;

export const FLOW_NAMES: readonly FlowName[] = ["burgers", "navier-stokes"];
export const PARTS = ["steps", "methods", "kernels"] as const;
export type Part = (typeof PARTS)[number];

export interface SuiteOptions {
  /** The grids to run, whatever they take. Without it, grids double from 128² to 4096² while time and memory last. */
  readonly cells?: readonly number[];
  /** The time that the whole suite aims at, if `cells` is not given. Its smallest grids always run. */
  readonly seconds?: number;
  readonly equations?: readonly FlowName[];
  readonly parts?: readonly Part[];
  readonly samples?: number;
  /** The time at which the races of the two methods end. */
  readonly end?: number;
  readonly signal?: AbortSignal;
  readonly onProgress?: (share: number, text: string) => void;
}

/** `classical` against `multilevel` on a built-in case. */
export interface MethodResult {
  readonly equation: FlowName;
  readonly case: string;
  readonly cells: number;
  readonly end: number;
  readonly classical: Timing;
  readonly multilevel: Timing;
  /** The distance between their results, as a share of D, and whether that is within the tolerance. */
  readonly share: number;
  readonly correct: boolean;
}

export interface BackendResults {
  readonly kind: Backend["kind"];
  readonly adapter: Adapter;
  /** The most threads that a kernel ran on. Results that lack it had one. */
  readonly threads?: number;
  readonly steps: StepResult[];
  readonly methods: MethodResult[];
  readonly kernels: KernelResult[];
  /** Where each series of grids stopped, and why. */
  readonly notes: string[];
}

export interface SuiteResults {
  readonly version: typeof BENCH_VERSION;
  readonly backends: BackendResults[];
  /** False if anything that was timed gave a wrong answer. */
  readonly correct: boolean;
}

const FIRST_CELLS = 128;
/** WebGPU does not tell how much memory a GPU has, so grids stop doubling at one that most can hold. */
const LAST_CELLS = 4096;
const DEFAULT_SECONDS = 75;
/** A part's share of the time, and how much longer it takes on a grid twice as fine. */
const COSTS = {
  steps: { share: 0.3, growth: 4 },
  methods: { share: 0.55, growth: 7 },
  kernels: { share: 0.15, growth: 4 },
};
/** Each race's dt in cell sizes, and its end. */
const RACES = { burgers: { ratio: 0.5, end: 1 }, "navier-stokes": { ratio: 1, end: 2 } };
/** A race is repeated while all its runs take less than this. */
const REPEAT_SECONDS = 2;

async function timeMethods(
  backend: Backend,
  equation: FlowName,
  cells: number,
  options: SuiteOptions,
): Promise<MethodResult> {
  const { samples = 5, end = RACES[equation].end, signal } = options;
  const input = { ...cases[TYPICAL[equation]], grid: { cells }, time: { end, dt: RACES[equation].ratio / cells } };
  // The run that gives D is the warm-up.
  const coarser = await coarserVelocity(input, backend, signal);
  const until = performance.now() + 1000 * REPEAT_SECONDS;
  const races = [await race(input, backend, { signal })];
  while (races.length < samples && performance.now() < until) races.push(await race(input, backend, { signal }));
  const [{ classical, own }] = races;
  const share = separation(own.velocity, classical.velocity) / separation(coarser, classical.velocity);
  const timing = (which: "classical" | "own"): Timing => summarise(races.map((laps) => laps[which].seconds));
  return {
    equation,
    case: TYPICAL[equation],
    cells,
    end,
    classical: timing("classical"),
    multilevel: timing("own"),
    share,
    correct: share <= 0.25,
  };
}

async function runPart(
  backend: Backend,
  into: BackendResults,
  part: Part,
  equation: FlowName,
  cells: number,
  options: SuiteOptions,
): Promise<void> {
  const { samples = 5 } = options;
  if (part === "steps") into.steps.push(await timeSteps(backend, equation, cells, samples));
  else if (part === "methods") into.methods.push(await timeMethods(backend, equation, cells, options));
  else {
    // Only the largest grid's kernels are kept: on small ones the time is mostly that of dispatching.
    const others = into.kernels.filter((result) => result.equation !== equation);
    into.kernels.splice(0, Infinity, ...others, ...(await timeKernels(backend, equation, cells, samples)));
  }
}

/** Runs the benchmark on each backend. It needs nothing from Node. */
export async function runSuite(backends: readonly Backend[], options: SuiteOptions = {}): Promise<SuiteResults> {
  const { equations = FLOW_NAMES, parts = PARTS, seconds = DEFAULT_SECONDS, signal, onProgress } = options;
  const results = backends.map(
    ({ kind, adapter, threads }): BackendResults => ({
      kind,
      adapter,
      threads,
      steps: [],
      methods: [],
      kernels: [],
      notes: [],
    }),
  );
  const series = parts.flatMap((part) =>
    equations.flatMap((equation) => backends.map((_, k) => ({ part, equation, k }))),
  );
  const weightFrom = (first: number): number =>
    series.slice(first).reduce((sum, { part }) => sum + COSTS[part].share, 0);
  const deadline = performance.now() + 1000 * seconds;

  for (const [index, { part, equation, k }] of series.entries()) {
    const until = performance.now() + ((deadline - performance.now()) * COSTS[part].share) / weightFrom(index);
    const stop = (cells: number, cause: string): number =>
      results[k].notes.push(`${equation}, ${part}, ${cells}²: ${cause}`);
    for (let size = 0; size < (options.cells?.length ?? 1 + Math.log2(LAST_CELLS / FIRST_CELLS)); size++) {
      signal?.throwIfAborted();
      const cells = options.cells?.[size] ?? FIRST_CELLS * 2 ** size;
      onProgress?.(1 - weightFrom(index) / weightFrom(0), `${backends[k].kind}: ${equation}, ${part}, ${cells}²`);
      const started = performance.now();
      try {
        await runPart(backends[k], results[k], part, equation, cells, options);
      } catch (error) {
        if (!(error instanceof InputError && error.message.startsWith("grid.cells"))) throw error;
        stop(cells, error.message);
        break;
      }
      const now = performance.now();
      if (options.cells || cells === LAST_CELLS || now + COSTS[part].growth * (now - started) < until) continue;
      stop(2 * cells, "left out for lack of time.");
      break;
    }
  }
  const correct = results.every(({ steps, methods }) => [...steps, ...methods].every((result) => result.correct));
  return { version: BENCH_VERSION, backends: results, correct };
}
