import { expect, test } from "vitest";
import { CpuBackend } from "../../src/backend/cpu.js";
import { applySettings } from "../../src/case/override.js";
import { cases, createSimulation, InputError } from "../../src/index.js";
import { resolveCase } from "../../src/simulation/resolve.js";
import { useBackends } from "../support/backends.js";

const backends = useBackends();
const small = (name, settings) => applySettings(cases[name], ["grid.cells=16", ...settings]);

test.each([
  ["burgers-forced", "grid.cell=3", /^grid\.cell: unknown key\. Did you mean "grid\.cells"/],
  ["burgers-forced", "dt=0.1", /^dt: unknown key\. Did you mean "time\.dt"/],
  ["burgers-forced", "constructor.x=1", /^constructor: unknown key/],
  ["burgers-forced", "constants.__proto__=1", /reserved/],
  ["burgers-forced", "constants.sin=1", /^constants\.sin: this name cannot be used/],
  ["burgers-forced", "grid.cells=many", /^grid\.cells: expected a whole number of cells/],
  ["burgers-forced", "grid.cells=2.5", /^grid\.cells: expected a whole number/],
  ["burgers-forced", "grid.cells=[8, 8, 8]", /^grid\.cells: expected/],
  ["burgers-forced", "grid.x=[1, 0]", /^grid\.x: expected the lower end first/],
  ["burgers-forced", "time=3", /^time: expected a table/],
  ["burgers-forced", "time.dt=-1", /^time\.dt: expected a number above 0, got -1/],
  ["burgers-forced", "time.end=inf", /^time\.end: expected a finite number/],
  ["burgers-forced", "reynolds=nan", /^reynolds: expected/],
  ["burgers-forced", "version=2", /^version: expected 1/],
  ["burgers-forced", "method=multi-level", /^method: .*Did you mean "multilevel"/],
  ["burgers-forced", "time.scheme=rk4", /^time\.scheme: .*rk3, euler/],
  ["burgers-forced", "grid.stretch=1", /^grid\.stretch: this key has no effect/],
  ["burgers-forced", "initial.u=1/x", /^initial\.u: the value is Infinity at x = 0/],
  ["burgers-forced", "initial.u=t", /^initial\.u: .*cannot depend on t/],
  ["burgers-forced", "forcing.v=sqrt(-1)", /^forcing\.v: the value is NaN/],
  ["burgers-forced", "boundary.top.u=log(x)", /^boundary\.top\.u: the value is -Infinity/],
  ["burgers-forced", "boundary.top.type=slip", /^boundary\.top\.type: Burgers takes/],
  ["cavity", "boundary.top.type=slip", /^boundary\.top: a side of type "slip" takes no values/],
  ["cavity", "grid.periodic=[y]", /^boundary\.top: .*periodic/],
  ["cavity", "boundary.left.u=0.25", /^boundary: .*net flux of 0\.25 into the domain/],
  ["cavity", "boundary.left.u=t", /^boundary: at t = .*net flux/],
  ["cavity", "time.dt=1e-320", /^time\.dt: .*would never end/],
  ["cavity", "reynolds=1e-12", /^time\.end: .*would never end/],
  ["taylor-green", "grid.stretch=1", /^grid\.stretch: x is periodic/],
])("%s with %s is refused, and leaves nothing allocated", async (name, setting, message) => {
  const attempt = (async () => createSimulation(small(name, [setting]), backends.cpu))();
  await expect(attempt).rejects.toThrow(InputError);
  await expect(attempt).rejects.toThrow(message);
  expect(backends.cpu.counters.bytesHeld).toBe(0);
});

test("a grid past the memory or the device's limit is refused before anything is allocated", async () => {
  for (const [backend, cells] of [
    [new CpuBackend(2 ** 26), 1024],
    [backends.gpu, 200_000],
  ]) {
    const before = backend.counters.allocations;
    await expect(createSimulation({ ...cases.cavity, grid: { cells } }, backend)).rejects.toThrow(
      /^grid\.cells: .*Use \d+ × \d+ or fewer/,
    );
    expect(backend.counters.allocations).toBe(before);
  }
});

test("settings take TOML values or bare words, and replace their rivals", () => {
  const changed = applySettings(cases.cavity, [
    "viscosity=0.5",
    "GRID.cells=[4, 6]",
    "initial.u=x*y",
    "constants.Ab=.5",
  ]);
  expect(changed).toMatchObject({
    viscosity: 0.5,
    grid: { cells: [4, 6] },
    initial: { u: "x*y" },
    constants: { Ab: 0.5 },
  });
  expect(changed).not.toHaveProperty("reynolds");
  expect(cases.cavity.reynolds).toBe(1000);
  expect(() => applySettings({}, ["reynolds"])).toThrow(/expected key=value/);
});

test.each(Object.keys(cases))("the resolved %s resolves to itself", (name) => {
  const resolved = resolveCase(cases[name]).case;
  expect(resolveCase(JSON.parse(JSON.stringify(resolved))).case).toEqual(resolved);
});
