import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { defineKernel } from "../../src/backend/kernel.js";
import { Workspace } from "../../src/backend/workspace.js";
import { cases, createSimulation, DeviceError } from "../../src/index.js";
import { combine, fill } from "../../src/kernels/pointwise.js";
import { HUGE } from "../../src/kernels/reduce.js";
import { Reductions } from "../../src/kernels/reductions.js";
import { noise } from "../../src/math/random.js";
import { createBackend } from "../../src/node/dawn.js";
import { KINDS, useBackends } from "../support/backends.js";

const backends = useBackends();

describe.each(KINDS)("on the %s", (kind) => {
  test("writes and scalars take effect in order with the dispatches, across submits", async () => {
    const backend = backends[kind];
    const space = new Workspace(backend);
    const [x, sum] = [space.field([1, 1]), space.field([1, 1])];
    const add = combine(space, sum, { x, c: 1 });
    for (let k = 1; k <= 1500; k++) {
      backend.write(x, [k]);
      add.scalars.a = k % 2 === 0 ? 1 : -1;
      add.run();
    }
    expect([...(await backend.read(sum))]).toEqual([750]);
    space.dispose();
    expect(() => backend.write(x, [1])).toThrow(/released/);
  });

  test("a field that is written cannot be bound twice", () => {
    const space = new Workspace(backends[kind]);
    const x = space.field([4, 1]);
    expect(() => combine(space, x, { x })).toThrow(/is written/);
    space.dispose();
  });

  test("reductions match plain sums, and see what is not finite", async () => {
    const matches = fc.asyncProperty(
      fc.integer({ min: 1, max: 3000 }),
      fc.integer({ min: 1, max: 70 }),
      fc.constantFrom(NaN, -Infinity),
      async (nx, ny, bad) => {
        const space = new Workspace(backends[kind]);
        const [reductions, field, values] = [new Reductions(space, 1), space.field([nx, ny]), noise(nx * ny, nx)];
        const norms = reductions.norms("field", field);
        const read = () => {
          space.backend.write(field, values);
          norms.run();
          return reductions.read();
        };
        const reading = await read();
        expect(norms.of(reading).squares / values.reduce((sum, value) => sum + value * value, 0)).toBeCloseTo(1, 5);
        expect(norms.of(reading).largest).toBeCloseTo(
          values.reduce((most, value) => Math.max(most, Math.abs(value)), 0),
          6,
        );
        values[(nx * ny) >> 1] = bad;
        expect(norms.of(await read()).largest).toBeGreaterThan(0.99 * HUGE);
        space.dispose();
      },
    );
    await fc.assert(matches, { seed: 2, numRuns: 6 });
  });
});

test("a dispatch of more than 65535 workgroups reaches every point", async () => {
  const space = new Workspace(backends.gpu);
  const field = space.field([65535 * 64 + 77, 1]);
  fill(space, field, 1).run();
  expect((await backends.gpu.read(field)).indexOf(0)).toBe(-1);
  space.dispose();
});

test("an invalid kernel is a thrown error", async () => {
  const backend = await createBackend("gpu");
  const kernel = defineKernel({
    name: "broken",
    fields: {},
    scalars: {},
    shader: "fn run(",
    threads: () => [1, 1],
    cpu() {},
  });
  backend.bind(kernel, {}, {}).run();
  await expect(backend.finish()).rejects.toThrow(/compiling broken/);
  backend.dispose();
});

test("a caller's device is shared and left alive, and losing it is a thrown error", async () => {
  const owner = await createBackend("gpu");
  (await createBackend({ device: owner.device })).dispose();
  const guest = await createBackend({ device: owner.device });
  const simulation = await createSimulation({ ...cases["burgers-forced"], grid: { cells: 15 } }, guest);
  await simulation.advanceTo(0.1);
  owner.device.destroy();
  await expect(simulation.advanceTo(1)).rejects.toThrow(DeviceError);
});
