import { parse } from "smol-toml";
import { messageOf } from "../../src/errors.js";
import type { Simulation } from "../../src/simulation/simulation.js";
import type { HierflowSim } from "../../src/view/element/index.js";
import { ticksOf, titleOf } from "../../src/view/element/labels.js";
import { shortNumber } from "../../src/view/plot/labels.js";
import { createRenderer, type Renderer } from "../../src/view/render/index.js";
import { byId, download, make } from "../dom.js";
import type { Store } from "../store.js";
import { builtInName, readLink, type State, writeLink } from "./link.js";

const [PICTURE_WIDTH, MARGIN, FOOT] = [1200, 40, 130];

/** The markup that embeds the case as it is shown. */
function tagOf(text: string, sim: HierflowSim): string {
  const given = { case: builtInName(text) ?? JSON.stringify(parse(text)), ...sim.renderer?.options };
  const attributes = (["case", "field", "colormap"] as const).flatMap((name) => {
    const value = given[name];
    if (!value || value === "auto") return [];
    // JSON reads best in single quotes.
    const escaped = value.replace(/[&'<>]/g, (character) => `&#${character.charCodeAt(0)};`);
    return value.includes('"') ? `${name}='${escaped}'` : `${name}="${escaped}"`;
  });
  const tag = ["hierflow-sim", ...attributes, ...(given.streamlines ? ["streamlines"] : []), "colorbar", "autoplay"];
  return `<script type="module" src="hierflow-element.js"></script>\n<${tag.join(" ")}></hierflow-sim>`;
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
    const heading = `${titleOf(legend.field)} at t = ${shortNumber(simulation.time)}`;
    const [left, width, top] = [sheet.width / 4, sheet.width / 2, height + MARGIN + 56];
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
    // A link that would be refused is not handed out.
    readLink(fragment);
    return copy(new URL(fragment, location.href).href, "The link");
  });
  onClick("share-tag", () => copy(tagOf(store.state.text, sim), "The tag"));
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
