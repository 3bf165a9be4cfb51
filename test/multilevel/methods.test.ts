import fc from "fast-check";
import { expect, test } from "vitest";
import { coarserVelocity, race, resized, separation, velocityOf, withRun } from "../../src/benchmark/race.js";
import { cases } from "../../src/index.js";
import { strideOf } from "../../src/multilevel/cycle.js";
import { longestStride } from "../../src/multilevel/rules.js";
import { Engine } from "../../src/simulation/simulation.js";
import { TABLEAUX } from "../../src/stepping/tableaux.js";
import { burgersFlows } from "../../validate/flows.js";
import { useBackends } from "../support/backends.js";

const backends = useBackends();
const upTo = (input, cells, end, time) => ({ ...resized(input, cells), time: { end, ...time } });

const channel = {
  equation: "navier-stokes",
  reynolds: 200,
  grid: { cells: [96, 48], x: [0, 2], stretch: [0, 1] },
  boundary: { left: { u: "sin(pi*y/2) * (1 + sin(2*t) / 3)" }, right: { type: "outflow" }, top: { type: "slip" } },
  time: { end: 3 },
};
const steadyChannel = { ...channel, boundary: { ...channel.boundary, left: { u: "sin(pi*y/2)" } }, time: { end: 6 } };

test.each([
  ["burgers-forced", upTo(cases["burgers-forced"], 256, 1, { dt: 1 / 512 }), 0.3],
  ["ripples", resized(burgersFlows.ripples, 96), 0.3],
  ["front", resized(burgersFlows.front, 96), 0.4],
  ["stirred", resized(burgersFlows.stirred, 192), 0.6],
  ["viscous", resized(burgersFlows.viscous, 96), 0.6],
  ["cavity", upTo(cases.cavity, 64, 10), 0.45],
  ["shear-layer", upTo(cases["shear-layer"], 128, 0.6), 0.55],
  ["a stretched channel with every kind of side", channel, 1],
  ["the same with a steady inflow, on 64 × 32 cells", resized(steadyChannel, 64), 0.8],
])("multilevel stays within 0.25 D on %s, for a share of the work", async (_, input, work) => {
  const { classical, own } = await race(input, backends.cpu);
  const d = separation(await coarserVelocity(input, backends.cpu), classical.velocity);
  expect(separation(own.velocity, classical.velocity) / d).toBeLessThan(0.25);
  expect(own.work / classical.work).toBeLessThan(work);
});

/** What one step multiplies a wave's size by, where advection is i·turn and diffusion −damping. */
function amplification(turn, damping) {
  let [re, im, lastRe, lastIm] = [1, 0, 0, 0];
  for (const { gamma: now, zeta: before } of TABLEAUX.rk3.stages) {
    const [nowRe, nowIm] = [-turn * im, turn * re];
    const loss = (now + before) * damping;
    re += (now * nowRe + before * lastRe - loss * re) / (1 + loss / 2);
    im += (now * nowIm + before * lastIm - loss * im) / (1 + loss / 2);
    [lastRe, lastIm] = [nowRe, nowIm];
  }
  return Math.hypot(re, im);
}

test("no wave grows in the longest coarse step, whatever the Courant and Péclet numbers", () => {
  const between = (low, high) => fc.integer({ min: 0, max: 1000 }).map((k) => low + ((high - low) * k) / 1000);
  const angles = Array.from({ length: 101 }, (_, k) => (Math.PI * k) / 100);
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 6 }), between(0.1, 1.7), between(-1, 4), (depth, fine, power) => {
      const peclet = 10 ** power;
      const courant = (fine * longestStride(depth, fine, peclet)) / 2 ** depth;
      const growths = angles.map((angle) => {
        const matched = Math.sin(angle) + ((1 - 4 ** -depth) / 3) * (Math.sin(angle) - Math.sin(2 * angle) / 2);
        return amplification(courant * matched, (courant / peclet) * (2 - 2 * Math.cos(angle)));
      });
      expect(Math.max(...growths)).toBeLessThan(1 + 1e-12);
    }),
    { seed: 7, numRuns: 400 },
  );
});

