// The tuned CPU backend: its threads, its memory, and what it falls back on.
import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { afterEach, describe, expect, test, vi } from "vitest";
import { ISOLATED, openModule } from "../../scripts/browser.mjs";
import { bundle } from "../../scripts/bundle.mjs";
import { Arena } from "../../src/backend/wasm/arena.js";
import { WasmBackend } from "../../src/backend/wasm/backend.js";
import { cases, createSimulation } from "../../src/index.js";
import { createBackend, nodePlatform } from "../../src/node/dawn.js";

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllGlobals();
});

async function velocity(backend, name, cells = 40) {
  const simulation = await createSimulation({ ...cases[name], grid: { cells } }, backend);
  await simulation.advanceTo(0.2);
  const { values } = await simulation.read("u");
  simulation.dispose();
  return values;
}

const apart = (a, b) => a.reduce((most, value, k) => Math.max(most, Math.abs(value - b[k])), 0);
const tuned = (options) =>
  new WasmBackend({ threads: 1, spawn: nodePlatform.spawn, warn: expect.unreachable, ...options });

test("a run has the same bits on any number of threads, and the reference's values", async () => {
  const backends = [tuned(), tuned({ threads: 2, grain: 16 }), tuned({ threads: 3, grain: 16 })];
  for (const { team, threads } of backends) team.hire(threads);
  await vi.waitFor(() => expect(backends.map(({ team }) => team.ready)).toEqual([1, 2, 3]), 20_000);
  for (const name of ["burgers-forced", "cavity-regularised", "shear-layer"]) {
    const alone = await velocity(backends[0], name);
    for (const backend of backends.slice(1)) expect(await velocity(backend, name)).toEqual(alone);
    expect(apart(alone, await velocity(await createBackend("reference"), name))).toBeLessThan(1e-7);
  }
  for (const backend of backends) backend.dispose();
});

test("a small grid starts no thread", async () => {
  const spawn = vi.fn();
  await velocity(tuned({ threads: 8, spawn }), "cavity", 32);
  expect(spawn).not.toHaveBeenCalled();
});

test("threads that cannot start are reported once, and the run goes on", async () => {
  const warn = vi.fn();
  const spawn = () => {
    throw new Error("no threads here");
  };
  const backend = tuned({ threads: 4, grain: 1, spawn, warn });
  expect(await velocity(backend, "burgers-forced")).toEqual(await velocity(tuned(), "burgers-forced"));
  expect([backend.threads, warn.mock.calls]).toEqual([1, [[expect.stringContaining("no threads here")]]]);
});

test("idle workers use no processor time, and do not keep a process alive", async () => {
  const contents = `
    import { createBackend } from "./src/node/dawn.ts";
    const { team } = await createBackend("cpu", { threads: 3 });
    const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
    team.hire(3);
    while (team.ready < 3) await sleep(20);
    await sleep(100);
    const before = process.cpuUsage();
    await sleep(500);
    const { user, system } = process.cpuUsage(before);
    console.log((user + system) / 1000);`;
  const stdin = { contents, resolveDir: process.cwd() };
  const built = await bundle({ stdin, platform: "node", packages: "external", write: false });
  const options = { input: built.outputFiles[0].text, timeout: 60_000, encoding: "utf8" };
  expect(Number.parseFloat(execFileSync(process.execPath, ["--input-type=module"], options))).toBeLessThan(50);
});

test("fields that outgrow WebAssembly's memory run as plain loops, with one notice", async () => {
  const warn = vi.fn();
  const values = await velocity(tuned({ arenaBytes: 2 ** 18, warn }), "cavity-regularised");
  expect(apart(values, await velocity(tuned(), "cavity-regularised"))).toBeLessThan(1e-7);
  expect(warn.mock.calls).toEqual([[expect.stringMatching(/outgrow.*plain loops/)]]);
});

test("without WebAssembly, `cpu` is the plain loops, and says so", async () => {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  vi.stubGlobal("WebAssembly", undefined);
  expect((await createBackend("cpu")).adapter.name).toBe("CPU, plain loops");
  expect(warn.mock.calls).toEqual([[expect.stringContaining("plain loops")]]);
});

test("a system that refuses 4 GiB of addresses gets a smaller memory", async () => {
  const { Memory } = WebAssembly;
  vi.spyOn(WebAssembly, "Memory").mockImplementation((limits) => {
    if (limits.maximum > 2 ** 13) throw new RangeError("out of memory");
    return new Memory(limits);
  });
  expect(new Arena().bytes).toBe(2 ** 29);
  expect((await createBackend("cpu")).adapter.name).toBe("CPU");
});

test("the arena gives zeros that overlap nothing, and takes everything back", () => {
  const steps = fc.array(fc.tuple(fc.integer({ min: 1, max: 9000 }), fc.option(fc.nat())), { maxLength: 40 });
  const holds = fc.property(steps, (plan) => {
    const [arena, live] = [new Arena(2 ** 18), []];
    for (const [length, freed] of plan) {
      if (freed !== null && live.length > 0) arena.release(live.splice(freed % live.length, 1)[0]);
      const array = arena.allocate(length);
      if (array?.some((value) => value !== 0)) return false;
      if (array) live.push(array.fill(array.byteOffset));
    }
    if (live.some((array) => array.some((value) => value !== array.byteOffset))) return false;
    for (const array of live) arena.release(array);
    return arena.allocate(2 ** 15 - 200) !== undefined;
  });
  fc.assert(holds, { seed: 3, numRuns: 60 });
});

test.each([0, 1.5, "2", 257])("threads: %j is refused", async (threads) => {
  await expect(createBackend("cpu", { threads })).rejects.toThrow(/^threads: expected a whole number/);
});

describe("in a page", () => {
  const source = `
    import { cases, createBackend, createSimulation } from "./src/index.ts";
    export async function run() {
      const notices = [];
      console.warn = (text) => notices.push(text);
      const backend = await createBackend("cpu", { threads: 2 });
      if (backend.threads > 1) backend.team.hire(2);
      while (backend.team?.ready < backend.threads) await new Promise((resolve) => setTimeout(resolve, 20));
      const simulation = await createSimulation({ ...cases["burgers-forced"], grid: { cells: 128 } }, backend);
      await simulation.advanceTo(0.02);
      const { values } = await simulation.read("u");
      return { name: backend.adapter.name, threads: backend.threads, notices, values: [...values] };
    }`;
  const policy = (rules) => ({ "content-security-policy": `script-src 'self' ${rules}` });

  test("threads need isolation, and a policy may forbid them or WebAssembly", async () => {
    const headers = {};
    const { page, close } = await openModule(source, { webgpu: false, headers });
    const under = async (given) => {
      Object.assign(headers, given);
      await page.goto(page.url());
      return page.evaluate('import("/subject.js").then(({ run }) => run())');
    };
    try {
      const plain = await under({});
      expect(plain).toMatchObject({ name: "CPU", threads: 1, notices: [] });
      expect(await under(ISOLATED)).toEqual({ ...plain, threads: 2 });
      const noWorkers = await under(policy("'wasm-unsafe-eval'"));
      expect(noWorkers).toEqual({ ...plain, notices: [expect.stringContaining("one thread")] });
      const noWasm = await under(policy(""));
      expect(noWasm).toMatchObject({ name: "CPU, plain loops", notices: [expect.stringContaining("plain loops")] });
      expect(apart(noWasm.values, plain.values)).toBeLessThan(1e-12);
    } finally {
      await close();
    }
  });
});
