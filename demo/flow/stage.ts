import { describeBackend } from "../../src/backend/backend.js";
import type { Engine } from "../../src/simulation/simulation.js";
import type { HierflowSim } from "../../src/view/element/index.js";
import { titleOf } from "../../src/view/element/labels.js";
import { DURATION } from "../../src/view/element/session.js";
import { COLOUR_MAPS } from "../../src/view/plot/colours.js";
import { shortNumber } from "../../src/view/plot/labels.js";
import { byId, offer } from "../dom.js";
import type { Store } from "../store.js";

/** Where the method is on show, a frame has room for a whole cycle, and there are a few frames a second. */
const [CYCLE_STEPS, CYCLE_FRAMES] = [48, 3];

export function engineOf(sim: HierflowSim): Engine | undefined {
  return sim.simulation as Engine | undefined;
}

function mountPlayback(store: Store, sim: HierflowSim): void {
  const [play, pace] = [byId("play"), byId<HTMLSelectElement>("pace")];
  const setPace = (): void => {
    const engine = engineOf(sim);
    if (!engine) return;
    const showsMethod = store.state.tab === "method";
    const least = showsMethod ? CYCLE_STEPS * CYCLE_FRAMES * engine.driver.controller.memory.dt : 0;
    sim.setAttribute("batch", String(showsMethod ? CYCLE_STEPS : 1));
    sim.setAttribute("speed", String(Number(pace.value) * Math.max(least, (engine.case.time.end || 1) / DURATION)));
  };
  const showPlay = (): void => play.replaceChildren(sim.paused ? "Play" : "Pause");
  // A run that has come to its end rests; the next case plays.
  let hasEnded = false;
  sim.addEventListener("play", () => (hasEnded = false));
  sim.addEventListener("ended", () => (hasEnded = true));
  sim.addEventListener("error", () => (hasEnded ||= sim.paused && sim.time > 0));
  sim.addEventListener("load", () => hasEnded && sim.play());
  for (const type of ["play", "pause"]) sim.addEventListener(type, showPlay);
  sim.addEventListener("load", setPace);
  pace.addEventListener("change", setPace);
  store.watch(["tab"], setPace);
  play.addEventListener("click", () => (sim.paused ? sim.play() : sim.pause()));
  byId("reset").addEventListener("click", () => sim.reset());
  if (!matchMedia("(prefers-reduced-motion: reduce)").matches) sim.play();
  showPlay();

  sim.addEventListener("frame", () => {
    const { steps, settled } = sim.simulation ?? {};
    byId("clock").textContent = `t = ${shortNumber(sim.time)} · ${steps} steps${settled ? " · steady" : ""}`;
  });
}

/** The choices that a case or a backend cannot honour are disabled, and kept for the next case. */
function mountView(store: Store, sim: HierflowSim): void {
  const [field, colormap] = ["field", "colormap"].map((id) => byId<HTMLSelectElement>(id));
  const [streamlines, surface] = ["streamlines", "surface"].map((id) => byId<HTMLInputElement>(id));
  const apply = (): void => {
    const { state } = store;
    const [engine, renderer] = [engineOf(sim), sim.renderer];
    if (!engine || !renderer) return;
    const chosen = renderer.fields.includes(state.field) ? state.field : renderer.fields[0];
    offer(
      field,
      renderer.fields.map((name) => [name, titleOf(name)]),
      chosen,
    );
    colormap.value = state.colormap;
    streamlines.disabled = !engine.fields.includes("psi");
    streamlines.checked = state.streamlines && !streamlines.disabled;
    surface.disabled = engine.backend.kind === "cpu" || engine.equation.grid.dimensions === 1;
    surface.checked = state.surface && !surface.disabled;
    renderer.set({ surface: surface.checked });
    sim.toggleAttribute("streamlines", streamlines.checked);
    sim.setAttribute("colormap", state.colormap);
    // Setting it anew also asks for a frame.
    sim.removeAttribute("field");
    sim.setAttribute("field", chosen);
  };
  const maps = ["auto", ...COLOUR_MAPS].map((name) => [name, name] as const);
  offer(colormap, maps, store.state.colormap);
  field.addEventListener("change", () => store.set({ field: field.value }));
  colormap.addEventListener("change", () => store.set({ colormap: colormap.value }));
  streamlines.addEventListener("change", () => store.set({ streamlines: streamlines.checked }));
  surface.addEventListener("change", () => store.set({ surface: surface.checked }));
  sim.addEventListener("load", apply);
  store.watch(["field", "colormap", "streamlines", "surface"], apply);
}

/** Keeps the element on the page's case, and connects the controls of what it shows. */
export function mountStage(store: Store, sim: HierflowSim): void {
  store.watch(["text"], () => {
    const { case: input } = store.resolved;
    // The next case may not have these; they come back once it has loaded.
    for (const name of ["field", "streamlines"]) sim.removeAttribute(name);
    sim.case = input;
  });
  sim.addEventListener("load", () => {
    const engine = engineOf(sim);
    if (!engine) return;
    const { x, y, dimensions } = engine.equation.grid;
    document.body.classList.toggle("wide", dimensions === 1 || x.length > 2 * y.length);
    byId("backend").textContent = describeBackend(engine.backend);
  });
  mountView(store, sim);
  mountPlayback(store, sim);
}
