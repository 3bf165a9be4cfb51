import { parse } from "smol-toml";
import { messageOf } from "../../src/errors.js";
import type { Simulation } from "../../src/simulation/simulation.js";
import { marksOf, type Ruler, rulersOf } from "../../src/view/element/axes.js";
import type { HierflowSim } from "../../src/view/element/index.js";
import { ticksOf, titleOf } from "../../src/view/element/labels.js";
import { shortNumber } from "../../src/view/plot/labels.js";
import { factsOf } from "../../src/view/render/facts.js";
import { createRenderer, type Renderer } from "../../src/view/render/index.js";
import { HOME } from "../../src/view/render/options.js";
import { byId, download, make } from "../dom.js";
import type { Store } from "../store.js";
import { builtInName, MOST_STROKES, readLink, type State, writeLink } from "./link.js";

const [PICTURE_WIDTH, MARGIN, FOOT, TEXT_SCALE] = [1200, 80, 170, 1.7];

/** The markup that embeds the case as it is shown. */
function tagOf({ text, backend }: State, sim: HierflowSim): string {
  const usual: Record<string, unknown> = { ...HOME, backend: "auto", colormap: "auto" };
  const { field, colormap, zoom, centre, turn, tilt, streamlines, surface } = sim.renderer?.options ?? {};
  const given = builtInName(text) ?? JSON.stringify(parse(text));
  const values = Object.entries({ case: given, backend, field, colormap, zoom, centre, ...(surface && { turn, tilt }) })
    .filter(([name, value]) => value !== undefined && String(value) !== String(usual[name]))
    .map(([name, value]) => {
      // JSON reads best in single quotes.
      const escaped = String(value).replace(/[&'<>]/g, (character) => `&#${character.charCodeAt(0)};`);
      return escaped.includes('"') ? `${name}='${escaped}'` : `${name}="${escaped}"`;
    });
  const flags = {
    streamlines,
    surface,
    tracers: sim.hasAttribute("tracers"),
    axes: true,
    colorbar: true,
    autoplay: true,
  };
  const names = Object.entries(flags).flatMap(([name, isOn]) => (isOn ? name : []));
  const shape = `style="aspect-ratio: ${(sim.clientWidth / sim.clientHeight || 1).toFixed(2)}"`;
  const tag = ["hierflow-sim", ...values, ...names, shape].join(" ");
  return `<script type="module" src="hierflow-element.js"></script>\n<${tag}></hierflow-sim>`;
}

function drawAxes(pen: OffscreenCanvasRenderingContext2D, rulers: readonly Ruler[]): void {
  const { path, labels } = marksOf(rulers);
  pen.save();
  pen.setTransform(TEXT_SCALE, 0, 0, TEXT_SCALE, MARGIN, MARGIN);
  Object.assign(pen, { fillStyle: "black", font: "12px system-ui, sans-serif", lineWidth: 0.7 });
  pen.stroke(new Path2D(path));
  for (const { words, x, y, anchor } of labels) {
    pen.textAlign = anchor === "middle" ? "center" : anchor;
    pen.fillText(words, x, y);
  }
  pen.restore();
}

/** The present view, drawn anew on white, over its colour bar. */
async function pictureOf(simulation: Simulation, shown: Renderer, aspect: number): Promise<Blob> {
  const height = Math.round(PICTURE_WIDTH / Math.max(0.5, aspect));
  const canvas = make("canvas", { width: PICTURE_WIDTH, height });
  const sheet = new OffscreenCanvas(PICTURE_WIDTH + 2 * MARGIN, height + MARGIN + FOOT);
  const pen = sheet.getContext("2d") as OffscreenCanvasRenderingContext2D;
  const legend = await shown.legend();
  const renderer = createRenderer(simulation, canvas, { ...shown.options, range: [legend.low, legend.high] });
  try {
    pen.fillStyle = "white";
    pen.fillRect(0, 0, sheet.width, sheet.height);
    await renderer.draw();
    pen.drawImage(canvas, MARGIN, MARGIN);
    const [{ grid }, size] = [factsOf(simulation), [PICTURE_WIDTH, height].map((pixels) => pixels / TEXT_SCALE)];
    if (!renderer.options.surface) drawAxes(pen, rulersOf(renderer, grid, size, legend));
    const heading = `${titleOf(legend.field)} at t = ${shortNumber(simulation.time)}`;
    const [left, width, top] = [sheet.width / 4, sheet.width / 2, height + MARGIN + 90];
    const bar = pen.createLinearGradient(left, 0, left + width, 0);
    for (const [k, colour] of legend.colours.entries()) bar.addColorStop(k / (legend.colours.length - 1), colour);
    pen.fillStyle = bar;
    pen.fillRect(left, top, width, 20);
    Object.assign(pen, { fillStyle: "black", font: "22px system-ui, sans-serif", textAlign: "center" });
    pen.fillText(heading, sheet.width / 2, top - 14);
    for (const [k, label] of ticksOf(legend).entries()) pen.fillText(label, left + (k * width) / 2, top + 48);
    return await sheet.convertToBlob();
  } finally {
    renderer.dispose();
  }
}

/** The buttons that take the case out of the page. */
export function mountShare(store: Store, sim: HierflowSim): void {
  const [output, note] = [byId<HTMLTextAreaElement>("shared"), byId("share-note")];
  const fileName = (extension: string): string => `${builtInName(store.state.text) ?? "case"}.${extension}`;
  const copy = (text: string, what: string): Promise<string> => {
    Object.assign(output, { hidden: false, value: text }).select();
    const copied = navigator.clipboard?.writeText(text) ?? Promise.reject();
    return copied.then(
      () => `${what} is on the clipboard.`,
      () => `${what} is selected, ready to copy.`,
    );
  };
  const onClick = (id: string, action: () => Promise<string>): void =>
    byId(id).addEventListener("click", async () => {
      note.textContent = await action().catch(messageOf);
    });

  store.watch(Object.keys(store.state) as (keyof State)[], () => {
    [output.hidden, note.textContent] = [true, ""];
  });
  onClick("share-link", async () => {
    const fragment = writeLink(store.state);
    const cut = store.state.strokes.length > MOST_STROKES ? `, with the last ${MOST_STROKES} strokes,` : "";
    // A link that would be refused is not handed out.
    readLink(fragment);
    return copy(new URL(fragment, location.href).href, `The link${cut}`);
  });
  onClick("share-tag", () => copy(tagOf(store.state, sim), "The tag"));
  onClick("share-case", async () => {
    download(fileName("toml"), new Blob([store.state.text], { type: "application/toml" }));
    return `Run it with: hierflow run ${fileName("toml")}`;
  });
  onClick("share-png", async () => {
    const { simulation, renderer } = sim;
    if (!simulation || !renderer) return "There is no picture to save.";
    const { width = 1, height = 1 } = sim.shadowRoot?.querySelector("canvas") ?? {};
    download(fileName("png"), await pictureOf(simulation, renderer, width / height));
    return `Saved ${fileName("png")}.`;
  });
}
