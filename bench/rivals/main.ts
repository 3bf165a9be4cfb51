// npm run bench:accuracy -- [--numpy PYTHON] [--dedalus PYTHON] [--release DIR] [PART...]: measures the time to an
// accuracy, and rewrites those parts of docs/time-to-accuracy.md.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { Argument, Command } from "commander";
import { Report } from "../../validate/report.js";
import { cavity, type Others, shearLayer } from "./parts.js";

const PAGE = "docs/time-to-accuracy.md";
const PARTS = { "shear-layer": shearLayer, cavity };
const INTRODUCTION = `# Time to an accuracy

Written by \`npm run bench:accuracy -- --numpy PYTHON --dedalus PYTHON --release DIR\`. The first two name interpreters
that have NumPy and Dedalus 3, and the third a built clone of commit 599a799; a rival that is not named is left out.
Errors are the rms of u and v at 31 × 31 points, against references from separate programs. hierflow's times include
setting up, in a process that has compiled its kernels; the rivals' are of stepping alone.
`;

const command = new Command("bench:accuracy")
  .addArgument(new Argument("[parts...]", "all of them by default").choices(Object.keys(PARTS)))
  .option("--numpy <python>", "a Python with NumPy")
  .option("--dedalus <python>", "a Python with Dedalus 3")
  .option("--release <dir>", "a built clone of commit 599a799")
  .parse();
const { release, ...pythons } = command.opts();
const others: Others = {
  pythons,
  release: release && (await import(pathToFileURL(resolve(release, "dist", "node.js")).href)),
};

const page = existsSync(PAGE) ? readFileSync(PAGE, "utf8") : "";
const sections = [INTRODUCTION];
for (const [name, part] of Object.entries(PARTS)) {
  const marker = `<!-- ${name} -->\n`;
  let text = page.split(marker)[1]?.split("\n<!--")[0];
  if (command.args.length === 0 || command.args.includes(name)) {
    const report = new Report();
    await part(report, others);
    report.text(
      `Part \`${name}\`: ${availableParallelism()} cores of ${cpus()[0].model}, Node ${process.versions.node}.`,
    );
    text = report.lines.join("\n");
    console.log(text);
  }
  if (text) sections.push(marker + text);
}
writeFileSync(PAGE, sections.join("\n"));
