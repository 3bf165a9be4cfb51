import type { Command } from "commander";
import { prepare } from "../../analysis/bifurcation/bifurcate.js";
import type { Diagram } from "../../analysis/bifurcation/diagram.js";
import { checkCase } from "../../case/check.js";
import type { Case } from "../../case/schema/index.js";
import { InputError } from "../../errors.js";
import { diagramChart } from "../../view/reports/bifurcation.js";
import { claimFolder, type OutputFolder } from "../folder/folder.js";
import { csvTable } from "../formats/csv.js";
import { loadCase, withSettings } from "../input/case-file.js";
import { RELEASE } from "../release.js";
import { formatSeconds, print, printColumns, printJson, say } from "../terminal.js";
import { type CaseOptions, caseCommand, repeatedOption } from "./shared.js";

/** The version of the whole folder: its names, its columns and bifurcation.json. */
const VERSION = 1;
const FILES = /^(diagram\.svg|bifurcation\.json|(branches|points|solutions(-\d+)?)\.csv)$/;
/** Seconds between two lines of progress. */
const PROGRESS_INTERVAL = 5;

interface BifurcateFlags extends CaseOptions {
  readonly overlay?: readonly string[];
}

interface Job {
  readonly input: Case;
  readonly compute: ReturnType<typeof prepare>;
  /** What was given to --overlay. */
  readonly overlay?: string;
}

function jobOf(loaded: unknown, overlay?: string): Job {
  // A value may hold commas and spaces too, so a setting ends only where the next key begins.
  const more = overlay?.trim().split(/[,;\s]+(?=[a-z_][\w.]*=(?!=))/i) ?? [];
  try {
    const input = checkCase(withSettings(loaded, more));
    return { input, compute: prepare(input), overlay };
  } catch (error) {
    if (overlay === undefined || !(error instanceof InputError)) throw error;
    throw new InputError(`--overlay "${overlay}": ${error.message.replace(/--set /g, "")}`);
  }
}

async function computeAll(jobs: readonly Job[]): Promise<Diagram[]> {
  const diagrams: Diagram[] = [];
  let told = performance.now();
  for (const { compute, overlay } of jobs) {
    const diagram = await compute({
      onBranch({ id }) {
        if (performance.now() - told < 1000 * PROGRESS_INTERVAL) return;
        told = performance.now();
        say(`Branches traced so far: ${id + 1}${overlay ? ` (${overlay})` : ""}`);
      },
    });
    const isTaken = diagrams.some(({ label }) => label === diagram.label);
    diagrams.push(isTaken ? { ...diagram, label: `${diagram.label} (${overlay})` } : diagram);
  }
  return diagrams;
}

/** A diagram without its solutions. */
function summaryOf({ x: _, points, branches, ...rest }: Diagram, input: Case): object {
  return {
    ...rest,
    points: points.map(({ u: _, ...point }) => point),
    branches: branches.map(({ solutions, ...branch }) => {
      const [from, to] = [solutions[0], solutions[solutions.length - 1]].map(({ parameter, norm }) => ({
        parameter,
        norm,
      }));
      return { ...branch, from, to, solutions: solutions.length };
    }),
    case: input,
  };
}

function writeTables(folder: OutputFolder, diagrams: readonly Diagram[]): void {
  const header = ["diagram", "method", "cells", "branch", "parameter", "norm", "unstable", "type"];
  const branchRows = diagrams.flatMap(({ method, cells, branches }, k) =>
    branches.flatMap(({ id, solutions }) =>
      solutions.map((s) => [k, method, cells, id, s.parameter, s.norm, s.unstable, s.type]),
    ),
  );
  folder.write("branches.csv", csvTable(header, branchRows));
  const pointRows = diagrams.flatMap(({ method, cells, points }, k) =>
    points.map((p) => [k, method, cells, p.branch, p.parameter, p.norm, p.unstable, p.type, p.frequency]),
  );
  folder.write("points.csv", csvTable([...header, "frequency"], pointRows));
  for (const [k, { x, branches }] of diagrams.entries()) {
    const rows = branches.flatMap(({ id, solutions }) => solutions.map(({ parameter, u }) => [id, parameter, ...u]));
    const columns = ["branch", "parameter", ...Array.from(x, (_, i) => `u${i}`)];
    folder.write(k === 0 ? "solutions.csv" : `solutions-${k}.csv`, csvTable(columns, rows));
  }
}

function printPoints({ label, branches, points }: Diagram): void {
  const count = (n: number, one: string, many: string): string => `${n} ${n === 1 ? one : many}`;
  print(
    `${label}: ${count(branches.length, "branch", "branches")}, ${count(points.length, "special point", "special points")}`,
  );
  const rows = points.map((p) => [p.type, p.parameter.toPrecision(7), p.norm.toPrecision(5), `${p.branch}`]);
  if (rows.length > 0) printColumns([["type", "θ", "norm", "branch"], ...rows]);
  print("");
}

async function run(argument: string, options: BifurcateFlags): Promise<void> {
  const { name, input } = loadCase(argument, options.set);
  const jobs = [undefined, ...(options.overlay ?? [])].map((overlay) => jobOf(input, overlay));
  const folder = await claimFolder(`${name}-bifurcation`, options, (file) => FILES.test(file));
  try {
    const start = performance.now();
    const diagrams = await computeAll(jobs);
    const seconds = (performance.now() - start) / 1000;
    const [main, ...overlays] = diagrams.map((diagram, k) => summaryOf(diagram, jobs[k].input));
    const summary = { format: "hierflow-bifurcation", version: VERSION, release: RELEASE, ...main, overlays, seconds };
    writeTables(folder, diagrams);
    folder.write("diagram.svg", diagramChart(diagrams, name).text);
    folder.write("bifurcation.json", `${JSON.stringify(summary, null, 2)}\n`);
    if (options.json) printJson({ ...summary, folder: folder.path });
    else diagrams.forEach(printPoints);
    for (const { label, notices } of diagrams) for (const notice of notices) say(`Warning (${label}): ${notice}`);
    say(`Wrote diagram.svg and its tables to ${folder.path}, after ${formatSeconds(seconds)}.`);
  } finally {
    folder.close();
  }
}

export function register(program: Command): void {
  const description =
    'also draw the case with these keys changed, as in "method=inertial-form grid.cells=36"; may be repeated';
  caseCommand(program, "bifurcate", "trace the steady solutions of a case over a range of θ, and draw the diagram")
    .addOption(repeatedOption("--overlay <settings>", description))
    .action(run);
}
