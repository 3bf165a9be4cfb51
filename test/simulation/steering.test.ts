import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { cases, createSimulation, InputError, restoreSimulation, sample } from "../../src/index.js";
import { KINDS, useBackends } from "../support/backends.js";

const backends = useBackends();
const sized = (name, cells, more) => ({ ...cases[name], grid: { ...cases[name].grid, cells }, ...more });
const cavity = sized("cavity", 16, {
  reynolds: 20,
  constants: { lid: 1, side: 1 },
  grid: { cells: 16, x: [0, "side"] },
  boundary: { top: { u: "lid" } },
  time: { end: 50, steady: 1e-2 },
});
const velocityOf = async (simulation) => ({ u: await simulation.read("u"), v: await simulation.read("v") });
const gap = (a, b) => a.values.reduce((most, value, k) => Math.max(most, Math.abs(value - b.values[k])), 0);
const collect = async (frames) => {
  const times = [];
  for await (const time of frames) times.push(time);
  return times;
};

describe.each(KINDS)("on the %s", (kind) => {
  const create = (input) => createSimulation(input, backends[kind]);

  test("a written field is projected, and runs as the same initial one does", async () => {
    const expected = await create(sized("taylor-green", 16, { initial: { u: "sin(y)", v: 0 } }));
    const simulation = await create(sized("taylor-green", 16, { initial: {} }));
    // sin x is a gradient.
    await simulation.write({ u: (x, y) => Math.sin(y) + Math.sin(x) });
    expect(simulation.diagnostics.energy).toBeCloseTo(0.25, 5);
    for (const one of [expected, simulation]) await one.advanceTo(0.5);
    expect(gap(await simulation.read("u"), await expected.read("u"))).toBeLessThan(1e-5);
  });

  test("a new viscosity keeps the state, and sets the decay from then on", async () => {
    const simulation = await create(sized("taylor-green", 16, { reynolds: 100, viscosity: undefined }));
    await simulation.advanceTo(0.5);
    const [before, { energy }, { steps }] = [await velocityOf(simulation), simulation.diagnostics, simulation];
    const held = backends[kind].counters.bytesHeld;
    await simulation.update({ viscosity: 0.25 });
    expect(await velocityOf(simulation)).toEqual(before);
    expect(simulation).toMatchObject({ time: 0.5, steps, case: { viscosity: 0.25 }, notices: [] });
    expect(backends[kind].counters.bytesHeld).toBeLessThanOrEqual(held);
    await simulation.advanceTo(1);
    expect(Math.log(energy / simulation.diagnostics.energy)).toBeCloseTo(4 * 0.25 * 0.5, 1.5);
  });

  test.each(["classical", "multilevel"])("a state saved part-way under %s goes on to the same bits", async (method) => {
    const simulation = await create(sized("taylor-green", 32, { method }));
    await simulation.advanceTo(0.3);
    await simulation.update({ forcing: { u: "sin(2*y) * cos(t)" } });
    const stop = new AbortController();
    await simulation.advanceTo(5, { signal: stop.signal, onCycle: () => stop.abort() }).catch(() => {});
    const bytes = await simulation.save();
    const twin = await restoreSimulation(bytes, backends[kind]);
    expect(twin.time).toBeLessThan(5);
    for (const one of [simulation, twin]) await one.advanceTo(5);
    expect(await velocityOf(twin)).toEqual(await velocityOf(simulation));
  });
});

const create = (input) => createSimulation(input, backends.cpu);

test.each(["burgers-forced", "cavity", "ks-flame"])("%s takes back what it gave, and keeps its time", async (name) => {
  const simulation = await create(sized(name, 16));
  await simulation.advanceTo(0.02);
  const u = await simulation.read("u");
  for (const given of [u, u.values, [...u.values]]) {
    await simulation.write({ u: given });
    expect(gap(await simulation.read("u"), u)).toBeLessThan(1e-6);
  }
  expect(simulation.time).toBe(0.02);
});

test("the speed is read on demand", async () => {
  const simulation = await create(sized("taylor-green", 16, { initial: { u: 3, v: "-4" } }));
  expect(sample(await simulation.read("speed"), 1, 2)).toBeCloseTo(5, 12);
  await expect((await create(sized("ks-flame", 16))).read("speed")).rejects.toThrow(/no field "speed"/);
});

test("a field from another grid is interpolated, and sides that move have their present values", async () => {
  const moving = { boundary: { top: { u: "t" } }, time: {} };
  const [coarse, fine] = [await create({ ...cavity, ...moving }), await create(sized("cavity", 32, moving))];
  for (const one of [coarse, fine]) await one.advanceTo(0.5);
  await fine.write(await velocityOf(coarse));
  const [u, expected] = [await fine.read("u"), await coarse.read("u")];
  expect(sample(u, 0.5, 1)).toBeCloseTo(0.5, 12);
  expect(sample(u, 0.5, 0.5) / sample(expected, 0.5, 0.5)).toBeCloseTo(1, 1);
});

