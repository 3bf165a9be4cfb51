import { existsSync } from "node:fs";
import { XMLValidator } from "fast-xml-parser";
import { expect, test } from "vitest";
import { primaryValue } from "../../../validate/bifurcation-reference.js";
import { rowsOf, settings, useCli } from "../../support/cli.js";

const cli = useCli();
const small = [
  "bifurcate",
  "chafee-infante",
  ...settings({ "grid.cells": 8, "bifurcation.range": [0, 5] }),
  "--out",
  "out",
];

test("it prints the points, and writes the branches and the diagram of every overlay", async () => {
  const overlays = ["--overlay", "method=inertial-form, grid.cells=16", "--overlay", "parameters.g=[0, -2, 0, 1]"];
  const result = JSON.parse(await cli.ok(...small, ...overlays, "--json"));
  const pointsOn = (cells) =>
    [1, 2].map((k) => ({ type: "branch", parameter: expect.closeTo(primaryValue("chafee-infante", cells, k), 9) }));
  expect(result).toMatchObject({ version: 1, points: pointsOn(8), notices: [] });
  expect(result.overlays).toMatchObject([{ unknowns: 7, points: pointsOn(16) }, { unknowns: 7 }]);
  expect(JSON.parse(cli.read("out/bifurcation.json")).points).toEqual(result.points);

  const rows = rowsOf(cli.read("out/branches.csv")).filter(({ diagram }) => diagram === 0);
  const solutions = rowsOf(cli.read("out/solutions.csv"));
  expect(rows).toHaveLength(result.branches.reduce((sum, branch) => sum + branch.solutions, 0));
  const norms = solutions.map(
    ({ branch, parameter, ...u }) => Math.hypot(...Object.values(u)) * Math.sqrt(Math.PI / 8),
  );
  expect(norms).toEqual(rows.map(({ norm }) => expect.closeTo(norm, 12)));

  const svg = cli.read("out/diagram.svg");
  expect(XMLValidator.validate(svg)).toBe(true);
  for (const label of ["N = 7<", "inertial form, n = 7<", "N = 7 (parameters.g=[0, -2, 0, 1])<", "branch point<"]) {
    expect(svg).toContain(label);
  }
});

test("a branch that cannot be continued is reported, and the rest is written", async () => {
  // The sign that the paper misprints: its branches run off to infinity as θ falls to 0.
  const { status, stdout, stderr } = await cli.run(...small, "--set", "parameters.g=[0,-1,0,-1]", "--json");
  expect(status).toBe(0);
  expect(stderr).toMatch(/Branch 1 stops at θ = 0\.000\d+, ‖u‖ = [\d.]+: its norm has passed bifurcation.limit/);
  expect(JSON.parse(stdout).branches.map(({ end }) => end)).toEqual(["range", "limit", "limit", "limit", "limit"]);
  expect(existsSync("out/diagram.svg")).toBe(true);
});

test("a bad overlay is named, before anything is written", async () => {
  const { status, stderr } = await cli.run(...small, "--overlay", "method=inertial-form grid.cells=9");
  expect(status).toBe(2);
  expect(stderr).toMatch(/--overlay "method=inertial-form grid.cells=9": grid.cells: .* Use 8 or 10 cells/);
  expect(existsSync("out")).toBe(false);
});

test("the case is read once, as a pipe needs, however many overlays there are", async () => {
  const text = `# caf\xe9\n${await cli.ok("cases", "chafee-infante")}`.replace(/[^\0-\xff]/g, "?");
  const path = cli.write("case.toml", Buffer.from(text, "latin1"));
  const { status, stderr } = await cli.run(...small.with(1, path), "--overlay", "grid.cells=6");
  expect(status, stderr).toBe(0);
  expect(stderr.match(/is not UTF-8/g)).toHaveLength(1);
});
