import { describe, expect, onTestFinished, test, vi } from "vitest";
import { driftingFlows } from "../../src/benchmark/exact.js";
import { resized, separation, velocityOf, withRun } from "../../src/benchmark/race.js";
import { countsBetween } from "../../src/benchmark/steps.js";
import { cases, createSimulation, SolutionError } from "../../src/index.js";
import { DirectSolver } from "../../src/poisson/direct/direct.js";
import { resolveCase } from "../../src/simulation/resolve.js";
import { Engine } from "../../src/simulation/simulation.js";
import { KINDS, useBackends } from "../support/backends.js";
import { openModule } from "../support/browser.js";

const backends = useBackends();
const drifting = (name, cells, end) => ({ ...resized(driftingFlows[name].case, cells), time: { end } });

describe.each(KINDS)("on the %s", (kind) => {
  test.each(["burgers", "navier-stokes"])(
    "%s ends on the same bits when it is stopped, saved and read at every cycle",
    async (name) => {
      const input = drifting(name, 32, 0.8);
      const unbroken = await withRun(input, backends[kind], velocityOf);
      let engine = await Engine.create(input, backends[kind]);
      let stops = 0;
      while (engine.time < 0.8) {
        const stop = new AbortController();
        await engine.advanceTo(0.8, { signal: stop.signal, onCycle: () => stop.abort() }).catch(() => stops++);
        await engine.read(engine.fields.at(-1));
        const { memory, state } = await engine.saveRun();
        engine.dispose();
        engine = await Engine.create(input, backends[kind], {
          saved: { memory: JSON.parse(JSON.stringify(memory)), state },
        });
      }
      expect(stops).toBeGreaterThan(3);
      expect(await velocityOf(engine)).toEqual(unbroken);
      engine.dispose();
      expect(backends[kind].counters.bytesHeld).toBe(0);
    },
  );

  test.each(["classical", "multilevel"])(
    "a blow-up under %s names a dt that works, and keeps the last good state",
    async (method) => {
      const input = { ...cases["burgers-forced"], method, grid: { cells: 64 }, time: { end: 2, dt: 0.04 } };
      const simulation = await createSimulation(input, backends[kind]);
      const error = await simulation.advanceTo(2).catch((thrown) => thrown);
      expect(error).toBeInstanceOf(SolutionError);
      expect(error.message).toContain(`last good state is that at t = ${Number(simulation.time.toPrecision(3))}`);
      expect((await simulation.read("u")).values.every((value) => Math.abs(value) < 10)).toBe(true);
      simulation.dispose();
      const dt = Number(/Try time\.dt = ([\d.e-]+\d)/.exec(error.message)[1]);
      expect(await withRun({ ...input, time: { end: 0.5, dt } }, backends[kind], async (run) => run.time)).toBe(0.5);
    },
  );
});

test("a flow that no step can save is a blow-up that asks for more cells", async () => {
  // Nothing limits the energy that comes in through a side at a given pressure.
  const input = {
    equation: "navier-stokes",
    viscosity: 0,
    method: "classical",
    grid: { cells: 16 },
    boundary: { left: { p: 0.1 }, right: { p: 0 } },
    initial: { random: { peak: 2, speed: 0.3 } },
    time: { end: 10 },
  };
  await expect(withRun(input, backends.cpu, velocityOf)).rejects.toThrow(/blew up at t = .*use more cells/);
});

test("steps are evened out to land on a time", async () => {
  const simulation = await createSimulation({ ...drifting("burgers", 15, 1), time: { dt: 0.01 } }, backends.cpu);
  const steps = [];
  await simulation.advanceTo(0.3);
  expect(simulation.steps).toBe(30);
  await simulation.advanceTo(0.3201, { onCycle: ({ dt }) => steps.push(dt) });
  expect([simulation.time, simulation.steps, steps]).toEqual([0.3201, 33, [expect.closeTo(0.0067, 10)]]);
  await expect(simulation.advanceTo(0.1)).rejects.toThrow(/not before the present/);
  await expect(simulation.read("psi")).rejects.toThrow(/no field "psi"/);
  simulation.dispose();
  await expect(simulation.read("u")).rejects.toThrow(/disposed/);
});

