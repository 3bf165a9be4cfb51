import { existsSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { lineOf } from "../../demo/case/editor.js";
import { FIRST_STATE, readCaseText, readLink, TABS, writeLink } from "../../demo/case/link.js";
import { stepsOf } from "../../demo/method/steps.js";
import { CpuBackend } from "../../src/backend/cpu.js";
import { cases, caseTexts } from "../../src/case/built-in.js";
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
  ["v=2", /version 1/],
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
