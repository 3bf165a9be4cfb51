import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test, vi } from "vitest";
import { buildDemo } from "../../scripts/web.mjs";
import { cases } from "../../src/case/built-in.js";
import { canvasImage, imageOf, useSite, withoutWebGpu } from "../support/site.js";

const site = useSite(buildDemo);
let page: Awaited<ReturnType<typeof site.open>>;

/** A title that would break out of a tag, were it taken for markup. */
const TITLE = `Vortices "'><img src=x> & more`;
const VORTICES = `title = ${JSON.stringify(TITLE)}
equation = "navier-stokes"
reynolds = 100
method = "classical"
grid = { cells = 16, x = [0, "2*pi"], y = [0, "2*pi"], periodic = ["x", "y"] }
initial = { u = "sin(x) * cos(y)", v = "-cos(x) * sin(y)" }
time = { end = 10 }`;

const CHANNEL = `equation = "navier-stokes"
reynolds = 50
method = "classical"
grid = { cells = 32 }
boundary = { left = { u = 1 }, right = { type = "outflow" } }
time = { end = 10 }`;

const textOf = (selector) => page.$eval(selector, (element) => element.value || element.textContent);
const press = (selector) => page.$eval(selector, (element) => element.click());
const until = (selector, pattern) =>
  vi.waitFor(async () => expect(await textOf(selector)).toMatch(pattern), { timeout: 60_000, interval: 100 });
const enter = (selector, value, type = "change") =>
  page.$eval(
    selector,
    (element, value, type) => Object.assign(element, { value }).dispatchEvent(new Event(type)),
    value,
    type,
  );

/** Waits until the case on show has started, and has been drawn as the page now wants it. */
const settle = () =>
  page.evaluate(async () => {
    await sim.ready;
    for (let k = 0; k < 2; k++) await new Promise(requestAnimationFrame);
    await sim.renderer.legend();
  });

async function open(fragment, { width = 1010, height = 700, prepare = undefined } = {}) {
  await page?.close();
  page = await site.open(`/${fragment}`, async (one) => {
    await one.setViewport({ width, height, deviceScaleFactor: 0.4 });
    await one.emulateMediaFeatures([{ name: "prefers-reduced-motion", value: "reduce" }]);
    await prepare?.(one);
  });
  await settle();
}

/** The point of the picture at shares of the domain, from its lower left. */
async function pointAt(x, y) {
  const box = await (await page.$("#sim >>> canvas")).boundingBox();
  const side = Math.min(box.width, box.height);
  return [box.x + box.width / 2 + (x - 0.5) * side, box.y + box.height / 2 - (y - 0.5) * side];
}

async function drag(from, to) {
  await page.mouse.move(...(await pointAt(...from)));
  await page.mouse.down();
  await page.mouse.move(...(await pointAt(...to)), { steps: 2 });
  await page.mouse.up();
}

/** Runs the race, and returns the rows of its table, with the error as a number. */
async function race(end) {
  await page.click('#tabs [value="race"]');
  await enter("#race-end", end);
  await page.click("#race-start");
  await until("#race-start", /Start/);
  expect(await textOf("#race-status")).toBe("Done.");
  const rows = await page.$$eval("#race-table tr", (all) =>
    all.map((row) => [...row.cells].map((cell) => cell.textContent)),
  );
  return rows.slice(1).map((row) => row.with(3, Number(row[3])));
}

async function touch(from, ...places) {
  await page.touchscreen.touchStart(...(await pointAt(...from)));
  for (const place of places) await page.touchscreen.touchMove(...(await pointAt(...place)));
  await page.touchscreen.touchEnd();
}

async function downloaded(button, name) {
  const session = await page.createCDPSession();
  await session.send("Page.setDownloadBehavior", { behavior: "allow", downloadPath: site.folder });
  await page.click(button);
  return vi.waitFor(() => readFileSync(join(site.folder, name)), { timeout: 60_000 });
}

