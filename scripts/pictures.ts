// Redraws the pictures of a page of the manual, by the page's own commands:
//   node scripts/run.mjs scripts/pictures.ts gallery [CASE]...
//   node scripts/run.mjs scripts/pictures.ts tutorial
import { copyFileSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { main } from "../src/node/program.js";
import { blocksOf, commandsOf, outOf } from "./page.js";

const [name, ...only] = process.argv.slice(2);
if (name !== "gallery" && name !== "tutorial") throw new Error("Name the page: gallery or tutorial");
const [page, images] = [resolve("docs", `${name}.md`), resolve("docs", "images", name)];

const all = commandsOf(page);
const shown = (plot: string[]): boolean => readFileSync(page, "utf8").includes(`(images/${name}/${outOf(plot)})`);
const plots = all.filter((command) => command[0] === "plot" && shown(command));
const unknown = only.filter((folder) => !plots.some((plot) => plot[1] === folder));
if (unknown.length > 0) throw new Error(`The ${name} has no picture of ${unknown.join(", ")}`);

const scratch = mkdtempSync(join(tmpdir(), "hierflow-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));
process.chdir(scratch);
mkdirSync(images, { recursive: true });
if (name === "tutorial") writeFileSync("rod.toml", blocksOf(page, "toml")[0]);

for (const plot of plots.filter(([, folder]) => only.length === 0 || only.includes(folder))) {
  const run = all.filter((command) => command[0] === "run" && outOf(command) === plot[1]);
  for (const command of [...run, plot]) {
    await main(command);
    if (process.exitCode) throw new Error(`This failed: hierflow ${command.join(" ")}`);
  }
  copyFileSync(outOf(plot), join(images, outOf(plot)));
}
