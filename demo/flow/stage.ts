import { describeBackend } from "../../src/backend/backend.js";
import { InputError, SolutionError } from "../../src/errors.js";
import { differences } from "../../src/simulation/update.js";
import type { HierflowSim } from "../../src/view/element/index.js";
import { titleOf } from "../../src/view/element/labels.js";
import { DURATION } from "../../src/view/element/session.js";
import { COLOUR_MAPS } from "../../src/view/plot/colours.js";
import { shortNumber } from "../../src/view/plot/labels.js";
import { type Facts, factsOf } from "../../src/view/render/facts.js";
import { byId, offer } from "../dom.js";
import type { Store } from "../store.js";

/** Where the method is on show, a frame has room for a whole cycle, and there are a few frames a second. */
const [CYCLE_STEPS, CYCLE_FRAMES] = [64, 3];

const FLAGS = ["streamlines", "tracers", "surface"] as const;

export function factsIn({ simulation }: HierflowSim): Facts | undefined {
  return simulation && factsOf(simulation);
}

function mountPlayback(store: Store, sim: HierflowSim): void {
  const [play, pace] = [byId("play"), byId<HTMLSelectElement>("pace")];
  const setPace = (): void => {
    const facts = factsIn(sim);
    if (!facts) return;
    const showsMethod = store.state.tab === "method";
    const least = showsMethod ? CYCLE_STEPS * CYCLE_FRAMES * facts.dt : 0;
    sim.setAttribute("batch", String(showsMethod ? CYCLE_STEPS : 1));
    sim.setAttribute("speed", String(Number(pace.value) * Math.max(least, (facts.case.time.end || 1) / DURATION)));
  };
  const showPlay = (): void => play.replaceChildren(sim.paused ? "Play" : "Pause");
  // A run that has come to its end rests; the next case plays.
  let hasEnded = false;
  sim.addEventListener("play", () => (hasEnded = false));
  sim.addEventListener("ended", () => {
    hasEnded = true;
    // A flow that never settles, as a vortex street, is there to be played with.
    if (sim.simulation?.fields.includes("p") && !sim.simulation.settled && "bodies" in sim.simulation.case) sim.play();
  });
  sim.addEventListener("error", () => (hasEnded ||= sim.error instanceof SolutionError));
  for (const type of ["load", "update"]) sim.addEventListener(type, () => hasEnded && sim.play());
  for (const type of ["play", "pause"]) sim.addEventListener(type, showPlay);
  sim.addEventListener("load", setPace);
  pace.addEventListener("change", setPace);
  store.watch(["tab"], setPace);
  play.addEventListener("click", () => (sim.paused ? sim.play() : sim.pause()));
  byId("reset").addEventListener("click", () => store.restart());
  if (!matchMedia("(prefers-reduced-motion: reduce)").matches) sim.play();
  showPlay();

  sim.addEventListener("frame", () => {
    const { steps, settled } = sim.simulation ?? {};
    byId("clock").textContent = `t = ${shortNumber(sim.time)} · ${steps} steps${settled ? " · steady" : ""}`;
    const notice = sim.error ? "" : (sim.shadowRoot?.querySelector("p")?.textContent ?? "");
    if (byId("notice").textContent !== notice) byId("notice").textContent = notice;
  });
}

/** The choices that a case cannot honour are disabled, and kept for the next case. */
function mountView(store: Store, sim: HierflowSim): void {
  const [field, colormap] = ["field", "colormap"].map((id) => byId<HTMLSelectElement>(id));
  const apply = (): void => {
    const [{ state }, facts, { renderer }] = [store, factsIn(sim), sim];
    if (!facts || !renderer) return;
    const chosen = renderer.fields.includes(state.field) ? state.field : usualField(facts, renderer.fields);
    offer(
      field,
      renderer.fields.map((name) => [name, titleOf(name)]),
      chosen,
    );
    colormap.value = state.colormap;
    const [streamlines, tracers] = ["psi", "v"].map((name) => facts.fields.includes(name));
    const possible = { streamlines, tracers: tracers && !state.surface, surface: facts.grid.dimensions === 2 };
    for (const flag of FLAGS) {
      const checked = state[flag] && possible[flag];
      Object.assign(byId(flag), { disabled: !possible[flag], checked });
      sim.toggleAttribute(flag, checked);
    }
    sim.setAttribute("colormap", state.colormap);
    sim.setAttribute("field", chosen);
  };
  const maps = ["auto", ...COLOUR_MAPS].map((name) => [name, name] as const);
  offer(colormap, maps, store.state.colormap);
  field.addEventListener("change", () => store.set({ field: field.value }));
  colormap.addEventListener("change", () => store.set({ colormap: colormap.value }));
  for (const flag of FLAGS) {
    byId(flag).addEventListener("change", () => store.set({ [flag]: byId<HTMLInputElement>(flag).checked }));
  }
  for (const type of ["load", "update"]) sim.addEventListener(type, apply);
  store.watch(["field", "colormap", ...FLAGS], apply);
  store.watch(["view"], ({ view }) => {
    for (const [name, value] of Object.entries(view)) sim.setAttribute(name, String(value));
  });
}

/** A flow with scalars is known by the first. */
function usualField({ case: input }: Facts, fields: readonly string[]): string {
  return Object.keys(input.scalars ?? {})[0] ?? fields[0];
}

/** Keeps the element on the page's case. A change that the run refuses is taken back. */
function mountCase(store: Store, sim: HierflowSim): void {
  let running: string | undefined;
  store.watch(["text", "run"], () => {
    sim.case = store.resolved.case;
    if (!store.isRestarting) return;
    // The next case may not have these; they come back once it has loaded.
    for (const name of ["field", ...FLAGS]) sim.removeAttribute(name);
    running = undefined;
    sim.reset();
  });
  store.watch(["backend"], ({ backend }) => sim.setAttribute("backend", backend));
  for (const type of ["load", "update"]) {
    sim.addEventListener(type, () => {
      const keys = differences(sim.simulation?.case, store.resolved.case);
      if (keys.every((key) => /^(grid.cells|output)/.test(key))) running = store.state.text;
    });
  }
  sim.addEventListener("error", () => {
    const { error } = sim;
    if (!(error instanceof InputError) || running === undefined || running === store.state.text) return;
    store.set({ text: running });
    byId("case-error").textContent = error.message;
  });
}

/** Connects the element to the page's case, and to the controls of what it shows. */
export function mountStage(store: Store, sim: HierflowSim): void {
  mountCase(store, sim);
  sim.addEventListener("load", () => {
    const facts = factsIn(sim);
    if (!facts) return;
    const { x, y, dimensions } = facts.grid;
    const aspect = dimensions === 1 ? 3 : x.length / y.length;
    document.body.classList.toggle("wide", aspect > 1.9);
    document.body.style.setProperty("--aspect", String(aspect));
    byId("backend").textContent = describeBackend(facts.backend);
  });
  mountView(store, sim);
  mountPlayback(store, sim);
}