describe("with WebGPU", () => {
  beforeAll(() => open(`#toml=${encodeURIComponent(VORTICES)}&streamlines=0&backend=gpu`));

  test("a link's words stay text, and reduced motion keeps the flow still", async () => {
    expect(await textOf("#title")).toBe(TITLE);
    expect(await page.evaluate(() => [sim.paused, sim.time])).toEqual([true, 0]);
    expect(await textOf("#backend")).toMatch(/WebGPU.*software adapter, not a GPU/);
  });

  test("the pointer reads the exact vorticity, and the colour bar is labelled", async () => {
    await page.mouse.move(...(await pointAt(0.25, 0.75)));
    await until("#probe", /Vorticity ω = -1\.9\d* at \(1\.5\d*, 4\.7\d*\)/);
    await until("#sim >>> .legend", /Vorticity ω−1\.9\d01\.9\d/);
  });

  test("each control of the view changes the picture", async () => {
    const actions = {
      field: () => page.select("#field", "speed"),
      colormap: () => page.select("#colormap", "inferno"),
      streamlines: () => page.click("#streamlines"),
      wheel: async () => (await page.mouse.move(...(await pointAt(0.3, 0.3)))) ?? page.mouse.wheel({ deltaY: -300 }),
      pan: async () => (await page.click("#tool-move")) ?? drag([0.5, 0.5], [0.6, 0.55]),
      keys: async () => (await page.focus("#sim")) ?? page.keyboard.press("ArrowLeft"),
      fit: () => page.click("#zoom-home"),
      surface: () => page.click("#surface"),
      turn: () => drag([0.5, 0.5], [0.7, 0.5]),
    };
    let before = await canvasImage(page, "#sim >>> canvas");
    for (const [name, act] of Object.entries(actions)) {
      await act();
      await settle();
      const after = await canvasImage(page, "#sim >>> canvas");
      expect(after.differenceFrom(before), name).toBeGreaterThan(0.03);
      before = after;
    }
  });

  test("the PNG, the case file and the tag hold what is on show", async () => {
    const picture = imageOf(await downloaded("#share-png", "case.png"));
    expect(new Set(picture.pixels.filter((_, k) => k % 97 === 0).map(String)).size).toBeGreaterThan(200);
    expect((await downloaded("#share-case", "case.toml")).toString()).toBe(VORTICES);
    await page.click("#share-tag");
    const tags = await page.evaluate(() =>
      [
        ...new DOMParser()
          .parseFromString(shared.value.replace(/ style="[^"]*"/, ""), "text/html")
          .body.querySelectorAll("*"),
      ].map((tag) => [
        tag.localName,
        JSON.parse(tag.getAttribute("case")).title,
        ...["field", "surface", "turn"].map((name) => tag.getAttribute(name)),
      ]),
    );
    expect(tags).toEqual([["hierflow-sim", TITLE, "speed", "", expect.stringMatching(/^-?0\.\d+$/)]]);
    await page.click("#surface");
    await page.click("#zoom-home");
    await settle();
  });

  test("a stroke of the pointer stirs the flow its way", async () => {
    const middleOfU = () => page.evaluate(async () => (await sim.simulation.read("u")).values[8 * 16 + 8]);
    expect(await middleOfU()).toBeCloseTo(0, 5);
    await page.click("#tool-stir");
    // A stir starts the flow, which would carry it away.
    await page.evaluate(() => Object.assign(sim, { onplay: () => sim.pause() }) && undefined);
    await drag([0.35, 0.5], [0.5, 0.5]);
    await vi.waitFor(async () => expect(await middleOfU()).toBeGreaterThan(0.2), { timeout: 60_000 });
    // The button would pause a flow that the stroke's last push had just started.
    await page.evaluate(() => Object.assign(sim, { onplay: null }).play());
    await until("#clock", /^t = 0\.\d/);
    await page.click("#play");
    await page.click("#reset");
    await until("#clock", /^t = 0 ·/);
  });

  test("one button plays and pauses", async () => {
    await page.click("#play");
    await until("#clock", /^t = 0\.\d/);
    expect(await textOf("#play")).toBe("Pause");
    await page.click("#play");
    expect([await textOf("#play"), await page.evaluate(() => sim.paused)]).toEqual(["Play", true]);
  });

  test("the race of the backends names the threads and the software adapter, and both have one error", async () => {
    await page.select("#race-kind", "backends");
    const [cpu, gpu] = await race("0.5");
    expect([cpu[0], gpu[0]]).toEqual([expect.stringMatching(/^CPU, \d+ threads?$/), "Software adapter"]);
    expect(cpu[3]).toBeGreaterThan(1e-5);
    expect(gpu[3] / cpu[3]).toBeCloseTo(1, 1);
    expect(await textOf("#race-result")).toMatch(/^Software adapter([\d.]+× slowerthan|No clear gainover) CPU/);
    expect(await page.evaluate(() => crossOriginIsolated)).toBe(true);
  });
});

describe("without WebGPU", () => {
  const running = () => page.evaluate(() => sim.simulation.case);
  beforeAll(() => open("#case=taylor-green", { prepare: withoutWebGpu }));

  test("the controls change the case, and a link restores it", async () => {
    await page.select("#grid", "32,32");
    await enter("#reynolds", "250");
    await enter("#tolerance", "2");
    await page.select("#method", "v-cycle");
    await page.select("#field", "p");
    await settle();
    const changed = await running();
    expect(changed).toMatchObject({
      reynolds: 250,
      method: "v-cycle",
      grid: { cells: [32, 32] },
      multilevel: { tolerance: 2 },
    });
    await enter("#reynolds", "-5");
    expect(await textOf("#case-error")).toMatch(/reynolds: expected a number above 0/);
    await page.click("#share-link");
    await open(new URL(await textOf("#shared")).hash, { prepare: withoutWebGpu });
    expect(await running()).toEqual(changed);
    expect(await page.evaluate(() => sim.renderer.options.field)).toBe("p");
  });

  test("the editor marks a fault's line and keeps the run, and then takes a good case", async () => {
    const text = await textOf("#editor");
    await page.click("#editing summary");
    await enter("#editor", text.replace(/^reynolds/m, "reynold"), "input");
    await page.click("#apply");
    const line = text.split("\n").findIndex((one) => one.startsWith("reynolds")) + 1;
    expect(await textOf("#editor-error")).toContain(`Line ${line}: reynold: unknown key. Did you mean "reynolds"`);
    expect((await running()).reynolds).toBe(250);
    await enter("#editor", text.replace("v-cycle", "multilevel"), "input");
    await page.click("#apply");
    await settle();
    expect([await textOf("#editor-error"), await textOf("#method")]).toEqual(["", "multilevel"]);
    await page.click("#editing summary");
  });

  test("the slider moves the Reynolds number of the run under way, and edits that are not yet run stay", async () => {
    const draft = `# Mine.\n${(await textOf("#editor")).replace(/^end = .*/m, "end = 7")}`;
    await enter("#editor", draft, "input");
    await page.evaluate(() => sim.simulation.advanceTo(0.1));
    await enter("#reynolds-slider", "2.7", "input");
    await page.waitForFunction(() => sim.simulation.case.reynolds === 500);
    expect(await page.evaluate(() => sim.simulation.time)).toBe(0.1);
    expect(await textOf("#editor")).toBe(draft.replace("reynolds = 250", "reynolds = 500"));
  });

  test("the method's view shows both scales, and steps on a coarser grid", async () => {
    await page.select("#grid", "64,64");
    await settle();
    await page.click('#tabs [value="method"]');
    await page.select("#pace", "Infinity");
    await page.focus("#sim");
    await page.keyboard.press("Space");
    await until("#tally", /on 64 × 64, \d+ on (32 × 32|16 × 16)/);
    await page.evaluate(() => sim.pause());
    const top = async (part) =>
      Number(await textOf(`#${part}-ticks :last-child`).then((text) => text.replace("≥", "").replaceAll("−", "-")));
    expect(await top("small")).toBeLessThan((await top("large")) / 10);
    for (const part of ["large", "small"]) {
      expect(new Set((await canvasImage(page, `#${part} canvas`)).pixels.map(String)).size).toBeGreaterThan(50);
    }
  });

  test("the race of the schemes plots an error that falls with the grid", async () => {
    await page.select("#race-kind", "schemes");
    const rows = await race("1");
    expect(new Set(rows.map(([runner]) => runner.split(",")[0]))).toEqual(new Set(["order 2", "order 4", "spectral"]));
    const errorsOf = (name) => rows.filter(([runner]) => runner === name).map((row) => row[3]);
    const [coarse, fine] = errorsOf("order 2, classical");
    expect(coarse / fine).toBeGreaterThan(3);
    expect(errorsOf("order 4, classical").at(-1)).toBeLessThan(fine / 4);
    expect(errorsOf("order 2, multilevel").at(-1)).toBeLessThan(2 * coarse);
    expect(
      (await canvasImage(page, "#race-chart canvas")).pixels.filter(([red, , blue]) => blue > red + 99),
    ).not.toEqual([]);
  });

  test("a finger draws an obstacle and drags it, without a restart; its force shows, and a refusal is taken back", async () => {
    await open(`#v=2&toml=${encodeURIComponent(CHANNEL)}`, { prepare: withoutWebGpu });
    const colourAt = async (x, y) => {
      const [box, [across, down]] = [await (await page.$("#sim >>> canvas")).boundingBox(), await pointAt(x, y)];
      return (await canvasImage(page, "#sim >>> canvas")).at((across - box.x) / box.width, (down - box.y) / box.height);
    };
    await page.evaluate(() => sim.simulation.advanceTo(0.05));
    await page.click("#tool-obstacle");
    await touch([0.3, 0.4], [0.3, 0.6]);
    await until("#forces-title", /obstacle1/);
    expect(await colourAt(0.3, 0.5)).toEqual([180, 180, 180]);
    await touch([0.3, 0.5], [0.6, 0.5]);
    await vi.waitFor(async () => expect(await colourAt(0.6, 0.5)).toEqual([180, 180, 180]), { timeout: 60_000 });
    expect(await colourAt(0.3, 0.5)).not.toEqual([180, 180, 180]);
    await touch([0.1, -0.02], [0.1, 0.5], [0.1, 1.02]);
    await until("#case-error", /obstacle2|inflow/);
    expect(await textOf("#editor")).not.toContain("obstacle2");
    expect(await page.evaluate(() => sim.simulation.time)).toBe(0.05);
    await page.click("#play");
    await page.waitForFunction(() => sim.time > 0.1 && Number(fx.textContent) > 0.05);
    await page.click("#play");
  });

  test("dye lands under the finger, and a link brings it back with the obstacle and the view", async () => {
    const dye = () =>
      page.evaluate(async () => {
        if (sim.renderer.options.field !== "dye") return 0;
        const { values, x, y } = await sim.simulation.read("dye");
        const middle = (points) => values.reduce((sum, value, k) => sum + value * points(k), 0);
        const total = middle(() => 1);
        return [middle((k) => x[k % x.length]) / total, middle((k) => y[Math.floor(k / x.length)]) / total];
      });
    const isDropped = () =>
      vi.waitFor(async () => expect(await dye()).toEqual([expect.closeTo(0.25, 1), expect.closeTo(0.7, 1)]), {
        timeout: 60_000,
      });
    await page.click("#reset");
    await settle();
    await page.evaluate(() => Object.assign(sim, { onplay: () => sim.pause() }) && undefined);
    await page.click("#tool-dye");
    await touch([0.25, 0.7]);
    await isDropped();
    await page.click("#zoom-in");
    await page.click("#share-link");
    await open(new URL(await textOf("#shared")).hash, { prepare: withoutWebGpu });
    await isDropped();
    expect(await page.evaluate(() => [Object.keys(sim.simulation.case.bodies), sim.renderer.options.zoom])).toEqual([
      ["obstacle1"],
      1.4,
    ]);
    await page.click("#remove");
    await page.waitForFunction(() => !sim.simulation.case.bodies);
  });

  test("the gallery starts every built-in case", async () => {
    for (const [name, { title }] of Object.entries(cases)) {
      await press(`#gallery [value="${name}"]`);
      await page.evaluate(() => sim.ready);
      expect([(await running()).title, await page.evaluate(() => sim.error?.message)]).toEqual([title, undefined]);
    }
  });

  test("a worker computes the bifurcation diagram, and a click shows a branch's solution", async () => {
    await press('#gallery [value="chafee-infante"]');
    await until("#diagram-status", /N = 31: \d+ branches, 4 special points/);
    const box = await (await page.$("#diagram .u-over")).boundingBox();
    await page.mouse.click(box.x + box.width / 8, box.y + 0.97 * box.height);
    expect(await textOf("#solution-note")).toMatch(/θ = [23].*norm 0: 1 unstable eigenvalue/);
    const flat = await canvasImage(page, "#solution canvas");
    await page.mouse.click(box.x + 0.9 * box.width, box.y + 0.06 * box.height);
    expect(await textOf("#solution-note")).toMatch(/θ = 1[6-9].*norm 1\.5\d*: stable/);
    expect((await canvasImage(page, "#solution canvas")).differenceFrom(flat)).toBeGreaterThan(0.005);
  });

  test("the benchmark runs in the page, and says that it had no GPU", async () => {
    await page.click('#tabs [value="benchmark"]');
    await page.select("#bench-part", "steps");
    await page.select("#bench-grid", "32");
    await page.click("#bench-start");
    await until("#bench-start", /Run the benchmark/);
    expect(await textOf("#bench-result")).toMatch(/only the CPU was timed.*cpuburgers32.*cpunavier-stokes32/);
    const saved = JSON.parse((await downloaded("#bench-json", "benchmark.json")).toString());
    expect(saved.backends[0].steps.map(({ step }) => step.median > 0)).toEqual([true, true]);
  });

  test("on a phone a huge grid in a link is refused, no view is too wide, and the theme switches", async () => {
    await open(`#toml=${encodeURIComponent(VORTICES.replace("16", "50000"))}`, { width: 320, prepare: withoutWebGpu });
    expect(await textOf("#link-error")).toMatch(/refused.*50000 × 50000 is too large/);
    expect((await running()).bodies).toHaveProperty("cylinder");
    await press('#gallery [value="cavity"]');
    await until("#reference", /Botella and Peyret/);
    await page.waitForSelector("#reference", { visible: true });
    await press("#editing summary");
    for (const tab of ["method", "race", "benchmark", "bifurcation", "flow"]) {
      await press(`#tabs [value="${tab}"]`);
      expect(await page.evaluate(() => document.documentElement.scrollWidth), tab).toBe(320);
    }
    const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    expect(await background()).toBe("rgb(243, 245, 248)");
    await page.click("#theme");
    expect(await background()).toBe("rgb(12, 16, 23)");
  });
});
