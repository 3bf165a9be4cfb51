import { describe, expect, test } from "vitest";
import { withRun } from "../../src/benchmark/race.js";
import { sample } from "../../src/index.js";
import { KINDS, useBackends } from "../support/backends.js";

const backends = useBackends();

const channel = (length, stretch, more) => ({
  equation: "navier-stokes",
  reynolds: 10,
  grid: { cells: [64, 32], x: [0, length], stretch },
  boundary: { left: { u: "6 * y * (1 - y)" }, right: { type: "outflow" } },
  time: { end: 1 },
  ...more,
});

describe.each(KINDS)("on the %s", (kind) => {
  test.each([
    ["ten times as long as wide", 10, [0, 2]],
    ["with cells 1,600 times as long as wide", 100, [0, 3]],
    ["stretched both ways", 10, [1.5, 2.5]],
  ])("a stretched channel %s reaches Poiseuille's flow", (_, length, stretch) =>
    withRun(channel(length, stretch), backends[kind], async (run) => {
      const u = await run.read("u");
      for (const y of [0.1, 0.5]) expect(sample(u, 0.8 * length, y)).toBeCloseTo(6 * y * (1 - y), 1.7);
      const p = await run.read("p");
      expect((sample(p, 0.8 * length, 0.5) - sample(p, 0.4 * length, 0.5)) / (0.4 * length)).toBeCloseTo(-1.2, 1.5);
    }),
  );

  test("a pulsing inflow, whose pressure changes greatly at every step, keeps the least tolerance", () => {
    const tolerance = kind === "gpu" ? 1e-6 : 1e-14;
    const input = channel(100, [0, 3], {
      method: "classical",
      boundary: { left: { u: "1 + 0.5 * sin(20 * t)" }, right: { type: "outflow" } },
      pressure: { tolerance },
      time: { end: 0.1 },
    });
    return withRun(input, backends[kind], async (run) => {
      const thinnest = run.equation.grid.y.widths[0];
      expect(run.diagnostics.divergence * thinnest).toBeLessThan(2 * tolerance);
    });
  });
});
