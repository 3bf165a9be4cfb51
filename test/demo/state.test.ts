import { existsSync } from "node:fs";
import fc from "fast-check";
import { parse } from "smol-toml";
import { expect, test } from "vitest";
import { editCase } from "../../demo/case/edit.js";
import { lineOf } from "../../demo/case/editor.js";
import { FIRST_STATE, readCaseText, readLink, TABS, writeLink } from "../../demo/case/link.js";
import { polygonAround } from "../../demo/flow/obstacles.js";
import { stepsOf } from "../../demo/method/steps.js";
import { verdictOf } from "../../demo/race/verdict.js";
import { CpuBackend } from "../../src/backend/cpu.js";
import { cases, caseTexts } from "../../src/case/built-in.js";
import { mergeCase } from "../../src/case/override.js";
import { outlinesOf } from "../../src/flow/bodies/outline.js";
import { createSimulation, Engine } from "../../src/simulation/simulation.js";

test.each(Object.keys(cases))("%s has a thumbnail, and a link by name", (name) => {
  const state = { ...FIRST_STATE, text: caseTexts[name] };
  expect(existsSync(`demo/thumbnails/${name}.png`)).toBe(true);
  expect(writeLink(state)).toContain(`case=${name}&`);
  expect(readLink(writeLink(state))).toEqual(state);
});

test("a link gives back any state, through a URL", () => {
  const states = fc.record({
    text: fc.string({ unit: "grapheme" }).map((words) => `# ${words} +%20&#\n${caseTexts.step}`),
    tab: fc.constantFrom(...TABS),
    field: fc.constantFrom("", "speed", "psi"),
    colormap: fc.constantFrom("auto", "inferno"),
    streamlines: fc.boolean(),
    surface: fc.boolean(),
    tracers: fc.boolean(),
    backend: fc.constantFrom("auto", "cpu"),
    view: fc.constantFrom(FIRST_STATE.view, { zoom: 2.5, centre: [0.1, 1], turn: -1e-7, tilt: 0 }),
    strokes: fc.array(fc.constantFrom([0, 0.5, 0.25], [1e21, -2, 1e-9, 0.5, -0.5])),
  });
  const roundTrip = (state) => {
    expect(readLink(new URL(writeLink(state), "http://127.0.0.1/").hash)).toEqual({ ...state });
  };
  fc.assert(fc.property(states, roundTrip), { seed: 1, numRuns: 50 });
});

const withCells = (name, cells) =>
  `toml=${encodeURIComponent(caseTexts[name].replace(/cells = .*/, `cells = ${cells}`))}`;

test.each([
  [withCells("cavity", 100_000), /too large for a link/],
  [withCells("cavity", "[2, 16000000]"), /too large for a link/],
  [withCells("ks-flame", 1_000_000), /too large for a link/],
  [`toml=${"%23".repeat(30_000)}`, /20000 characters/],
  ["v=3", /version 1 and 2/],
  ["v=2&strokes=0_1_2*0_1", /strokes: .*damaged/],
  ["v=2&view=0_1_1_1_1", /view: .*damaged/],
  ["case=constructor", /"constructor" is not known/],
  ["tab=flwo", /Did you mean "flow"/],
  ["toml=equation%3D1", /equation: expected/],
])("bad link %# is refused", (fragment, message) => {
  expect(() => readLink(`#${fragment}`)).toThrow(message);
});

test.each([
  ["cells = 128", "cells = -1"],
  ["cells = 128", "cells = = 1"],
  ["steady", "stedy"],
  ["u = 1", 'u = "sin("'],
  ["reynolds = 1000", "reynolds = 0"],
])("changing %s to %s is an error on that line", async (good, bad) => {
  const text = caseTexts.cavity.replace(good, bad);
  const error = await (async () => createSimulation(readCaseText(text).case, new CpuBackend()))().catch((one) => one);
  expect(text.split("\n")[lineOf(text, error) - 1]).toContain(bad);
});

