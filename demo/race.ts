import { type Backend, describeBackend } from "../src/backend/backend.js";
import { createBackend } from "../src/backend/browser.js";
import { separation, TimedRun } from "../src/benchmark/race.js";
import type { Case } from "../src/case/schema/index.js";
import { InputError, messageOf } from "../src/errors.js";
import type { FieldData } from "../src/grid/grid.js";
import { createSimulation, type Engine } from "../src/simulation/simulation.js";
import type { HierflowSim } from "../src/view/element/index.js";
import { shortNumber } from "../src/view/plot/labels.js";
import { createRenderer } from "../src/view/render/index.js";
import { byId, fitCanvas, make } from "./dom.js";
import { engineOf } from "./flow/stage.js";
import type { Store } from "./store.js";

interface Runner {
  readonly name: string;
  readonly input: Case;
  readonly backend: Backend["kind"];
}

interface Finish {
  readonly seconds: number;
  readonly time: number;
  readonly fields: FieldData[];
}

/** A run is drawn this often on its way; the clock stops for each picture. */
const LEG_MS = 400;
/** Steps of the warm-up, and of a race whose length the visitor has not set. */
const [WARM_UP_STEPS, USUAL_STEPS] = [40, 1000];

async function run(runner: Runner, lane: HTMLElement, signal: AbortSignal): Promise<Finish> {
  const [canvas, progress, status] = [
    make("canvas", { role: "img", ariaLabel: runner.name }),
    make("progress"),
    make("p"),
  ];
  lane.replaceChildren(make("h2", {}, runner.name), make("div", { className: "pane" }, canvas), progress, status);
  status.textContent = "Warming up…";
  const backend = await createBackend(runner.backend);
  try {
    // Shaders and loops are compiled in a run that does not count.
    const trial = (await createSimulation(runner.input, backend)) as Engine;
    const { end } = trial.case.time;
    await trial.advanceTo(Math.min(end, WARM_UP_STEPS * trial.driver.controller.memory.dt), { signal });
    trial.dispose();

    const simulation = (await createSimulation(runner.input, backend)) as Engine;
    const [timed, renderer] = [new TimedRun(simulation), createRenderer(simulation, canvas)];
    while (!timed.done) {
      const until = performance.now() + LEG_MS;
      await timed.advance(() => signal.aborted || performance.now() > until);
      signal.throwIfAborted();
      const cost = `${shortNumber(timed.seconds, 3)} s for ${simulation.steps} steps`;
      status.textContent = `${cost}, ${simulation.method}. ${describeBackend(backend)}.`;
      progress.value = simulation.time / end;
      fitCanvas(canvas);
      await renderer.draw();
    }
    // A WebGPU canvas goes blank with its device, so a copy takes its place.
    const copy = make("canvas", { width: canvas.width, height: canvas.height, role: "img", ariaLabel: runner.name });
    await renderer.draw();
    if (copy.width > 0) copy.getContext("2d")?.drawImage(canvas, 0, 0);
    canvas.replaceWith(copy);
    const names = simulation.fields.filter((name) => name === "u" || name === "v");
    const fields = await Promise.all(names.map((name) => simulation.read(name)));
    return { seconds: timed.seconds, time: simulation.time, fields };
  } finally {
    backend.dispose();
  }
}

function verdict(runners: readonly Runner[], [first, second]: readonly Finish[]): HTMLElement[] {
  const ratio = first.seconds / second.seconds;
  const apart = separation(first.fields, second.fields);
  const meanSquare = ({ values }: FieldData): number =>
    Array.from(values).reduce((sum, value) => sum + value * value, 0) / values.length;
  const size = Math.sqrt(first.fields.reduce((sum, field) => sum + meanSquare(field), 0));
  const figure = (value: string, words: string): HTMLElement => make("p", {}, make("strong", {}, value), words);
  const share = size > 0 ? `, which is ${shortNumber((100 * apart) / size, 2)}% of the solution` : "";
  return [
    figure(`${shortNumber(ratio, 3)}×`, `${runners[1].name}'s speed over ${runners[0].name}'s, in this one race`),
    figure(shortNumber(apart, 2), `rms distance between the results at t = ${shortNumber(first.time)}${share}`),
  ];
}

/** Runs the page's case twice, one run after the other so that neither slows its rival. */
export function mountRace(store: Store, sim: HierflowSim): void {
  const [kind, until] = [byId<HTMLSelectElement>("race-kind"), byId<HTMLInputElement>("race-end")];
  const [button, result] = [byId("race-start"), byId("race-result")];
  const lanes = [byId("lane-1"), byId("lane-2")];
  let stop: AbortController | undefined;

  const runnersOf = (end: number): Runner[] => {
    const engine = engineOf(sim);
    if (!engine) throw new InputError(sim.error?.message ?? "The case is still being set up.");
    // Both must come to the same time, so neither may stop at a steady state.
    const input = { ...engine.case, time: { ...engine.case.time, end, steady: undefined } };
    if (kind.value === "backends") {
      return [
        { name: "CPU", input, backend: "cpu" },
        { name: "WebGPU", input, backend: "gpu" },
      ];
    }
    const { definition, dimensions } = store.resolved;
    if (!definition.methods(input, dimensions).includes("multilevel")) {
      throw new InputError("This case has no multilevel method. Choose a 2D flow, or the other race.");
    }
    return ["classical", "multilevel"].map((method) => ({
      name: method,
      input: { ...input, method },
      backend: engine.backend.kind,
    }));
  };

  const race = async (signal: AbortSignal): Promise<HTMLElement[]> => {
    const end = until.valueAsNumber;
    if (!(end > 0)) throw new InputError("The race needs an end time above 0.");
    const runners = runnersOf(end);
    for (const [k, { name }] of runners.entries())
      lanes[k].replaceChildren(make("h2", {}, name), make("div", { className: "pane" }, "Waiting"));
    const finishes: Finish[] = [];
    for (const [k, runner] of runners.entries()) finishes.push(await run(runner, lanes[k], signal));
    return verdict(runners, finishes);
  };

  button.addEventListener("click", async () => {
    if (stop) return stop.abort(new Error("The race was stopped."));
    stop = new AbortController();
    button.textContent = "Stop";
    result.replaceChildren();
    const failure = (error: unknown): HTMLElement[] => [make("p", { className: "error" }, messageOf(error))];
    result.replaceChildren(...(await race(stop.signal).catch(failure)));
    [stop, button.textContent] = [undefined, "Start the race"];
  });
  const invitations = lanes.map((lane) => [...lane.children]);
  store.watch(["text"], () => {
    result.replaceChildren();
    for (const [k, lane] of lanes.entries()) lane.replaceChildren(...invitations[k]);
  });
  store.watch(["tab", "text"], () => stop?.abort(new Error("The race was stopped.")));
  sim.addEventListener("load", () => {
    const engine = engineOf(sim);
    if (!engine) return;
    until.value = shortNumber(Math.min(engine.case.time.end || 1, USUAL_STEPS * engine.driver.controller.memory.dt), 3);
  });
}
