// Runs one case in several ways on ever finer grids, and measures each run's time and error.
import { type Backend, describeBackend } from "../../src/backend/backend.js";
import { createBackend } from "../../src/backend/browser.js";
import { resized, separation, withRun } from "../../src/benchmark/race.js";
import { secondsOf } from "../../src/benchmark/timing.js";
import type { Case } from "../../src/case/schema/index.js";
import { DeviceError, HierflowError, InputError } from "../../src/errors.js";
import type { FieldData } from "../../src/grid/grid.js";
import { resolveCase } from "../../src/simulation/resolve.js";
import { Engine } from "../../src/simulation/simulation.js";
import type { Caller } from "../../src/view/remote/channel.js";
import type { Lap, Standing } from "./verdict.js";

export interface Entry {
  readonly input: Case;
  readonly rivals: "schemes" | "backends";
  /** Where schemes race. */
  readonly backend: Backend["kind"];
}

export interface Report {
  readonly status: string;
  readonly standings: readonly Standing[];
  /** What the errors are measured against, and what could not run. */
  readonly notes: readonly string[];
}

interface Runner {
  readonly name: string;
  readonly input: Case;
  readonly backend: Backend;
  readonly laps: (Omit<Lap, "error"> & { readonly fields: FieldData[] })[];
}

const ORDERS = [2, 4, "spectral"] as const;
const FEWEST_CELLS = 16;
/** Timed runs of each, after one that warms up. */
const SAMPLES = 3;
/** No finer grid is begun after a round this long: it would take eight times as long. */
const LONGEST_ROUND_MS = 10_000;

function fieldsOf(engine: Engine): Promise<FieldData[]> {
  return Promise.all(engine.fields.filter((name) => name === "u" || name === "v").map((name) => engine.read(name)));
}

function largestOf({ values }: FieldData): number {
  let largest = 0;
  for (const value of values) largest = Math.max(largest, Math.abs(value));
  return largest;
}

/** The case at each order that it can run at, the highest last. */
async function ordersOf(input: Case, backend: Backend): Promise<{ name: string; input: Case }[]> {
  if (!["burgers", "navier-stokes"].includes(input.equation) || input.space?.elements) return [{ name: "", input }];
  const found = [];
  for (const order of ORDERS) {
    const space = order === 2 ? undefined : { order };
    const changed = { ...input, space, method: "classical", time: { ...input.time, scheme: undefined } };
    try {
      (await Engine.create(changed, backend)).dispose();
      found.push({ name: order === "spectral" ? order : `order ${order}`, input: changed });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
  return found.length > 0 ? found : [{ name: "", input }];
}

/** The counts along x of the case's grid and its halves, coarsest first. */
function ladderOf(cells: readonly number[]): number[] {
  const canHalve = cells.every((n) => n % 2 === 0 && n / 2 >= FEWEST_CELLS);
  return [...(canHalve ? ladderOf(cells.map((n) => n / 2)) : []), cells[0]];
}

async function timed(input: Case, backend: Backend): Promise<{ seconds: number; fields: FieldData[] }> {
  const engine = await Engine.create(input, backend);
  try {
    if (engine.method !== engine.case.method)
      throw new InputError(`this grid is too coarse for ${engine.case.method}.`);
    const seconds = await secondsOf(backend, () => engine.advanceTo(engine.case.time.end));
    return { seconds, fields: await fieldsOf(engine) };
  } finally {
    engine.dispose();
  }
}

/** The runners take turns, so that a change in the machine's speed touches all alike. */
async function round(runners: readonly Runner[], along: number, tell: (text: string) => void): Promise<string[]> {
  const samples = new Map(runners.map((runner) => [runner, [] as number[]]));
  const failures: string[] = [];
  for (let sample = 0; sample <= SAMPLES; sample++) {
    for (const [runner, times] of samples) {
      const input = resized(runner.input, along);
      const { cells } = resolveCase(input);
      tell(`${runner.name} on ${cells.join(" × ")}: ${sample ? `run ${sample} of ${SAMPLES}` : "warming up"}…`);
      try {
        const { seconds, fields } = await timed(input, runner.backend);
        if (sample > 0 && times.push(seconds) === SAMPLES) runner.laps.push({ cells, seconds: times, fields });
      } catch (error) {
        if (!(error instanceof HierflowError) || error instanceof DeviceError) throw error;
        failures.push(`${runner.name} has no result on ${cells.join(" × ")}: ${error.message}`);
        samples.delete(runner);
      }
    }
  }
  return failures;
}

export async function race({ report }: Caller<Report>, { input, rivals, backend: kind }: Entry): Promise<Report> {
  const cpu = await createBackend("cpu");
  const gpu = rivals === "backends" || kind === "gpu" ? await createBackend("gpu") : undefined;
  const orders = await ordersOf(input, cpu);
  const schemes = orders.flatMap((order) => {
    const { definition, dimensions } = resolveCase(order.input);
    const methods = definition.methods(order.input, dimensions);
    const known = ["classical", "multilevel"].filter((method) => methods.includes(method));
    return (known.length > 0 ? known : methods.slice(0, 1)).map((method) => ({
      name: [order.name, method].filter(Boolean).join(", "),
      input: { ...order.input, method },
      backend: gpu ?? cpu,
    }));
  });
  const threads = `CPU, ${cpu.threads} thread${cpu.threads > 1 ? "s" : ""}`;
  const backends = [
    { name: threads, input, backend: cpu },
    ...(gpu ? [{ name: gpu.adapter.software ? "Software adapter" : "GPU", input, backend: gpu }] : []),
  ];
  const runners = (rivals === "backends" ? backends : schemes).map((runner): Runner => ({ ...runner, laps: [] }));
  const places = [...new Set(runners.map(({ backend }) => backend))].map((backend) => describeBackend(backend));
  const best = orders[orders.length - 1];
  const failures: string[] = [];
  let latest: Report = { status: "", standings: [], notes: [] };

  for (const along of ladderOf(resolveCase(input).cells)) {
    const started = performance.now();
    const tell = (status: string): void => report({ ...latest, status });
    failures.push(...(await round(runners, along, tell)));
    if (runners.every(({ laps }) => laps.length === 0)) continue;
    const finer = resized(best.input, 2 * along);
    const name = [best.name, resolveCase(finer).cells.join(" × ")].filter(Boolean).join(" on ");
    tell(`The reference, ${name}…`);
    const reference = await withRun(finer, cpu, fieldsOf);
    const size = Math.max(...reference.map(largestOf));
    const standings = runners.map(({ name, laps }) => ({
      name,
      laps: laps.map(({ fields, ...lap }) => ({ ...lap, error: separation(fields, reference) / (size || 1) })),
    }));
    const basis = `The error is the rms distance from the reference (${name}, in float64), over its largest value.`;
    latest = { status: "Done.", standings, notes: [`${places.join(". ")}.`, basis, ...failures] };
    if (performance.now() - started > LONGEST_ROUND_MS) break;
  }
  if (latest.standings.length === 0) throw new InputError(failures.join(" "));
  return latest;
}
