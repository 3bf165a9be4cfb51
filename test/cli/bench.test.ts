import { expect, test } from "vitest";
import { CpuBackend } from "../../src/backend/cpu.js";
import { runSuite } from "../../src/benchmark/suite.js";
import { useCli } from "../support/cli.js";

const cli = useCli();

test("bench writes JSON and a report that name the adapter, and say that it is a software one", async () => {
  const options = ["--cells", "64", "--samples", "1", "--end", "0.1", "--equations", "burgers", "--threads", "3"];
  const { status, stdout } = await cli.run("bench", ...options, "--out", "bench");
  expect(status).toBe(0);
  const results = JSON.parse(cli.read("bench/bench.json"));
  expect(results).toMatchObject({
    version: 1,
    correct: true,
    backends: [{ kind: "cpu", adapter: { name: "CPU" }, threads: 3 }, { kind: "gpu" }],
  });
  const { adapter, steps, methods, kernels } = results.backends[1];
  expect([steps.length, methods.length]).toEqual([1, 1]);
  expect(kernels.map(({ kernel }) => kernel)).toContain("burgers-tendency");
  for (const text of [stdout, cli.read("bench/bench.html")]) {
    expect(text).toContain("CPU, float64, 3 threads");
    expect(text).toContain(adapter.name);
    expect(text.includes("a software adapter, not a GPU")).toBe(adapter.software);
  }
});

test("bench refuses a grid that it cannot use", async () => {
  expect(await cli.run("bench", "--cells", "100")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("multiples of 8"),
  });
});

test("the suite notices a backend that computes wrongly, and tells which grids it left out", async () => {
  class Lazy extends CpuBackend {
    bind(kernel, fields, scalars) {
      return super.bind(kernel, fields, "perX" in scalars ? { ...scalars, perX: 0.9 * scalars.perX } : scalars);
    }
  }
  const results = await runSuite([new Lazy(2 ** 24)], {
    cells: [64, 4096],
    parts: ["steps"],
    equations: ["burgers"],
    samples: 1,
  });
  expect(results.correct).toBe(false);
  expect(results.backends[0].notes).toEqual([expect.stringMatching(/4096².*memory/)]);
});
