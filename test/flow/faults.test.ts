import { describe, expect, test } from "vitest";
import { withRun } from "../../src/benchmark/race.js";
import { sample } from "../../src/index.js";
import { KINDS, useBackends } from "../support/backends.js";

const backends = useBackends();
const saysFront = (run) => run.notices.some((notice) => notice.includes("vanishing viscosity"));

describe.each(KINDS)("on the %s", (kind) => {
  const creeping = { equation: "navier-stokes", reynolds: 0.01, grid: { cells: 64 }, boundary: { top: { u: 1 } } };
  const expectStokesFlow = async (run) => {
    expect(Math.min(...(await run.read("psi")).values)).toBeCloseTo(-0.1, 3);
    expect(sample(await run.read("p"), 4.5 / 64, 60.5 / 64) / -2310).toBeCloseTo(1, 2);
  };

  test("creeping flow is right after a few steps far longer than the viscous time", async () => {
    await withRun({ ...creeping, time: { end: 0.04, dt: 0.01 } }, backends[kind], expectStokesFlow);
  });

  test.each([
    ["that stands", "sin(2*pi*x)", 0],
    ["that moves", "1 + sin(2*pi*x)", 1],
  ])("an inviscid shock %s has the strength for vanishing viscosity, and the run says so", async (_, u, mean) => {
    const input = {
      equation: "burgers",
      viscosity: 0,
      grid: { cells: [128, 2], periodic: ["x", "y"] },
      initial: { u },
    };
    await withRun(input, backends[kind], async (run) => {
      // The shock takes up about a cell, which costs 2.5% of each.
      expect(Math.abs((Math.max(...(await run.read("u")).values) - mean) / 0.429 - 1)).toBeLessThan(0.05);
      expect(Math.abs((run.diagnostics.energy - mean / 2) / 0.0308 - 1)).toBeLessThan(0.05);
      expect(saysFront(run)).toBe(true);
    });
  });

  if (kind === "cpu") {
    test("creeping flow takes ever longer steps once it has relaxed", async () => {
      await withRun(creeping, backends.cpu, async (run) => {
        await expectStokesFlow(run);
        expect(run.steps).toBeLessThan(1000);
      });
    });
  }
});

test("long, thin cells at a wall do not ring: the pressure falls as in Poiseuille's flow", async () => {
  const input = {
    equation: "navier-stokes",
    reynolds: 10,
    grid: { cells: [64, 32], x: [0, 100], stretch: [0, 3] },
    boundary: { left: { u: "6 * y * (1 - y)" }, right: { type: "outflow" } },
  };
  const p = await withRun(input, backends.cpu, (run) => run.read("p"));
  expect((sample(p, 60, 0.5) - sample(p, 40, 0.5)) / 20).toBeCloseTo(-1.2, 1);
});

test("a wave that has not broken gets no viscosity: it keeps its energy, and no notice", async () => {
  const input = {
    equation: "burgers",
    viscosity: 0,
    grid: { cells: 128, dimensions: 1, periodic: ["x"] },
    method: "classical",
    initial: { u: "sin(2*pi*x)" },
    time: { end: 0.1, dt: 2e-4 },
  };
  await withRun(input, backends.cpu, async (run) => {
    expect(run.diagnostics.energy).toBeCloseTo(0.25, 9);
    expect(saysFront(run)).toBe(false);
  });
});
