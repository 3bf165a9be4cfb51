import fc from "fast-check";
import { expect, test } from "vitest";
import { CpuBackend } from "../../src/backend/cpu.js";
import { cases } from "../../src/case/built-in.js";
import { mergeCase } from "../../src/case/override.js";
import { resolveCase } from "../../src/simulation/resolve.js";
import { converge } from "../../src/simulation/search/converge.js";
import { estimateError, trustIn } from "../../src/simulation/search/estimate.js";
import { firstCells, orderHint } from "../../src/simulation/search/settings.js";
import { errorsOf, knownFlows } from "../../validate/known-flows.js";
import { useBackends } from "../support/backends.js";

const backends = useBackends();
const flowLike = (pattern) => Object.entries(knownFlows).find(([name]) => name.includes(pattern))[1]();
const LINE = flowLike("on a line").case;

test("errors that follow a power of the spacing are estimated from above, and closely", () => {
  const ratios = fc.array(fc.double({ min: 1.25, max: 2, noNaN: true }), { minLength: 4, maxLength: 6 });
  const property = fc.property(ratios, fc.double({ min: 1, max: 4, noNaN: true }), (steps, order) => {
    let error = 1;
    const sequence = steps.map((ratio) => {
      const before = error;
      error /= ratio ** order;
      return { ratio, difference: before - error };
    });
    const share = estimateError(sequence, trustIn(4)).error / error;
    expect(share).toBeGreaterThan(1);
    expect(share).toBeLessThan(1.3);
  });
  fc.assert(property, { seed: 1 });
});

test.each([
  ["on a line", 1e-6, {}, "spectral"],
  ["kinks", 1e-3, {}, "spectral"],
  ["Kovasznay", 1e-5, {}, 4],
  ["on a line", 1e-3, { space: { order: 2 } }, 2],
])("the flow %s reaches %d with %j, and frees its trials", async (name, accuracy, changes, order) => {
  const { case: input, known } = flowLike(name);
  const { bytesHeld } = backends.cpu.counters;
  const found = await converge(mergeCase(input, changes), backends.cpu, { accuracy });
  const { rms, scale } = await errorsOf(found.simulation, known);
  expect([found.order, found.shortfall]).toEqual([order, undefined]);
  expect(found.estimatedError).toBeLessThanOrEqual(accuracy);
  expect(rms / scale).toBeLessThan(2 * found.estimatedError);
  expect(found.trials.length).toBeLessThan(10);
  // A steady flow starts each grid from the last.
  expect(found.simulation.notices.join().includes("started from the steady flow")).toBe(name === "Kovasznay");
  found.simulation.dispose();
  expect(backends.cpu.counters.bytesHeld).toBe(bytesHeld);
});

test("a scalar that is finer than the flow sets the grid, whatever its units", async () => {
  const dyed = mergeCase(LINE, {
    space: { order: "spectral" },
    initial: { u: 1 },
    scalars: { T: { initial: "1e-3 / (1.05 + sin(2*pi*x))" } },
    time: { end: 0.1 },
  });
  const { simulation } = await converge(dyed, backends.cpu, { accuracy: 1e-5 });
  const known = Array.from({ length: 97 }, (_, k) => [
    "T",
    k / 97,
    0,
    1e-3 / (1.05 + Math.sin(2 * Math.PI * (k / 97 - 0.1))),
  ]);
  const { rms, scale } = await errorsOf(simulation, known);
  expect(rms / scale).toBeLessThan(1e-5);
});

test("the first grid sees a narrow jet that coarser ones would all miss", () => {
  const jet = mergeCase(LINE, { initial: { u: "sin(2*pi*x) + exp(-((x - 0.513) / 0.003)^2)" } });
  expect(firstCells(resolveCase(LINE), 1e-3)[0]).toBeLessThan(30);
  expect(firstCells(resolveCase(jet), 1e-3)[0]).toBeGreaterThan(60);
});

test("it says so when rounding, memory or the wall time stops it", async () => {
  const small = new CpuBackend(4e5);
  const searches = {
    rounding: await converge(mergeCase(LINE, { viscosity: 0.05 }), backends.gpu, { accuracy: 1e-9 }),
    memory: await converge(cases["shear-layer"], small, { accuracy: 1e-5 }),
    "wall-time": await converge(cases["shear-layer"], backends.cpu, { accuracy: 1e-9, wallTime: 0.2 }),
  };
  for (const [cause, { shortfall, estimatedError, simulation }] of Object.entries(searches)) {
    expect(shortfall.cause).toBe(cause);
    expect(estimatedError).toBeGreaterThan(cause === "memory" ? 1e-5 : 1e-9);
    expect(simulation.notices.join()).toContain("was not reached");
  }
  small.dispose();
});

test("a long run at order 2 is told of the order that suits it, and no other run is", () => {
  const hintFor = (input, changes) => orderHint(resolveCase(mergeCase(input, changes)), 1e-4);
  expect(hintFor(cases["shear-layer"], {})).toMatch(/space\.order=spectral/);
  expect(hintFor(cases["cavity-regularised"], {})).toMatch(/space\.order=4/);
  expect(hintFor(cases["shear-layer"], { grid: { cells: 32 } })).toBeUndefined();
  expect(hintFor(cases["shear-layer"], { space: { order: 2 } })).toBeUndefined();
  expect(hintFor(cases["ks-2d"], { time: { end: 1e4 } })).toBeUndefined();
});

test.each([
  [LINE, { accuracy: 0 }, /^accuracy: /],
  [LINE, undefined, /^accuracy: /],
  [LINE, { accuracy: 1e-3, wallTime: -1 }, /^wallTime: /],
  [cases["kdv-soliton"], { accuracy: 1e-3 }, /^accuracy: .*kdv/],
  [{ ...LINE, method: "v-cycle" }, { accuracy: 1e-3 }, /^method: /],
  [{ ...LINE, initial: { u: "sin(" } }, { accuracy: 1e-3 }, /^initial\.u: /],
  [LINE, { accuracy: 1e-3, signal: AbortSignal.abort(new Error("no more")) }, /no more/],
])("bad request %# is refused with its cause", async (input, options, message) => {
  await expect(converge(input, backends.cpu, options)).rejects.toThrow(message);
});
