// `run --accuracy`. Any trial may turn out to be the last, so each writes its frames and tables as a run does, in a
// folder inside the user's. At the end the best one's files move up.
import { readdirSync, renameSync, rmdirSync } from "node:fs";
import { join } from "node:path";
import type { Backend } from "../../backend/backend.js";
import { along, gridOf } from "../../case/resolved.js";
import type { Case } from "../../case/schema/index.js";
import { layoutOf } from "../../grid/grid.js";
import { type Bench, type Convergence, OUT_OF_TIME, search, type Trial } from "../../simulation/search/search.js";
import type { Engine, StartOptions } from "../../simulation/simulation.js";
import { shortNumber } from "../../view/plot/labels.js";
import { writing } from "../folder/files.js";
import { claimFolder, type OutputFolder } from "../folder/folder.js";
import { formatSeconds, printJson, STATUS, say } from "../terminal.js";
import { caseText } from "./case-text.js";
import type { ExecuteOptions } from "./execute.js";
import { Interruptions } from "./interruptions.js";
import { REPORT_FILE, writeResults } from "./results.js";
import { Runner } from "./runner.js";
import { type CheckedRun, checkRun, startRun } from "./start.js";
import type { Summary } from "./summary.js";
import { writeWallShear } from "./wall-shear.js";

/** One holds the best trial so far, and the other the trial under way. */
const PLACES = ["hierflow-trial-a", "hierflow-trial-b"];

/** An array in a file has the shape of the case's own grid, whichever grid it is to start. */
function onOwnGrid({ initial, case: input, dimensions, constants }: CheckedRun): StartOptions["initial"] {
  if (!initial) return undefined;
  const layout = layoutOf(gridOf(input, dimensions, constants), "nodes", "nodes");
  return (variables) => initial(variables.map((variable) => ({ ...variable, layout })));
}

/** Frames can be no finer than a trial's grid. */
function withFittingFrames(input: Case): Case {
  const wanted = input.output?.cells;
  if (wanted === undefined) return input;
  const cells = ([0, 1] as const).map((axis) => Math.min(along(wanted, axis), along(input.grid.cells, axis)));
  if (cells.every((count, axis) => count === along(wanted, axis as 0 | 1))) return input;
  return { ...input, output: { ...input.output, cells: cells[0] === cells[1] ? cells[0] : cells } };
}

function describe({ order, cells, seconds, estimatedError }: Trial): string {
  const error = estimatedError === undefined ? "" : `, error about ${estimatedError.toExponential(1)}`;
  return `${cells.join(" × ")} cells, ${order === "spectral" ? order : `order ${order}`}: ${formatSeconds(seconds)}${error}`;
}

/** Deletes a trial's folder. */
async function discard(runner: Runner | undefined): Promise<void> {
  if (!runner) return;
  const { path: out } = runner.folder;
  runner.recorder.close();
  runner.folder.close();
  (await claimFolder("", { out, overwrite: true }, () => false)).close();
  if (readdirSync(out).length === 0) rmdirSync(out);
}

class FolderBench implements Bench {
  readonly interruptions: Interruptions;
  folder: OutputFolder | undefined;
  best: Runner | undefined;
  private latest: Runner | undefined;
  private began = 0;

  constructor(
    private readonly checked: CheckedRun,
    private readonly backend: Backend,
    private readonly claim: (engine: Engine) => Promise<OutputFolder>,
    private readonly options: ExecuteOptions,
  ) {
    this.interruptions = new Interruptions(options.wallTime);
  }

  start(input: Case, warm: StartOptions["initial"]): Promise<Engine> {
    this.began = performance.now();
    return startRun({ ...checkRun(withFittingFrames(input)), initial: warm ?? onOwnGrid(this.checked) }, this.backend);
  }

