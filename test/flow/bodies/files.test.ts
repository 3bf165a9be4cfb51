import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { loadCase } from "../../../src/node/input/case-file.js";
import { readPolygon } from "../../../src/node/input/polygons.js";

const folder = mkdtempSync(join(tmpdir(), "hierflow-"));
afterAll(() => rmSync(folder, { recursive: true }));

function saved(text, name = "wing.dat") {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

const ROWS = "1.0 0.001\n0.5 0.06\n0.0 0.0\n0.5 -0.04\n1.0 -0.001\n";
const WING = "1,0.001 0.5,0.06 0,0 0.5,-0.04 1,-0.001";
const LEDNICER = "NACA 2412\n 3.  3.\n\n0.0 0.0\n0.5 0.06\n1.0 0.001\n\n0.0 0.0\n0.5 -.04\n1.0 -.001\n";

test.each([
  ["no title", ROWS],
  ["a title of two words", `NACA 0012\n${ROWS}`],
  ["a title that starts with a number", `20-32C AIRFOIL\r\n${ROWS.replaceAll("\n", "\r\n")}`],
  ["a title that is a number", `4412\n${ROWS}`],
  ["two lines of title, and notes below", `E 387 9.06\nx/c y/c\n${ROWS}\nSmoothed in 1995.\n`],
  ["the bounds of a grid", `RAE 2822\n-2.0 3.0 -2.5 3.5\n${ROWS}`],
  ["brackets and Fortran's columns", "NACA\n1.0 (0.001)\n0.5 0.06\n0.0 0.0\n0.5-0.04\n1.0 (-0.001)\n"],
  ["commas", `NACA 0012\n${ROWS.replaceAll(" ", ",")}`],
  ["decimal commas", `NACA 0012\n${ROWS.replaceAll(" ", ";").replaceAll(".", ",")}`],
  ["a header", `Wing\ny x\n${ROWS.replace(/(\S+) (\S+)/g, "$2 $1")}`],
  [
    "a camber line below",
    `Name,W\n\nAirfoil surface,\nX(mm),Y(mm)\n${ROWS.replaceAll(" ", ",")},\nCamber line,\n0,0\n1,0\n`,
  ],
])("an airfoil is read with %s", (_, text) => {
  expect(readPolygon(saved(text)).join(" ")).toBe(WING);
});

test("Lednicer's layout is put in order, and a polygon that starts at (2, 2) is left as it is", () => {
  expect(readPolygon(saved(LEDNICER)).join(" ")).toBe(WING.replace("0,0 ", "0,0 0,0 "));
  expect(readPolygon(saved("2 2\n3 2\n4 3\n3 4\n2 3\n")).join(" ")).toBe("2,2 3,2 4,3 3,4 2,3");
});

test.each([
  [LEDNICER.replace("1.0 -.001\n", ""), /line 2: it announces 3 points .* but 5 follow/],
  [`Flap\n${ROWS}999.0 999.0\n${ROWS}`, /line 7: another element/],
  [`Wing\n${ROWS.replace("0.06", "0.O6")}`, /line 3: expected a number for y/],
  [`Wing\n${ROWS.replace("0.001", "O.001")}`, /line 2: expected x and y/],
  [`Wing\n${ROWS}\nSlat\n${ROWS}`, /line 8: expected a number/],
])("a damaged file is refused (%#)", (text, message) => {
  expect(() => readPolygon(saved(text))).toThrow(message);
});

test("a case takes in the points of a file in its own folder", () => {
  saved(ROWS);
  const { input } = loadCase(saved('[bodies.Wing]\nPoints = "wing.dat"', "case.toml"));
  expect(input.bodies.Wing.Points.join(" ")).toBe(WING);
});