test.each([
  ["a lid that shakes fast", { boundary: { top: { u: "sin(200*t)" } } }, 0.1],
  [
    "a lid whose period could hide between the steps",
    { reynolds: 100, boundary: { top: { u: "cos(150.8*t)" } } },
    0.25,
  ],
  ["a lid that starts late", { boundary: { top: { u: "t > 0.5 ? 5 : 0" } } }, 0.6],
  [
    "a strong force, with no viscosity",
    { reynolds: undefined, viscosity: 0, boundary: {}, forcing: { u: "100 * sin(2*pi*y)" } },
    0.05,
  ],
  ["creeping flow", { reynolds: 0.01 }, 1e-4],
])("with no dt, the step follows %s", async (_, changes, end) => {
  const input = { ...cases.cavity, grid: { cells: 24 }, ...changes };
  const reference = await withRun(
    { ...input, method: "classical", time: { end, dt: end / 1200 } },
    backends.cpu,
    velocityOf,
  );
  const size = separation(reference, await withRun({ ...input, time: { end: 0 } }, backends.cpu, velocityOf));
  expect(
    separation(await withRun({ ...input, time: { end } }, backends.cpu, velocityOf), reference) / size,
  ).toBeLessThan(0.02);
});

test("time.steady does not stop a flow that has yet to start", async () => {
  const input = {
    ...cases.cavity,
    reynolds: 10,
    grid: { cells: 16 },
    boundary: { top: { u: "t > 1 ? 1 : 0" } },
    time: { end: 20, steady: 1e-6 },
  };
  await withRun(input, backends.cpu, async (run) => {
    expect(run.settled).toBe(true);
    expect(run.diagnostics.energy).toBeGreaterThan(0.01);
  });
});

const box = { equation: "burgers", reynolds: 1000, grid: { cells: 16, periodic: ["x", "y"] } };

test("a pulse is not stepped over", async () => {
  const u = await withRun({ ...box, forcing: { u: "t > 0.3 && t < 0.5 ? 5 : 0" } }, backends.cpu, (run) =>
    run.read("u"),
  );
  expect(u.values[0]).toBeCloseTo(1, 2);
});

test.each([
  ["swings once a cycle", { ...box, method: "classical", forcing: { u: "50 * sin(20*pi*t)" } }, 0.01],
  [
    "will change",
    { ...cases.cavity, reynolds: 1, grid: { cells: 16 }, boundary: { top: { u: "t < 2.9 ? 1 : 2" } } },
    0.005,
  ],
])("time.steady does not stop a flow that %s", async (_, input, dt) => {
  const reached = await withRun(
    { ...input, time: { end: 3, dt, steady: 1e-5 } },
    backends.cpu,
    async (run) => run.time,
  );
  expect(reached).toBe(3);
});

test("a forcing that stops being finite is named, and boundary values need not outlast the run", async () => {
  await expect(withRun({ ...box, forcing: { u: "sqrt(0.5 - t)" } }, backends.cpu, velocityOf)).rejects.toThrow(
    /^forcing: it is not finite/,
  );
  const input = { ...cases.cavity, grid: { cells: 16 }, boundary: { top: { u: "sqrt(1 - t)" } }, time: { end: 1 } };
  expect((await withRun(input, backends.cpu, (run) => run.read("p"))).values.every(Number.isFinite)).toBe(true);
});

test.each(KINDS)("a flow may pass through rest, on the %s", async (kind) => {
  const boundary = { all: { type: "slip" }, left: { u: "sin(pi*t)" }, right: { type: "outflow" } };
  const simulation = await createSimulation(
    { ...cases.cavity, grid: { cells: 16 }, boundary, time: { dt: 0.05 } },
    backends[kind],
  );
  for (const time of [1, 1.5]) await simulation.advanceTo(time);
  expect(simulation.diagnostics.energy).toBeCloseTo(0.5, 4);
  simulation.dispose();
});

test("an opening that the grid misses is refused, and one that it blurs is noted", async () => {
  const jet = (width) => ({
    ...cases.cavity,
    grid: { cells: 16 },
    boundary: { left: { u: `abs(y - 0.5) < ${width / 2} ? ${1 / width} : 0` }, right: { u: 1 } },
    time: { end: 0 },
  });
  await expect(createSimulation(jet(0.05), backends.cpu)).rejects.toThrow(/differ by 100%.*more grid\.cells/);
  expect(await withRun(jet(0.3), backends.cpu, async (run) => run.notices.join())).toMatch(/evened out/);
});

test.each([
  ["periodic", drifting("navier-stokes", 32, 0.1)],
  ["stretched", { ...cases.cavity, grid: { cells: [24, 20], stretch: 1 }, time: { end: 0.1 } }],
])("a %s flow is right by the solvers that a hardware GPU takes", async (_, input) => {
  const hardware = Object.create(backends.gpu, { adapter: { value: { name: "posing", software: false } } });
  expect(
    separation(await withRun(input, hardware, velocityOf), await withRun(input, backends.cpu, velocityOf)),
  ).toBeLessThan(1e-5);
});

