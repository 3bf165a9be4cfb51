import { describe, expect, test } from "vitest";
import { errorOf } from "../../src/benchmark/exact.js";
import { withRun } from "../../src/benchmark/race.js";
import { createSimulation } from "../../src/index.js";
import { KINDS, useBackends } from "../support/backends.js";

const backends = useBackends();
const flow = { equation: "navier-stokes" };
const periodic = { cells: 32, periodic: ["x", "y"] };

/** The largest rms error of the fields in `solution`, at the end of a run. */
const errorAtEnd = (input, solution, kind = "cpu") =>
  withRun(input, backends[kind], async (run) => {
    const errors = [];
    for (const name of Object.keys(solution)) {
      errors.push(errorOf({ case: input, solution }, name, await run.read(name), run.time));
    }
    return Math.max(...errors);
  });

describe.each(KINDS)("on the %s", (kind) => {
  test.each(["burgers", "navier-stokes"])("drag slows a %s flow by exp(−drag t)", async (equation) => {
    const input = { equation, viscosity: 0.01, drag: 2, grid: periodic, initial: { u: 0.01 }, time: { end: 1 } };
    expect(await errorAtEnd(input, { u: "0.01 * exp(-2)" }, kind)).toBeLessThan(2e-7);
  });

  test.each([0.01, 1])("two pressures drive Poiseuille's flow, at viscosity %d", async (viscosity) => {
    const solution = { u: "4 * y * (1 - y)", v: "0", p: "viscosity * (19 - 8 * x)" };
    const boundary = { left: { type: "pressure", p: "19 * viscosity" }, right: { p: "3 * viscosity" } };
    const input = { ...flow, viscosity, grid: { cells: 32, x: [0, 2] }, boundary, initial: { u: solution.u } };
    expect(await errorAtEnd(input, solution, kind)).toBeLessThan(1.5e-3);
  });

  test("a pressure that swings moves the fluid both ways", async () => {
    const boundary = { all: { type: "slip" }, bottom: { p: "cos(2 * t)" }, top: { type: "pressure" } };
    const input = { ...flow, viscosity: 0.01, grid: { cells: 16 }, boundary, time: { end: 2.5 } };
    expect(await errorAtEnd(input, { v: "sin(2 * t) / 2", p: "cos(2 * t) * (1 - y)" }, kind)).toBeLessThan(1e-3);
  });

  test("Burgers on a line carries a front out through an open end", async () => {
    const front = "1 - tanh((x - 0.5 - t) / (4 * viscosity)) / 2";
    const input = {
      equation: "burgers",
      viscosity: 0.01,
      grid: { cells: 256, dimensions: 1 },
      initial: { u: front.replace("- t)", ")") },
      boundary: { left: { u: 1.5 }, right: { type: "outflow" } },
    };
    expect(await errorAtEnd({ ...input, time: { end: 0.2 } }, { u: front }, kind)).toBeLessThan(1e-3);
    expect(await errorAtEnd({ ...input, time: { end: 1 } }, { u: "1.5" }, kind)).toBeLessThan(1e-4);
    await withRun(input, backends[kind], async (run) => {
      expect(run.fields).toEqual(["u"]);
      expect((await run.read("u")).shape).toEqual([257, 1]);
    });
  });
});

describe("a start from ψ or ω", () => {
  const waves = {
    psi: "sin(2*pi*x) * cos(2*pi*y) + sin(2*pi*y)",
    omega: "4*pi^2 * (2 * sin(2*pi*x) * cos(2*pi*y) + sin(2*pi*y))",
    u: "2*pi * (cos(2*pi*y) - sin(2*pi*x) * sin(2*pi*y))",
    v: "-2*pi * cos(2*pi*x) * cos(2*pi*y)",
  };
  const cell = {
    psi: "sin(pi*x) * sin(pi*y)",
    omega: "2*pi^2 * sin(pi*x) * sin(pi*y)",
    u: "pi * sin(pi*x) * cos(pi*y)",
    v: "-pi * cos(pi*x) * sin(pi*y)",
  };
  const box = { grid: { cells: 32, stretch: 1 }, boundary: { all: { type: "slip" } } };

  test.each(["psi", "omega"])("%s gives its velocity", async (name) => {
    for (const [keys, { u, v, ...given }] of [
      [{ grid: periodic }, waves],
      [box, cell],
    ]) {
      const input = { ...flow, viscosity: 0.01, ...keys, initial: { [name]: given[name] }, time: { end: 0 } };
      expect(await errorAtEnd(input, { u, v })).toBeLessThan(0.012);
    }
  });
});

test.each([
  [{ initial: { omega: "1 + sin(2*pi*x)" }, grid: periodic }, /initial.omega: its mean/],
  [{ initial: { psi: "x", u: 1 } }, /initial.psi: .* initial.u/],
  [{ boundary: { left: { type: "slip", p: 1 } } }, /boundary.left.p/],
  [{ grid: { cells: 8, dimensions: 1 } }, /grid.dimensions/],
  [{ equation: "burgers", boundary: { left: { p: 1 } } }, /boundary.left.type/],
  [{ equation: "burgers", grid: { cells: [8, 8], dimensions: 1 } }, /grid.dimensions/],
  [{ equation: "burgers", grid: { cells: 8, dimensions: 1 }, forcing: { v: 1 } }, /forcing.v/],
])("%j is refused", async (keys, message) => {
  const input = { ...flow, viscosity: 0.1, grid: { cells: 8 }, ...keys };
  await expect(createSimulation(input, backends.cpu)).rejects.toThrow(message);
});
