import type { Command } from "commander";
import { InputError } from "../../errors.js";
import { distance } from "../../grid/interpolate.js";
import { describeDomain, isSameDomain } from "../run/domain.js";
import { openFinalState } from "../run/final.js";
import { printColumns, printJson, say } from "../terminal.js";
import { jsonOption } from "./shared.js";

function diff(first: string, second: string, { json }: { json?: boolean }): void {
  const [a, b] = [first, second].map(openFinalState);
  if (!isSameDomain(a.domain, b.domain)) {
    const domains = `${first} is on ${describeDomain(a.domain)}, and ${second} on ${describeDomain(b.domain)}`;
    throw new InputError(`${domains}. Only runs on one domain can be compared.`);
  }
  if (a.time !== b.time) say(`note: the runs end at different times, t = ${a.time} and t = ${b.time}.`);
  const shared = a.fields.filter((name) => b.fields.includes(name));
  const distances = shared.map((name) => [name, distance(a.read(name), b.read(name))] as const);
  const rows = distances.map(([name, { rms, max }]) => [name, rms.toExponential(6), max.toExponential(6)]);
  if (json) printJson({ times: [a.time, b.time], fields: Object.fromEntries(distances) });
  else printColumns([["field", "rms", "max"], ...rows]);
}

export function register(program: Command): void {
  program
    .command("diff")
    .description("print the rms and the largest difference between two runs' final fields, on the coarser grid")
    .argument("<dir>", "a run's folder")
    .argument("<other>", "another run's folder")
    .addOption(jsonOption())
    .action(diff);
}