test("coarse steps outgrow 2ᵈ fine ones where a fixed dt leaves room, but never twice that", async () => {
  const engine = await Engine.create(upTo(burgersFlows.front, 96, 0.5, { dt: 1 / 800 }), backends.cpu);
  const strides = [];
  await engine.advanceTo(0.5, {
    onCycle: (cycle) => cycle.depth > 0 && strides.push(strideOf(cycle) / 2 ** cycle.depth),
  });
  engine.dispose();
  expect(Math.max(...strides)).toBeGreaterThan(1.5);
  expect(Math.max(...strides)).toBeLessThanOrEqual(2);
});

test("a tighter tolerance brings the run nearer to the classical one", async () => {
  const input = resized(burgersFlows.front, 96);
  const plain = await withRun({ ...input, method: "classical" }, backends.cpu, velocityOf);
  const d = separation(await coarserVelocity(input, backends.cpu), plain);
  const strict = await withRun({ ...input, multilevel: { tolerance: 0.05 } }, backends.cpu, velocityOf);
  expect(separation(strict, plain) / d).toBeLessThan(0.05);
});

test.each([
  ["a tolerance that nothing meets", { ...upTo(cases["burgers-forced"], 48, 3), multilevel: { tolerance: 1e-3 } }],
  ["steps as cheap as Euler's", upTo(cases["burgers-forced"], 64, 1, { dt: 1e-3, scheme: "euler" })],
])("where freezing does not pay, as with %s, multilevel moves under 10%% more bytes", async (_, input) => {
  const moved = async (method) => {
    const before = backends.cpu.counters.bytesMoved;
    await withRun({ ...input, method }, backends.cpu, async () => {});
    return backends.cpu.counters.bytesMoved - before;
  };
  expect((await moved("multilevel")) / (await moved("classical"))).toBeLessThan(1.1);
});

test("multilevel settles on the classical steady state, and its cycles leave no divergence", async () => {
  const input = { ...cases.cavity, reynolds: 100, grid: { cells: 32 }, time: { end: 100, steady: 1e-9 } };
  const engine = await Engine.create(input, backends.cpu);
  const divergences = [];
  await engine.advanceTo(100, {
    onCycle: ({ depth, diagnostics }) => depth > 0 && divergences.push(diagnostics.divergence),
  });
  expect(divergences.length).toBeGreaterThan(20);
  expect(Math.max(...divergences) / 32).toBeLessThan(1e-6);
  const plain = await withRun({ ...input, method: "classical" }, backends.cpu, velocityOf);
  expect(separation(await velocityOf(engine), plain)).toBeLessThan(1e-8);
  engine.dispose();
});

test("a cycle that a sudden small-scale force spoils is taken back", async () => {
  const forcing = { u: "10 * (1 + tanh(100 * (t - 0.4))) * sin(40*pi*x) * sin(pi*y)" };
  const input = { ...resized(burgersFlows.ripples, 64), forcing, time: { end: 0.5, dt: 1 / 400 } };
  const plain = await withRun({ ...input, method: "classical" }, backends.cpu, velocityOf);
  await withRun(input, backends.cpu, async (run) => {
    expect(run.driver.clock.work).toBeLessThan(150);
    expect(separation(await velocityOf(run), plain)).toBeLessThan(
      0.25 * separation(await coarserVelocity(input, backends.cpu), plain),
    );
    expect(run.driver.takenBack).toBeGreaterThan(0);
  });
});

test.each(["burgers-forced", "cavity"])(
  "v-cycle takes equal steps on several levels, and stays near classical on %s",
  async (name) => {
    const input = { ...upTo(cases[name], 64, 0.25, { dt: 1e-3, scheme: "euler" }), method: "v-cycle" };
    const plain = await withRun({ ...input, method: "classical" }, backends.cpu, velocityOf);
    await withRun(input, backends.cpu, async (run) => {
      expect(run.steps).toBe(250);
      expect(run.driver.clock.work).toBeLessThan(200);
      const coarser = await withRun(resized({ ...input, method: "classical" }, 32), backends.cpu, velocityOf);
      expect(separation(await velocityOf(run), plain)).toBeLessThan(0.25 * separation(coarser, plain));
    });
  },
);

test("a grid that cannot be halved runs classically, and says which sizes can", async () => {
  await withRun(
    { ...cases["burgers-forced"], grid: { cells: [33, 10] }, time: { end: 0.1 } },
    backends.cpu,
    async (run) => {
      expect(run.method).toBe("classical");
      expect(run.notices.join()).toMatch(
        /33 × 10 cells cannot be halved.*32 or 34 cells along x, and 16 cells along y/,
      );
    },
  );
});