test("a changed side holds at once, and wakes a settled flow, which ends as one that began so", async () => {
  const simulation = await create(cavity);
  await simulation.advanceTo(50);
  expect(simulation.settled).toBe(true);
  await simulation.update({ constants: { lid: -2 } });
  expect(simulation.settled).toBe(false);
  expect(sample(await simulation.read("u"), 0.5, 1)).toBeCloseTo(-2, 12);
  const expected = await create(simulation.case);
  for (const one of [expected, simulation]) await one.advanceTo(50);
  expect(gap(await simulation.read("u"), await expected.read("u"))).toBeLessThan(2e-3);
  await simulation.update({ boundary: { top: { type: "slip" } }, time: { dt: 0.01, steady: null } });
  expect(simulation.case.boundary).toEqual({ top: { type: "slip" } });
  expect(Object.keys(simulation.case.time).sort()).toEqual(["dt", "end", "scheme"]);
});

test("frames land on multiples and on the end, and stop where the flow settles; time.steady = 0 goes on", async () => {
  const simulation = await create(cavity);
  expect(await collect(simulation.frames({ every: 0.1, until: 0.35 }))).toEqual([0.1, 0.2, 0.3, 0.35]);
  const times = await collect(simulation.frames({ every: 0.5, until: Infinity }));
  expect([times[0], times.at(-1), simulation.settled, simulation.notices]).toEqual([0.5, simulation.time, true, []]);
  expect(await collect(simulation.frames({ every: 0.5 }))).toEqual([]);
  await simulation.advanceTo(50);
  expect(simulation.notices).toEqual([expect.stringMatching(/settled.*time\.steady = 0/)]);
  await simulation.update({ time: { steady: 0 } });
  await simulation.advanceTo(20);
  expect([simulation.time, simulation.settled]).toEqual([20, false]);
});

test("an edit of the case, a key of the command line and an idle constant each get a notice", async () => {
  const simulation = await create({ ...cavity, output: { every: 1 } });
  simulation.case.reynolds = 5;
  await simulation.advanceTo(0.01);
  expect(simulation.case.reynolds).toBe(20);
  await simulation.update({ constants: { Lid: 2 } });
  simulation.case.reynolds = 7;
  await simulation.update(simulation.case);
  expect(simulation.case.reynolds).toBe(7);
  const told = [/command line reads output\.every/, /case\.reynolds.*update/, /constants\.Lid changes nothing/];
  expect(simulation.notices).toEqual(told.map((text) => expect.stringMatching(text)));
});

const half = { values: new Float64Array(25), x: [0, 0.1, 0.2, 0.3, 0.4], y: [0, 0.25, 0.5, 0.75, 1] };

test.each([
  ["update", { reynols: 1 }, /Did you mean "reynolds"/],
  ["update", { reynolds: 1, viscosity: 1 }, /not both/],
  ["update", { reynolds: 1, grid: { cells: 32 } }, /grid\.cells: this cannot change/],
  ["update", { constants: { side: 2 } }, /move the ends of grid\.x/],
  ["update", { initial: { u: 1 } }, /initial\.u: .*write/],
  ["update", { constants: { idle: 1 }, boundary: { left: { u: 1 } } }, /boundary/],
  ["update", { time: { dt: 1e-20 } }, /never end/],
  ["update", 3, /expected keys/],
  ["write", { u: 1, v: () => Number.NaN }, /v: the value is NaN/],
  ["write", { u: [1, 2] }, /expected 306 values/],
  ["write", { u: half }, /cover only \[0, 0\.4\] × \[0, 1\]/],
  ["write", { omega: 1 }, /follows from the others/],
  ["write", { U: 1 }, /Did you mean "u"/],
  ["write", { u: null }, /expected a field/],
  ["write", {}, /no field/],
])("%s(%j) is refused, and leaves all as it was", async (call, argument, message) => {
  const simulation = await create(cavity);
  await simulation.advanceTo(0.1);
  await simulation.read("u");
  const [before, held] = [await simulation.save(), backends.cpu.counters.bytesHeld];
  const error = await simulation[call](argument).catch((thrown) => thrown);
  expect([error instanceof InputError, error.message]).toEqual([true, expect.stringMatching(message)]);
  expect([await simulation.save(), backends.cpu.counters.bytesHeld]).toEqual([before, held]);
});

test.each([{}, { every: 0 }, { every: 1, until: -1 }, { every: 1, end: 2 }])("frames(%j) is refused", async (given) => {
  await expect((await create(cavity)).frames(given).next()).rejects.toThrow(InputError);
});

test("a checkpoint is the same without the platform's hash, and is refused if any byte is changed or lost", async () => {
  const simulation = await create(sized("cavity", 4));
  const bytes = await simulation.save();
  vi.stubGlobal("crypto", {});
  expect(await simulation.save().finally(vi.unstubAllGlobals)).toEqual(bytes);
  const isRefused = async (at, flip) => {
    const damaged = flip ? bytes.with(at, bytes[at] ^ flip) : bytes.subarray(0, at);
    await expect(restoreSimulation(damaged, backends.cpu)).rejects.toThrow(/checkpoint cannot be used/);
  };
  await fc.assert(fc.asyncProperty(fc.nat(bytes.length - 1), fc.nat(255), isRefused), { seed: 1 });
});