  async run(engine: Engine): ReturnType<Bench["run"]> {
    const { interruptions, began, options } = this;
    this.folder ??= await this.claim(engine);
    if (this.latest !== this.best) await discard(this.latest);
    this.latest = undefined;
    const { path } = this.folder;
    const out = PLACES.map((name) => join(path, name)).find((place) => place !== this.best?.folder.path);
    const place = await claimFolder("", { out, overwrite: true }, () => false);
    this.latest = new Runner(engine, place, {
      interruptions,
      began,
      checkpointSeconds: options.checkpointEvery,
      quiet: true,
    });
    const interruption = await this.latest.run();
    if (interruption?.status === STATUS.wallTime) return OUT_OF_TIME;
    return interruption && { cause: "interrupted", message: `The search was stopped by ${interruption.cause}.` };
  }

  left(): number {
    return (this.options.wallTime ?? Number.POSITIVE_INFINITY) - performance.now() / 1000;
  }

  async keep(): Promise<void> {
    const { best } = this;
    this.best = this.latest;
    await discard(best);
  }

  async close(): Promise<void> {
    this.interruptions.close();
    try {
      for (const runner of new Set([this.best, this.latest])) await discard(runner);
    } finally {
      this.folder?.close();
    }
  }
}

/** Writes the best trial's results, and moves all its files into the user's folder. */
async function conclude(runner: Runner, folder: OutputFolder, found: Convergence, accuracy: number): Promise<Summary> {
  const { engine, recorder, folder: place } = runner;
  const { simulation, ...record } = found;
  const ending = {
    status: recorder.next ? ("stopped" as const) : ("finished" as const),
    message:
      found.shortfall && `The accuracy of ${accuracy.toExponential()} was not reached. ${found.shortfall.message}`,
    accuracy,
    ...record,
  };
  runner.notices.clear();
  for (const notice of engine.notices) runner.notices.add(notice);
  place.write("case.toml", caseText(engine, engine.backend.precision));
  await writeWallShear(engine, recorder, place);
  const result = await writeResults(runner, ending);
  // A folder counts as a run once it has run.json, so that goes last.
  for (const name of place.written().sort((a, b) => Number(a === "run.json") - Number(b === "run.json"))) {
    const path = folder.claim(name);
    writing(path, () => renameSync(join(place.path, name), path));
  }
  return result;
}

/** Searches for a run of this accuracy, says how that ended, and sets the exit status. `claim` takes the folder. */
export async function executeSearch(
  input: unknown,
  checked: CheckedRun,
  backend: Backend,
  claim: (engine: Engine) => Promise<OutputFolder>,
  options: ExecuteOptions & { readonly accuracy: number },
): Promise<void> {
  const { accuracy } = options;
  const bench = new FolderBench(checked, backend, claim, options);
  try {
    const found = await search(
      input,
      backend,
      { accuracy, onTrial: (trial) => say(`Trial on ${describe(trial)}`) },
      bench,
    );
    const { simulation: engine, shortfall, estimatedError, order, trials, searchSeconds } = found;
    const [runner, folder] = [bench.best as Runner, bench.folder as OutputFolder];
    if (`${engine.case.output?.cells}` !== `${checked.case.output?.cells}`) {
      engine.told.add("The frames have fewer cells than output.cells, since the grid that was chosen has.");
    }
    const result = await conclude(runner, folder, found, accuracy);
    for (const notice of engine.notices) if (notice !== result.message) say(`note: ${notice}`);
    if (options.json) printJson({ ...result, folder: folder.path });
    const error = Number.isFinite(estimatedError)
      ? `an estimated error of ${estimatedError.toExponential(1)}`
      : "no estimate of its error";
    const run = `${result.cells.join(" × ")} cells with space.order = ${JSON.stringify(order)}`;
    const effort = `${trials.length} ${trials.length === 1 ? "trial" : "trials"} took ${formatSeconds(searchSeconds)}`;
    if (result.message) say(result.message);
    say(
      `${shortfall ? "The best run" : "The run"}, to t = ${shortNumber(result.time, 7)} on ${run}, has ${error}. ${effort}.`,
    );
    say(`Picture: ${join(folder.path, `${engine.fields[0]}.png`)}\nReport:  ${join(folder.path, REPORT_FILE)}`);
    if (!shortfall) return;
    const isStopped = shortfall.cause === "wall-time" || shortfall.cause === "interrupted";
    process.exitCode = isStopped ? (bench.interruptions.current?.status ?? STATUS.wallTime) : STATUS.solution;
  } finally {
    await bench.close();
  }
}
