import type { HierflowSim } from "../../src/view/element/index.js";
import { ticksOf } from "../../src/view/element/labels.js";
import { splitDepth } from "../../src/view/render/corners.js";
import { createRenderer, type Renderer } from "../../src/view/render/index.js";
import { byId, coalesce, fitCanvas, make, offer } from "../dom.js";
import { factsIn } from "../flow/stage.js";

const PARTS = ["large", "small"] as const;
const [USUAL_LEVELS, MOST_LEVELS] = [1, 4];

/** The field on show, split into what a coarser grid can hold and the rest. */
export function mountScales(sim: HierflowSim): void {
  const split = byId<HTMLSelectElement>("split");
  let panes: { renderer: Renderer; canvas: HTMLCanvasElement }[] = [];

  const draw = coalesce(async () => {
    const options = sim.renderer?.options;
    if (!options) return;
    const drawn = panes.map(async ({ renderer, canvas }, k) => {
      if (canvas.clientWidth === 0) return;
      fitCanvas(canvas);
      renderer.set({ ...options, streamlines: false, scales: PARTS[k], levels: Number(split.value) });
      const [legend] = await Promise.all([renderer.legend(), renderer.draw()]);
      byId(`${PARTS[k]}-bar`).style.background = `linear-gradient(to right, ${legend.colours.join()})`;
      byId(`${PARTS[k]}-ticks`).replaceChildren(...ticksOf(legend).map((label) => make("span", {}, label)));
    });
    await Promise.all(drawn);
  });

  sim.addEventListener("load", () => {
    const [{ simulation }, grid] = [sim, factsIn(sim)?.grid];
    if (!simulation || !grid) return;
    const depth = Math.min(MOST_LEVELS, splitDepth(grid));
    const axes = [grid.x, grid.y].slice(0, grid.dimensions);
    const choices = Array.from({ length: depth }, (_, k) => {
      return [String(k + 1), axes.map(({ cells }) => cells / 2 ** (k + 1)).join(" × ")] as const;
    });
    offer(split, choices, String(Math.min(USUAL_LEVELS, depth)));
    for (const { renderer } of panes) renderer.dispose();
    panes = PARTS.flatMap((part) => {
      const canvas = make("canvas", { role: "img", ariaLabel: `The ${part} scales` });
      byId(part).replaceChildren(depth > 0 ? canvas : "This grid cannot be halved.");
      return depth > 0 ? [{ canvas, renderer: createRenderer(simulation, canvas) }] : [];
    });
  });
  sim.addEventListener("frame", draw);
  split.addEventListener("change", draw);
  new ResizeObserver(draw).observe(byId("large"));
}
