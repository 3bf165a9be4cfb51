import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { beforeAll, describe, expect, test } from "vitest";
import { bundle } from "../../scripts/bundle.mjs";
import { buildElement } from "../../scripts/web.mjs";
import { cases } from "../../src/case/built-in.js";
import { colourTable } from "../../src/view/plot/colours.js";
import { look, useSite, withoutWebGpu } from "../support/site.js";

const PAGE = `<!doctype html><link rel="icon" href="data:,"><style>hierflow-sim { width: 120px }</style>
<script type="module" src="hierflow-element.js"></script>`;

const site = useSite(async (folder) => {
  await buildElement(folder);
  await bundle({ entryPoints: { hierflow: "src/index.ts" }, outdir: folder });
  writeFileSync(join(folder, "index.html"), PAGE);
});

/** A case that needs few shaders. */
const QUICK = 'case="burgers-forced" cells="16" method="classical" backend="gpu"';

/** Runs in the page: counts what it holds of WebGPU, and defines the tests' helpers. */
function instrument() {
  const live = { buffers: new Set(), textures: new Set(), devices: new Set() };
  const track = (set, owner, create, kind) => {
    const [make, destroy] = [owner.prototype[create], kind.prototype.destroy];
    const keep = (made) => set.add(made) && made;
    owner.prototype[create] = function (...given) {
      const made = make.apply(this, given);
      return made instanceof Promise ? made.then(keep) : keep(made);
    };
    kind.prototype.destroy = function () {
      set.delete(this);
      destroy.call(this);
    };
  };
  track(live.buffers, GPUDevice, "createBuffer", GPUBuffer);
  track(live.textures, GPUDevice, "createTexture", GPUTexture);
  track(live.devices, GPUAdapter, "requestDevice", GPUDevice);
  const next = (target, type) => new Promise((resolve) => target.addEventListener(type, resolve, { once: true }));
  Object.assign(globalThis, {
    live,
    next,
    frames: async (count) => {
      for (let k = 0; k < count; k++) await new Promise(requestAnimationFrame);
    },
    said: (sim) => sim.shadowRoot.querySelector("p").textContent,
    async show(attributes, input) {
      document.body.innerHTML = `<hierflow-sim id="sim" ${attributes}></hierflow-sim>`;
      if (input) sim.case = input;
      await sim.ready;
    },
  });
}

const show = (page, attributes, input) => page.evaluate((...given) => show(...given), attributes, input);
const shade = (map, index) => [...colourTable(map).subarray(4 * index, 4 * index + 3)];
const gap = (a, b) => Math.max(...a.map((value, k) => Math.abs(value - b[k])));

