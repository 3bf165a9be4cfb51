import "../src/view/element/index.js";
import { messageOf } from "../src/errors.js";
import type { HierflowSim } from "../src/view/element/index.js";
import { workers } from "../src/view/element/worker.js";
import { mountBenchmark } from "./benchmark.js";
import { mountBifurcation } from "./bifurcation/view.js";
import { mountCaseControls } from "./case/controls.js";
import { mountEditor } from "./case/editor.js";
import { mountGallery } from "./case/gallery.js";
import { FIRST_STATE, readLink, type State, type Tab, writeLink } from "./case/link.js";
import { mountShare } from "./case/share.js";
import { byId, coalesce } from "./dom.js";
import { mountCentrelines } from "./flow/centrelines.js";
import { mountGestures } from "./flow/gestures.js";
import { mountHistory } from "./flow/history.js";
import { mountReynoldsNote } from "./flow/reynolds.js";
import { mountStage } from "./flow/stage.js";
import { startWorker } from "./job.js";
import { mountLevels } from "./method/levels.js";
import { mountScales } from "./method/scales.js";
import { mountRace } from "./race/view.js";
import { Store } from "./store.js";
import { mountTheme } from "./theme.js";

const ADDRESS_REST_MS = 350;

/** The state in the address. If it is refused, the page says why, and there is none. */
function linkedState(): State | undefined {
  try {
    byId("link-error").textContent = "";
    return readLink(location.hash);
  } catch (error) {
    byId("link-error").textContent = `This link was refused. ${messageOf(error).split("\n")[0]}`;
    return undefined;
  }
}

function mountTabs(store: Store): void {
  const buttons = [...byId("tabs").querySelectorAll("button")];
  for (const button of buttons) button.addEventListener("click", () => store.set({ tab: button.value as Tab }));
  store.watch(["tab"], ({ tab }) => {
    document.body.dataset.tab = tab;
    for (const button of buttons) button.ariaPressed = String(button.value === tab);
    for (const part of document.querySelectorAll<HTMLElement>("[data-tabs]")) {
      part.classList.toggle("away", !part.dataset.tabs?.split(" ").includes(tab));
    }
  });
}

function mountAddress(store: Store): void {
  const opening = store.state;
  // Browsers refuse a page that rewrites its address at every move of the pointer.
  const write = coalesce(async () => history.replaceState(null, "", writeLink(store.state)), ADDRESS_REST_MS);
  store.watch(Object.keys(opening) as (keyof State)[], (state) => {
    if (state === opening) return;
    write();
    byId("link-error").textContent = "";
  });
  addEventListener("hashchange", () => {
    const state = linkedState();
    if (state) store.restart(state);
  });
}

workers.start = startWorker;
const store = new Store(linkedState() ?? FIRST_STATE);
const sim = byId<HierflowSim>("sim");
mountTheme();
mountTabs(store);
mountAddress(store);
mountGallery(store);
mountCaseControls(store);
mountEditor(store, sim);
mountShare(store, sim);
mountStage(store, sim);
mountGestures(store, sim);
mountReynoldsNote(sim);
mountHistory(sim);
mountCentrelines(sim);
mountScales(sim);
mountLevels(sim);
mountRace(store, sim);
mountBenchmark(store);
mountBifurcation(store);