test.each(["classical", "multilevel", "v-cycle"])("the plotted steps of %s are those that ran", async (method) => {
  const input = { ...cases["taylor-green"], method, time: { dt: 0.04 }, multilevel: { tolerance: 2, epsilon: 0.1 } };
  const engine = await Engine.create({ ...input, grid: { ...input.grid, cells: 16 } }, new CpuBackend());
  const cycles = [];
  await engine.advanceTo(3, { onCycle: (cycle) => cycles.push(cycle) });
  const all = cycles.flatMap((cycle) => stepsOf(cycle, method));
  expect(all).toHaveLength(engine.steps);
  expect(all.every(([time], k) => time > (all[k - 1]?.[0] ?? -1e-9) && time < 3)).toBe(true);
  expect(all.some(([, level]) => level > 0)).toBe(method !== "classical");
  for (const cycle of cycles) {
    const levels = stepsOf(cycle, method).map(([, level]) => level);
    expect(cycle.steps.map((_, depth) => levels.filter((level) => level === depth).length)).toEqual(cycle.steps);
  }
});

test("a link that names no version opens the cavity with streamlines, as it did", () => {
  expect(readLink("#tab=method")).toMatchObject({ text: caseTexts.cavity, streamlines: true, tracers: false });
});

test("a change to a case's text makes that change and no other, and keeps every comment", () => {
  const inline = 'equation = "burgers" # mine\ngrid = { cells = 8 }\nviscosity = 1\ntime.end = [\n1]\n';
  const changes = fc.constantFrom(
    { reynolds: 30 },
    { grid: { cells: [8, 16] } },
    { time: { end: null } },
    { multilevel: { tolerance: 0.5 } },
    { bodies: { a: { points: [[0, 1]], position: [1, 2] } } },
    { bodies: { a: { shape: "x # y" } } },
    { bodies: null },
  );
  const keeps = (text, all) => {
    const edited = all.reduce(editCase, text);
    expect(parse(edited)).toEqual(all.reduce((input, one) => mergeCase(input, one), parse(text)));
    for (const [comment] of text.matchAll(/^#.*|# mine/gm)) expect(edited).toContain(comment);
  };
  fc.assert(
    fc.property(fc.constantFrom(inline, ...Object.values(caseTexts)), fc.array(changes, { maxLength: 4 }), keeps),
    { seed: 1 },
  );
  expect(editCase("reynolds = 1 # low\n[grid\n", { reynolds: 2 })).toBe("reynolds = 2 # low\n[grid\n");
});

test("any scribble makes a polygon that a case takes", () => {
  const place = fc.integer({ min: 0, max: 40 }).map((k) => k / 40);
  const isTaken = (line) => {
    const points = polygonAround(line, 0.06);
    const [{ rings }] = outlinesOf({ ...cases.cavity, bodies: { a: { points } } });
    expect(Math.min(...rings[0].map(([x]) => x))).toBeCloseTo(Math.min(...line.map(([x]) => x)) - 0.03, 2);
  };
  fc.assert(fc.property(fc.array(fc.tuple(place, place), { minLength: 1, maxLength: 8 }), isTaken), {
    seed: 1,
    numRuns: 60,
  });
});

test("a race gives a gain at equal error, and none that is within its noise", () => {
  const runner = (...laps) => ({ name: "", laps: laps.map(([error, ...seconds]) => ({ error, seconds, cells: [] })) });
  const rival = runner([0.04, 1, 1, 1], [0.01, 8, 8, 8.8]);
  expect(verdictOf(runner([0.0104, 2, 2, 2]), rival)).toMatchObject({ gain: 4, isBound: false });
  expect(verdictOf(runner([0.1, 1, 1, 1], [0.001, 4, 4, 4]), rival)).toMatchObject({
    gain: expect.closeTo(4),
    error: 0.01,
  });
  expect(verdictOf(runner([0.001, 2, 2, 2]), rival)).toMatchObject({ gain: 4, isBound: true });
  expect(verdictOf(runner([0.01, 16, 16, 16]), rival).gain).toBe(0.5);
  for (const lap of [
    [0.01, 7.5, 7.5, 7.5],
    [0.01, 4, 4, 8],
    [0.001, 16, 16, 16],
  ]) {
    expect(verdictOf(runner(lap), rival)).toEqual({ error: 0.01 });
  }
});