test("a pressure solve that cannot converge is an error", async () => {
  const engine = await Engine.create({ ...cases.cavity, grid: { cells: 32 } }, backends.cpu);
  const broken = vi.spyOn(DirectSolver.prototype, "solve").mockImplementation(() => {});
  onTestFinished(() => broken.mockRestore());
  await expect(engine.advanceTo(1)).rejects.toThrow(/pressure solver did not converge/);
  expect(engine.time).toBe(0);
  engine.dispose();
});

/** The rare looks at whether the grid resolves the flow read u and v back, through buffers that are not kept. */
function stopLooking({ driver }) {
  driver.resolution.memory.next = null;
}

test.each([
  ["burgers-forced", { dispatches: 22, bytesMovedPerCell: 340, held: 80 }],
  ["cavity-regularised", { dispatches: 135, bytesMovedPerCell: 850, held: 128 }],
])("a GPU step of %s stays within its counts, and allocates and waits for nothing", async (name, most) => {
  const { gpu } = backends;
  const input = { ...cases[name], grid: { cells: 128 }, time: { dt: 1 / 256 } };
  const plain = await Engine.create({ ...input, method: "classical" }, gpu);
  stopLooking(plain);
  await plain.advanceTo(20 / 256);
  const before = { ...gpu.counters };
  await plain.advanceTo(40 / 256);
  const counts = countsBetween(before, gpu.counters, 20, 128 ** 2);
  expect(counts).toMatchObject({ allocations: 0, readbacks: 0.1 });
  expect(counts.dispatches).toBeLessThanOrEqual(most.dispatches);
  expect(counts.bytesMovedPerCell).toBeLessThanOrEqual(most.bytesMovedPerCell);
  const { readbacks } = gpu.counters;
  expect(plain.equation.step(plain.time, 1 / 256)).toBeUndefined();
  expect(gpu.counters.readbacks).toBe(readbacks);
  plain.dispose();

  const large = await Engine.create({ ...input, grid: { cells: 512 } }, backends.cpu);
  expect(backends.cpu.counters.bytesHeld / 2 / 512 ** 2).toBeLessThanOrEqual(most.held);
  large.dispose();
});

test("multilevel cycles allocate nothing, with moving boundary values and forcing too", async () => {
  const input = {
    ...cases.cavity,
    grid: { cells: 32 },
    reynolds: 100,
    boundary: { top: { u: "sin(pi*x) * cos(t)" } },
    forcing: { u: "sin(x*y + t)" },
    multilevel: { tolerance: 1 },
  };
  const engine = await Engine.create(input, backends.gpu);
  stopLooking(engine);
  const { allocations } = backends.gpu.counters;
  await engine.advanceTo(1.5);
  expect(engine.driver.clock.work).toBeLessThan(engine.steps);
  expect(backends.gpu.counters.allocations).toBe(allocations);
  engine.dispose();
});

test.each([
  ["burgers-forced", "classical", 0],
  ["burgers-forced", "multilevel", 0],
  ["cavity", "classical", 0],
  ["cavity", "multilevel", 0],
  ["cavity", "multilevel", 1],
])("the memory foreseen for %s by %s, stretched by %d, covers what it takes", async (name, method, stretch) => {
  const input = {
    ...cases[name],
    method,
    grid: { cells: 256, stretch: stretch || undefined },
    forcing: { u: 1, v: "x" },
  };
  const engine = await Engine.create(input, backends.cpu);
  for (const field of engine.fields) await engine.read(field);
  const foreseen = resolveCase(input).definition.valuesPerCell(engine.case);
  expect(backends.cpu.counters.bytesHeld / 8 / 258 ** 2 / foreseen).toBeLessThan(1);
  expect(backends.cpu.counters.bytesHeld / 8 / 258 ** 2 / foreseen).toBeGreaterThan(0.7);
  engine.dispose();
});

test("both flows run in headless Chrome, where the GPU follows the CPU", async () => {
  const chrome = await openModule(`
    import { createBackend } from "./src/index.ts";
    import { separation, velocityOf, withRun } from "./src/benchmark/race.ts";
    export async function apart(input) {
      const runs = ["cpu", "gpu"].map(async (kind) => withRun(input, await createBackend(kind), velocityOf));
      return separation(...(await Promise.all(runs)));
    }
  `);
  try {
    for (const name of ["burgers", "navier-stokes"]) {
      expect(
        await chrome.page.evaluate((input) => globalThis.subject.apart(input), drifting(name, 32, 0.4)),
      ).toBeLessThan(1e-5);
    }
  } finally {
    await chrome.close();
  }
});
