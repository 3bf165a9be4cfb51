// The commands of the tutorial and the gallery run, and the tutorial's first drag is what they give.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { decode } from "fast-png";
import Papa from "papaparse";
import { expect, test } from "vitest";
import { blocksOf, commandsOf, outOf } from "../scripts/page.js";
import { cases } from "../src/index.js";
import { useCli } from "./support/cli.js";

const cli = useCli();
const [GALLERY, TUTORIAL] = ["docs/gallery.md", "docs/tutorial.md"].map((page) => resolve(page));
const CPU = ["--backend", "cpu", "--threads", "1"];
const gallery = commandsOf(GALLERY);
const rowsOf = (path) => Papa.parse(cli.read(path), { header: true, dynamicTyping: true, skipEmptyLines: true }).data;

test("the gallery has a run, a plot and a picture of each built-in case, and of nothing else", () => {
  const names = Object.keys(cases).sort();
  const page = readFileSync(GALLERY, "utf8");
  for (const verb of ["run", "plot"]) {
    expect(gallery.flatMap(([word, name]) => (word === verb ? [name] : [])).sort()).toEqual(names);
  }
  expect(names.filter((name) => !page.includes(`(images/gallery/${name}.png)`))).toEqual([]);
  expect(readdirSync(resolve(GALLERY, "../images/gallery")).sort()).toEqual(names.map((name) => `${name}.png`).sort());
});

test.each(Object.keys(cases))("the gallery's commands for %s run, for a short time", async (name) => {
  const [run, plot] = gallery.filter((command) => command[1] === name);
  const isLine = /^(ks-flame|ks-odd|kdv-soliton|chafee-infante)$/.test(name);
  await cli.ok(...run, ...CPU, "--set", "time.end=1e-3", ...(isLine ? [] : ["--set", "grid.cells=[48,32]"]));
  await cli.ok(...plot);
  expect(decode(readFileSync(outOf(plot))).width).toBe(400);
});

/** What makes each of the tutorial's runs small, by its folder. The first is run as it stands. */
const SHORTER = {
  grids: ["time.end=0.05"],
  speeds: ["time.end=0.05", "grid.cells=[48,16]"],
  checked: ["time.end=0.5"],
  street: ["time.end=0.2", "output.start=0.1", "output.every=0.1", "grid.cells=[48,16]"],
};

test("the tutorial's commands run, and its first drag is the one that it quotes", async () => {
  cli.write("rod.toml", blocksOf(TUTORIAL, "toml")[0]);
  const commands = commandsOf(TUTORIAL);
  expect(new Set(commands.map(([verb]) => verb))).toEqual(new Set(["run", "plot", "sweep"]));
  for (const command of commands) {
    const shorter = (SHORTER[outOf(command)] ?? []).flatMap((setting) => ["--set", setting]);
    const looser = command.includes("--accuracy") ? ["--accuracy", "0.2"] : [];
    await cli.ok(...command, ...shorter, ...looser, ...(command[0] === "plot" ? [] : CPU));
    expect(existsSync(outOf(command)), command.join(" ")).toBe(true);
  }
  const drag = rowsOf("first/diagnostics.csv").at(-1)["rod.fx"];
  expect(readFileSync(TUTORIAL, "utf8")).toContain(`| 96 × 32 | 8 | ${drag.toFixed(3)} | ${(2 * drag).toFixed(2)} |`);
  for (const sweep of ["grids", "speeds"]) {
    const drags = rowsOf(`${sweep}/sweep.csv`).map((row) => row["rod.fx"]);
    expect(drags.filter((value) => value > 0).length).toBeGreaterThanOrEqual(3);
  }
});
