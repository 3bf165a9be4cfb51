import { expect, test } from "vitest";
import { asHardware, countSteps, HARDWARE_STEPS } from "../../src/benchmark/hardware.js";
import { separation, velocityOf, withRun } from "../../src/benchmark/race.js";
import { cases } from "../../src/index.js";
import { createBackend } from "../../src/node/dawn.js";
import { useBackends } from "../support/backends.js";

const backends = useBackends();

test.each(HARDWARE_STEPS)(
  "$what: a step on a hardware GPU's path keeps its counts",
  async ({ input, dispatches, bytes }) => {
    const counts = await countSteps(backends.gpu, input);
    expect(counts.dispatches).toBeLessThanOrEqual(dispatches);
    expect(counts.bytesMovedPerCell).toBeLessThanOrEqual(bytes);
    expect(counts.allocations).toBe(0);
  },
);

test("implicit diffusion is right when u and v share their dispatches", async () => {
  const input = {
    ...cases.cavity,
    reynolds: 10,
    method: "classical",
    grid: { cells: [24, 20] },
    time: { end: 0.1, dt: 0.02 },
  };
  const [paired, plain] = [asHardware(backends.gpu), backends.cpu].map((backend) =>
    withRun(input, backend, velocityOf),
  );
  expect(separation(await paired, await plain)).toBeLessThan(1e-5);
});

test.each(["cavity", "burgers-forced"])(
  "%s needs no field of twice its grid's size, and runs the same",
  async (name) => {
    const input = { ...cases[name], grid: { cells: 128 }, time: { end: 0.02 } };
    const tight = await createBackend("cpu");
    tight.limits.fieldBytes = 8 * 135 ** 2;
    expect(await withRun(input, tight, velocityOf)).toEqual(await withRun(input, backends.cpu, velocityOf));
    tight.dispose();
  },
);

test("a long classical run on a small GPU grid reads back about once in 100 steps", async () => {
  const { gpu } = backends;
  const input = { ...cases["burgers-forced"], method: "classical", grid: { cells: 8 }, time: { end: 1.1, dt: 1e-3 } };
  const readbacks = await withRun(input, gpu, async (run) => {
    const before = gpu.counters.readbacks;
    await run.advanceTo(1.4);
    return gpu.counters.readbacks - before;
  });
  expect(readbacks).toBeLessThanOrEqual(4);
});
