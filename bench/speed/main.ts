// npm run bench:speed -- [--release DIR] [PART...]: measures the parts of docs/speed.md, and rewrites them.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { Argument, Command } from "commander";
import { Report } from "../../validate/report.js";
import { counts, memory } from "./counts.js";
import { icofoam } from "./icofoam.js";
import { pressure } from "./pressure.js";
import type { Build, Part } from "./runs.js";
import { cpu, elements, gpu, scaling } from "./steps.js";

const PAGE = "docs/speed.md";
const PARTS: Record<string, Part> = {
  cpu,
  icofoam,
  counts,
  gpu,
  "large-cpu": scaling("cpu"),
  "large-gpu": scaling("gpu"),
  memory,
  pressure,
  elements,
};
const INTRODUCTION = `# Measured speed

Written by \`npm run bench:speed\`; [Performance](performance.md#the-projects-own-figures) says how to run it. Times are
nanoseconds a cell and step unless a column says otherwise. What is compared takes turns after a warm-up, and a ratio is
the median over the turns, ± half their range. Trust the ratios more than the times.
`;

const command = new Command("bench:speed")
  .addArgument(new Argument("[parts...]", "all of them by default").choices(Object.keys(PARTS)))
  .option("--release <dir>", "a built clone of commit 599a799, for the parts cpu, gpu and memory")
  .parse();

async function release(): Promise<Build> {
  const entry = resolve(command.opts().release ?? command.error("This part needs --release."), "dist", "node.js");
  if (!existsSync(entry)) command.error(`--release: ${entry} is missing. Run \`npm ci\` there.`);
  return import(pathToFileURL(entry).href);
}

const marker = (name: string): string => `<!-- ${name} -->\n`;
const page = existsSync(PAGE) ? readFileSync(PAGE, "utf8") : "";
const texts = new Map(Object.keys(PARTS).map((name) => [name, page.split(marker(name))[1]?.split("\n<!--")[0]]));
const machine = `${availableParallelism()} cores of ${cpus()[0].model}, Node ${process.versions.node}`;

for (const name of command.args.length > 0 ? command.args : Object.keys(PARTS)) {
  const [report, started] = [new Report(), performance.now()];
  report.heading(PARTS[name].title);
  await PARTS[name].run(report, release);
  report.text(`Part \`${name}\`: ${Math.round((performance.now() - started) / 1000)} s on ${machine}.`);
  console.log(report.lines.join("\n"));
  texts.set(name, report.lines.join("\n"));
  const sections = [...texts].flatMap(([each, text]) => (text ? [marker(each) + text] : []));
  writeFileSync(PAGE, [INTRODUCTION, ...sections].join("\n"));
}
