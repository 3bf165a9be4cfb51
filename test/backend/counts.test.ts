import { expect, test } from "vitest";
import { asHardware, countSteps, HARDWARE_STEPS } from "../../src/benchmark/hardware.js";
import { separation, velocityOf, withRun } from "../../src/benchmark/race.js";
import { cases } from "../../src/index.js";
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
