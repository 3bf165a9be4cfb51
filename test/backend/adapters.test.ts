// Choosing an adapter, the probe for one, and commands that wait for shaders.
import { afterEach, expect, test, vi } from "vitest";
import { createBackendOn } from "../../src/backend/create.js";
import { Workspace } from "../../src/backend/workspace.js";
import { cases, createSimulation } from "../../src/index.js";
import { combine, fill } from "../../src/kernels/pointwise.js";
import { createBackend, nodePlatform } from "../../src/node/dawn.js";
import { probeAdapters } from "../../src/node/probe.js";

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
});

/** A machine whose adapters refuse a device by their own name, which tells the one that was chosen. */
const laptop = {
  ...nodePlatform,
  mayHaveGpu: undefined,
  async *adapters(preference) {
    const names = ["geforce-rtx-4090", "iris-xe"];
    for (const device of ["swiftshader", ...(preference === "low-power" ? names.reverse() : names)]) {
      yield { info: { device }, limits: {}, requestDevice: () => Promise.reject(new Error(`took ${device}`)) };
    }
  },
};

test.each([
  [undefined, /took geforce/],
  ["low-power", /took iris/],
  ["Iris Xe", /took iris/],
  ["swiftshader", /took swiftshader/],
  ["radeon", /No WebGPU adapter has "radeon".*"geforce-rtx-4090", "iris-xe"/],
  ["", /^adapter: expected/],
])("the adapter %j", async (adapter, outcome) => {
  await expect(createBackendOn(laptop, "gpu", { adapter })).rejects.toThrow(outcome);
});

test("`auto` falls back on the CPU, unless the adapter was named", async () => {
  expect((await createBackendOn(laptop, "auto")).kind).toBe("cpu");
  await expect(createBackendOn(laptop, "auto", { adapter: "iris" })).rejects.toThrow(/took iris/);
  await expect(createBackendOn(laptop, "cpu", { adapter: "iris" })).rejects.toThrow(/needs the backend "gpu"/);
});

test.each([
  ["process.kill(process.pid, 'SIGKILL')", /^Dawn crashed/],
  ["process.dlopen = () => { throw new Error('GLIBC_2.34 not found') }", /did not load \(GLIBC_2.34 not found\)/],
])("a probe that meets `%s` gives the cause", async (fault, cause) => {
  vi.stubEnv("NODE_OPTIONS", `--import "data:text/javascript,${encodeURIComponent(fault)}"`);
  expect(await probeAdapters([])).toEqual({ hasHardware: false, failure: expect.stringMatching(cause) });
});

test("a simulation's shaders compile side by side, and none synchronously", async () => {
  const backend = await createBackend("gpu");
  const { device } = backend;
  const compile = device.createComputePipelineAsync.bind(device);
  const count = { all: 0, now: 0, most: 0 };
  device.createComputePipeline = expect.unreachable;
  device.createComputePipelineAsync = (descriptor) => {
    count.all++;
    count.most = Math.max(count.most, ++count.now);
    // They finish one by one, the later ones first.
    const delay = new Promise((resolve) => setTimeout(resolve, Math.max(0, 200 - 20 * count.now)));
    return compile(descriptor).finally(() => delay.then(() => count.now--));
  };
  const simulation = await createSimulation({ ...cases["burgers-forced"], grid: { cells: 16 } }, backend);
  await simulation.advanceTo(0.1);
  expect(count.most).toBeGreaterThan(count.all / 2);
  backend.dispose();
});

test("commands that wait for a shader keep their order, scalars and values", async () => {
  const backend = await createBackend("gpu");
  const space = new Workspace(backend);
  const [x, sum, values] = [space.field([1, 1]), space.field([1, 1]), [0]];
  fill(space, sum, 100).run();
  const add = combine(space, sum, { x, c: 1 });
  const readings = [1, 2, 3].map((k) => {
    values[0] = add.scalars.a = k;
    backend.write(x, values);
    add.run();
    return backend.read(sum);
  });
  space.dispose();
  expect((await Promise.all(readings)).map(([value]) => value)).toEqual([101, 105, 114]);
  backend.dispose();
});
