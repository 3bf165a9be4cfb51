import { type Command, InvalidArgumentError, Option } from "commander";
import type { Backend } from "../../backend/backend.js";
import type { BackendOptions } from "../../backend/create.js";
import { benchReport } from "../../benchmark/report.js";
import { FLOW_NAMES, PARTS, runSuite, type SuiteOptions, type SuiteResults } from "../../benchmark/suite.js";
import { legendOf, notesOf, tablesOf } from "../../benchmark/tables.js";
import { DeviceError, SolutionError } from "../../errors.js";
import { createBackend, probe } from "../dawn.js";
import { claimFolder } from "../folder/folder.js";
import { Progress, print, printColumns, printJson, say } from "../terminal.js";
import { adapterOption, threadsOption } from "./backend.js";
import { type CaseOptions, jsonOption } from "./shared.js";

export type BenchOptions = SuiteOptions &
  BackendOptions &
  Omit<CaseOptions, "set"> & { readonly backend?: "cpu" | "gpu" | "reference" };

const FILES = { json: "bench.json", html: "bench.html" };

function numberThat(holds: (value: number) => boolean, expected: string): (text: string) => number {
  return (text) => {
    if (text.trim() !== "" && holds(Number(text))) return Number(text);
    throw new InvalidArgumentError(`Expected ${expected}.`);
  };
}

const positive = numberThat((value) => value > 0 && Number.isFinite(value), "a number above 0");
const count = numberThat((value) => Number.isInteger(value) && value > 0, "a whole number above 0");
const size = numberThat((value) => value >= 64 && value % 8 === 0, "multiples of 8 from 64 up, with commas between");

/** The options of the benchmark, in Node and in a browser. */
export function withBenchOptions(command: Command): Command {
  return command
    .addOption(new Option("--backend <name>", "time one backend only").choices(["cpu", "gpu", "reference"]))
    .addOption(threadsOption())
    .addOption(adapterOption())
    .option("--seconds <s>", "the time to aim at; grids double from 128² while it lasts (default: 75)", positive)
    .option("--cells <list>", "run these grids, as in 512,4096, however long they take", (text) =>
      text.split(",").map(size),
    )
    .addOption(new Option("--equations <names...>", "these equations only").choices(FLOW_NAMES))
    .addOption(new Option("--parts <names...>", "these parts only").choices(PARTS))
    .option("--samples <n>", "repeats of each timing (default: 5)", count)
    .option("--end <t>", "the time at which the races of the two methods end", positive)
    .option("--out <dir>", "the folder for the JSON and the HTML report (default: a new one in runs/)")
    .option("--overwrite", "replace the results that --out holds")
    .addOption(jsonOption());
}

/** Runs the suite by `run`, and prints and writes its results. */
export async function presentBench(
  options: BenchOptions,
  run: (onProgress: NonNullable<SuiteOptions["onProgress"]>) => Promise<SuiteResults>,
): Promise<void> {
  const folder = await claimFolder("bench", options, (name) => Object.values(FILES).includes(name));
  const progress = new Progress();
  try {
    const results = await run((share, text) => progress.update(share, text)).finally(() => progress.stop());
    folder.write(FILES.json, `${JSON.stringify(results, null, 2)}\n`);
    const report = folder.write(FILES.html, benchReport(results));
    if (options.json) printJson(results);
    else printTables(results);
    say(`Report: ${report}`);
    if (!results.correct)
      throw new SolutionError("A timed run gave a wrong answer: see the Check columns of the report.");
  } finally {
    folder.close();
  }
}

function printTables(results: SuiteResults): void {
  print(legendOf(results).join("\n"));
  for (const { title, header, rows } of tablesOf(results)) {
    print(`\n${title}`);
    printColumns([header, ...rows]);
  }
  print(["\nTimes are medians, ± half the range of the samples.", ...notesOf(results)].join("\n"));
}

async function openBackends({ backend: only, threads, adapter }: BenchOptions): Promise<Backend[]> {
  if (only) return [await createBackend(only, { threads, adapter })];
  const openGpu = async (): Promise<Backend> => {
    const { hasHardware, failure } = await probe();
    if (failure && !hasHardware) throw new DeviceError(failure);
    return createBackend("gpu", { adapter });
  };
  const gpu = await openGpu().catch((error) => {
    if (adapter || !(error instanceof DeviceError)) throw error;
    say(`Timing the CPU alone. ${error.message}`);
  });
  return [await createBackend("cpu", { threads }), ...(gpu ? [gpu] : [])];
}

export function register(program: Command): void {
  const command = program
    .command("bench")
    .description("time the CPU against the GPU, and classical against multilevel");
  withBenchOptions(command).action(async (options: BenchOptions) => {
    const backends = await openBackends(options);
    try {
      await presentBench(options, (onProgress) => runSuite(backends, { ...options, onProgress }));
    } finally {
      for (const backend of backends) backend.dispose();
    }
  });
}
