import { expect, test } from "vitest";
import { coarserVelocity, race, resized, separation, velocityOf, withRun } from "../../src/bench/race.js";
import { cases } from "../../src/index.js";
import { Engine } from "../../src/simulation/simulation.js";
import { burgersFlows } from "../../validate/flows.js";
import { useBackends } from "../support/backends.js";

const backends = useBackends();
const upTo = (input, cells, end, time) => ({ ...resized(input, cells), time: { end, ...time } });

const channel = {
  equation: "navier-stokes",
  reynolds: 200,
  grid: { cells: [64, 32], x: [0, 2], stretch: [0, 1] },
  boundary: { left: { u: "sin(pi*y/2) * (1 + sin(2*t) / 3)" }, right: { type: "outflow" }, top: { type: "slip" } },
  time: { end: 3 },
};

test.each([
  ["burgers-forced", upTo(cases["burgers-forced"], 256, 1, { dt: 1 / 512 }), 0.3],
  ["ripples", resized(burgersFlows.ripples, 96), 0.3],
  ["front", resized(burgersFlows.front, 96), 0.4],
  ["stirred", resized(burgersFlows.stirred, 192), 0.45],
  ["viscous", resized(burgersFlows.viscous, 96), 0.6],
  ["cavity", upTo(cases.cavity, 64, 10), 0.45],
  ["shear-layer", upTo(cases["shear-layer"], 128, 0.6), 0.5],
  ["a stretched channel with every kind of side", channel, 0.8],
])("multilevel stays within 0.25 D on %s, for a share of the work", async (_, input, work) => {
  const { classical, own } = await race(input, backends.cpu);
  const d = separation(await coarserVelocity(input, backends.cpu), classical.velocity);
  expect(separation(own.velocity, classical.velocity) / d).toBeLessThan(0.25);
  expect(own.work / classical.work).toBeLessThan(work);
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
  const forcing = { u: "t > 0.5 ? 20 * sin(40*pi*x) * sin(pi*y) : 0" };
  const input = { ...resized(burgersFlows.ripples, 64), forcing, time: { end: 0.56, dt: 1 / 400 } };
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