test("the element is one module of under 250 kB gzipped", () => {
  const code = readFileSync(join(site.folder, "hierflow-element.js"));
  expect(code.toString()).not.toMatch(/\bimport\s*[({"*]/);
  expect(gzipSync(code).length).toBeLessThan(250_000);
});

describe("with WebGPU", () => {
  let page: Awaited<ReturnType<typeof site.open>>;
  beforeAll(async () => {
    page = await site.open("/", async (one) => {
      await one.setViewport({ width: 300, height: 200 });
      await one.evaluateOnNewDocument(instrument);
    });
  });

  test("it shows Taylor-Green's four vortices, the right way up, and the CPU draws the same", async () => {
    const [pictures, surfaces] = [[], []];
    for (const backend of ["gpu", "cpu"]) {
      await show(page, `case="taylor-green" cells="16" method="classical" backend="${backend}"`);
      const plain = await look(page, "#sim");
      for (const [across, down, index] of [
        [0.25, 0.75, 255],
        [0.75, 0.25, 255],
        [0.25, 0.25, 0],
        [0.75, 0.75, 0],
      ]) {
        expect(gap(plain.at(across, down), shade("diverging", index))).toBeLessThan(10);
      }
      await page.evaluate(() => sim.toggleAttribute("streamlines") && next(sim, "frame").then(() => {}));
      pictures.push(await look(page, "#sim"));
      expect(pictures.at(-1).differenceFrom(plain)).toBeGreaterThan(0.05);
      await page.evaluate(() => sim.toggleAttribute("surface") && next(sim, "frame").then(() => {}));
      surfaces.push(await look(page, "#sim"));
    }
    expect(pictures[0].differenceFrom(pictures[1])).toBeLessThan(0.15);
    expect(surfaces[0].differenceFrom(pictures[0])).toBeGreaterThan(0.5);
    expect(surfaces[0].differenceFrom(surfaces[1])).toBeLessThan(0.12);
  });

  test.each(["gpu", "cpu"])("on the %s, a stretched grid and a 1D curve are where they belong", async (backend) => {
    const shear = { ...cases.cavity, method: "classical", grid: { cells: 8, stretch: 2 }, initial: { u: "y" } };
    await show(page, `field="speed" colormap="inferno" backend="${backend}"`, {
      ...shear,
      boundary: { all: { u: "y" } },
    });
    expect(gap((await look(page, "#sim")).at(0.5, 0.75), shade("inferno", 63))).toBeLessThan(6);
    await show(page, `case="ks-flame" cells="16" backend="${backend}"`);
    const curve = await look(page, "#sim");
    expect(gap(curve.at(0.01, 0.2), shade("viridis", 255))).toBeLessThan(12);
    expect(curve.at(0.5, 0.8)).toEqual([255, 255, 255]);
  });

  test.each(["gpu", "cpu"])("on the %s, a body is drawn where it is, and 1D Burgers as a curve", async (backend) => {
    const bodies = { rod: { shape: "hypot(x - 0.3, y - 0.7) - 0.15" } };
    await show(page, `cells="16" method="classical" backend="${backend}"`, { ...cases.cavity, bodies });
    const { at } = await look(page, "#sim");
    const isGrey = ([across, down]) => gap(at(across, down), [180, 180, 180]) === 0;
    expect(
      [
        [0.3, 0.3],
        [0.41, 0.3],
        [0.49, 0.3],
        [0.3, 0.7],
      ].map(isGrey),
    ).toEqual([true, true, false, false]);
    const line = {
      equation: "burgers",
      viscosity: 0.1,
      grid: { dimensions: 1, cells: 16 },
      initial: { u: "sin(pi * x)" },
    };
    await show(page, `backend="${backend}"`, line);
    const curve = await look(page, "#sim");
    expect(gap(curve.at(0.5, 0.3), shade("viridis", 255))).toBeLessThan(12);
    expect(curve.at(0.1, 0.3)).toEqual([255, 255, 255]);
  });

  test.each(["cavity", "allen-cahn", "kdv-soliton", "ks-2d"])("the bundle's shortened shaders run %s", async (name) => {
    const figures = [];
    for (const backend of ["gpu", "cpu"]) {
      await show(page, `case="${name}" cells="16" backend="${backend}"`);
      figures.push(
        await page.evaluate(() =>
          sim.simulation
            .advanceTo(0.05)
            .then(() => sim.simulation.read("u"))
            .then(({ values }) => [...values]),
        ),
      );
    }
    expect(gap(...figures)).toBeLessThan(1e-3);
  });

  test.each(["gpu", "cpu"])("on the %s it plays, pauses, ends and resets, and the picture changes", async (backend) => {
    const input = { ...cases["burgers-forced"], time: { end: 0.4, dt: 0.01 } };
    await show(page, `cells="16" method="classical" speed="0.2" backend="${backend}"`, input);
    const first = await look(page, "#sim");
    const seen = await page.evaluate(async () => {
      const lengths = new Set();
      sim.addEventListener("frame", ({ detail }) => detail.cycles.map(({ dt }) => lengths.add(dt.toFixed(9))));
      sim.play();
      while (sim.time === 0) await next(sim, "frame");
      await frames(1);
      sim.pause();
      const paused = sim.time;
      await frames(10);
      const drift = sim.time - paused;
      sim.play();
      await next(sim, "ended");
      return { drift, lengths: [...lengths], time: sim.time, steps: sim.simulation.steps, paused: sim.paused };
    });
    expect(seen).toEqual({ drift: 0, lengths: ["0.010000000"], time: 0.4, steps: 40, paused: true });
    expect((await look(page, "#sim")).differenceFrom(first)).toBeGreaterThan(0.3);
    await page.evaluate(() => sim.reset() ?? sim.ready);
    expect(await page.evaluate(() => sim.time)).toBe(0);
    expect((await look(page, "#sim")).differenceFrom(first)).toBe(0);
  });

  test("it follows its size and the pixel ratio, and rests out of sight", async () => {
    await show(page, `${QUICK} autoplay`);
    await page.setViewport({ width: 300, height: 200, deviceScaleFactor: 2 });
    await page.evaluate(() => Object.assign(sim.style, { width: "90px", height: "50px" }));
    await page.waitForFunction(() => {
      const { width, height } = sim.shadowRoot.querySelector("canvas");
      return width === 180 && height === 100;
    });
    await page.setViewport({ width: 300, height: 200 });
    const [rested, resumed] = await page.evaluate(async () => {
      sim.style.marginTop = "2000px";
      await frames(3);
      await sim.simulation.read("u");
      const { steps } = sim.simulation;
      await frames(30);
      const rested = sim.simulation.steps - steps;
      sim.scrollIntoView();
      while (sim.simulation.steps === steps) await next(sim, "frame");
      return [rested, sim.simulation.steps - steps];
    });
    expect(rested).toBe(0);
    expect(resumed).toBeGreaterThan(0);
  });

  test("50 elements share a device, and leave nothing when removed at any stage", async () => {
    const seen = await page.evaluate(async (attributes) => {
      await show(attributes);
      const counts = () => Object.values(live).map((set) => set.size);
      const settle = async (isDone) => {
        for (let k = 0; k < 2000 && !isDone(); k++) await frames(1);
        return counts();
      };
      await frames(5);
      const one = counts();
      const tag = `<hierflow-sim ${attributes} colorbar autoplay style="width: 20px; float: left"></hierflow-sim>`;
      sim.insertAdjacentHTML("beforebegin", tag.repeat(50));
      const added = [...document.querySelectorAll("[autoplay]")];
      for (const element of added.splice(0, 10)) element.remove();
      await frames(1);
      for (const element of added.splice(0, 10)) element.remove();
      await Promise.all(added.map((element) => element.ready));
      const many = counts();
      for (const element of added) element.remove();
      const again = await settle(() => live.buffers.size === one[0]);
      sim.remove();
      return { one, many, again, none: await settle(() => live.devices.size === 0) };
    }, QUICK);
    expect(seen.many[0]).toBeGreaterThan(25 * seen.one[0]);
    expect(seen.many[2]).toBe(1);
    expect(seen.again).toEqual(seen.one);
    expect(seen.none).toEqual([0, 0, 0]);
  });

  test("it recovers from a lost device, and gives up on one that keeps failing", async () => {
    await show(page, `${QUICK} autoplay`);
    const lose = (type) =>
      page.evaluate(async (type) => {
        for (const device of live.devices) device.destroy();
        await next(sim, type);
        while (type === "load" && sim.time === 0) await next(sim, "frame");
        return [sim.simulation?.time > 0, said(sim)];
      }, type);
    expect(await lose("load")).toEqual([true, expect.stringMatching(/was lost, so the simulation has started again/)]);
    await lose("load");
    expect(await lose("error")).toEqual([false, expect.stringMatching(/keeps being lost.*backend="cpu"/)]);
  });

  test.each([
    ['case="cavty"', /Did you mean "cavity"/],
    ['case="<b>x</b>"', /no built-in case "<b>x<\/b>"/],
    ['case="{"', /a case as JSON/],
    ['cells="many"', /grid.cells: expected/],
    ['cells="100000"', /grid.cells: a grid of 100000 × 100000/],
    [`${QUICK} zoom="near"`, /zoom: expected/],
    ['case="ks-flame" cells="16" tracers', /tracers: they need a 2D velocity/],
    ['backend="webgl"', /no backend "webgl"/],
    [`${QUICK} field="psi"`, /no field "psi"/],
    [`${QUICK} speed="-1"`, /speed: expected a number above 0/],
    [
      `autoplay backend=cpu speed=99 case='${JSON.stringify({ ...cases["burgers-forced"], grid: { cells: 16 }, time: { dt: 1, end: 99 } })}'`,
      /blew up/,
    ],
  ])("bad input %# gives an event and a message", async (attributes, message) => {
    const [detail, text] = await page.evaluate(async (attributes) => {
      document.body.innerHTML = `<hierflow-sim id="sim" ${attributes}></hierflow-sim>`;
      return [(await next(sim, "error")).detail.message, said(sim)];
    }, attributes);
    expect(detail).toMatch(message);
    expect(text).toBe(detail);
  });

  test("`auto` leaves a software adapter for the CPU, and the page's thread does none of its work", async () => {
    const seen = await page.evaluate(async () => {
      const { Module } = WebAssembly;
      let modules = 0;
      WebAssembly.Module = new Proxy(Module, { construct: (_, given) => ++modules && new Module(...given) });
      await show('case="taylor-green" cells="32" autoplay');
      while (sim.time === 0) await next(sim, "frame");
      WebAssembly.Module = Module;
      return [sim.simulation.backend.adapter.name, live.devices.size, modules, said(sim)];
    });
    expect(seen).toEqual(["CPU", 0, 0, ""]);
  });

  test("a simulation in the worker does what one on the page's thread does, to the bit", async () => {
    const [remote, local] = await page.evaluate(`(async () => {
      const { createBackend, createRenderer, createSimulation } = await import("/hierflow.js");
      await show('case="taylor-green" cells="16" backend="cpu"');
      const twin = await createSimulation(sim.simulation.case, await createBackend("cpu"));
      return Promise.all([sim.simulation, twin].map(async (one) => {
        const log = [];
        await one.advanceTo(0.5, { onCycle: (cycle) => log.push(cycle) });
        one.write({ u: (x, y) => Math.sin(2 * y) });
        await one.update({ viscosity: 0.3 });
        for await (const time of one.frames({ every: 0.25, until: 1 })) log.push([time, one.steps, one.diagnostics]);
        const failure = (call) => call.catch(({ name, message }) => [name, message]);
        log.push(await failure(one.read("w")), await failure(one.update({ grid: { cells: 8 } })));
        log.push(await failure(one.advanceTo(2, { signal: AbortSignal.abort(new RangeError("no")) })), one.time);
        const canvas = Object.assign(document.createElement("canvas"), { width: 20, height: 20 });
        const renderer = createRenderer(one, canvas, { field: "speed" });
        await renderer.draw();
        log.push(await renderer.legend(), [...canvas.getContext("2d").getImageData(5, 3, 2, 2).data]);
        log.push(one.case, [...(await one.read("omega")).values], [...(await one.save())]);
        const stop = new AbortController();
        await one.update({ time: { steady: 0, dt: 1e-4 } });
        log.push(await failure(one.advanceTo(1e6, { signal: stop.signal, onCycle: () => stop.abort(new Error("enough")) })));
        return log;
      }));
    })()`);
    expect(remote).toEqual(local);
    expect(remote.at(-1)).toEqual(["Error", "enough"]);
  });

  test.each(["gpu", "cpu"])("on the %s, `live` takes a change into the run if it can", async (backend) => {
    const input = { ...cases["burgers-forced"], method: "classical", grid: { cells: 16 } };
    await show(page, `live backend="${backend}"`, input);
    const seen = await page.evaluate(async (input) => {
      const log = [];
      const after = async (type, change) => {
        change();
        await next(sim, type);
        log.push([sim.simulation.time, sim.simulation.case.reynolds, "forcing" in sim.simulation.case]);
      };
      await sim.simulation.advanceTo(0.01);
      await after("update", () => sim.setAttribute("reynolds", "7"));
      await after("error", () => Object.assign(sim, { case: { ...input, forcing: { u: "sin(" } } }));
      await after("update", () => Object.assign(sim, { case: { ...input, forcing: undefined } }));
      await after("load", () => sim.setAttribute("cells", "8"));
      return log;
    }, input);
    expect(seen).toEqual([
      [0.01, 7, true],
      [0.01, 7, true],
      [0.01, 7, false],
      [0, 7, false],
    ]);
  });

  test("its axes lie along the domain, in its proportions, and follow a zoom", async () => {
    await show(page, 'case="step" cells="60 4" method="classical" axes style="width: 290px; height: 100px"');
    const marks = () =>
      page.$$eval("#sim >>> svg > *", ([frame, ...labels]) => [
        Math.round((frame.getBBox().width - 4) / (frame.getBBox().height - 4)),
        ...labels.map((label) => label.textContent),
      ]);
    expect(await marks()).toEqual([30, "0", "10", "20", "30", "0", "x", "y"]);
    await page.evaluate(() => sim.renderer.set({ zoom: 5 }) ?? sim.renderer.draw());
    expect(await marks()).toEqual([6, "12", "14", "16", "18", "0", "0.5", "1", "x", "y"]);
  });

  test("with reduced motion, a button takes the place of autoplay", async () => {
    await page.emulateMediaFeatures([{ name: "prefers-reduced-motion", value: "reduce" }]);
    await show(page, `${QUICK} autoplay`);
    expect(await page.evaluate(() => sim.paused)).toBe(true);
    await page.click("#sim >>> button");
    await page.waitForFunction(() => sim.time > 0);
  });

  test("the public renderer draws on a caller's canvas and device, also in compatibility mode, with no readback", async () => {
    const seen = await page.evaluate(`(async () => {
      const { cases, createBackend, createRenderer, createSimulation } = await import("/hierflow.js");
      document.body.innerHTML = '<canvas id="own" width="120" height="90"></canvas>';
      const device = await (await navigator.gpu.requestAdapter({ featureLevel: "compatibility" })).requestDevice();
      const backend = await createBackend({ device });
      const input = { ...cases["burgers-forced"], method: "classical", grid: { cells: 16 } };
      const simulation = await createSimulation(input, backend);
      const { bytesHeld, readbacks } = backend.counters;
      const renderer = createRenderer(simulation, own, { field: "u" });
      await renderer.draw();
      renderer.set({ surface: true });
      await renderer.draw();
      const read = backend.counters.readbacks - readbacks;
      const [{ low, high }, place] = [await renderer.legend(), renderer.locate(0.5, 0.25)];
      renderer.dispose();
      return { read, low, high, place, left: backend.counters.bytesHeld - bytesHeld };
    })()`);
    const place = { x: expect.closeTo(0.5), y: expect.closeTo(0.75), inside: true };
    expect(seen).toEqual({ read: 0, low: -1, high: 1, place, left: 0 });
    const { pixels } = await look(page, "#own");
    expect(pixels.filter(([red, , blue]) => red > blue + 40).length).toBeGreaterThan(100);
    expect(pixels.filter(([red, , blue]) => blue > red + 40).length).toBeGreaterThan(100);
    await page.close();
  });
});

test("without WebGPU it says so, and runs every built-in case on a small grid", async () => {
  const page = await site.open("/", async (one) => {
    await one.evaluateOnNewDocument(instrument);
    await withoutWebGpu(one);
  });
  await show(page, 'case="cavity" cells="1024"');
  expect(await page.evaluate(() => said(sim))).toMatch(/WebGPU is not available.*CPU, with 128 × 128 cells/);
  for (const name of Object.keys(cases)) {
    await show(page, `case="${name}" cells="64" autoplay`);
    await page.waitForFunction(() => sim.time > 0 || sim.error);
    expect(await page.evaluate(() => sim.error?.message), name).toBeUndefined();
  }
  await expect(show(page, 'backend="gpu"')).rejects.toThrow(/No WebGPU adapter/);
});
