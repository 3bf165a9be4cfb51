import { type CaseName, cases, caseTexts } from "../../src/case/built-in.js";
import { HOME } from "../../src/view/render/options.js";
import { byId, make } from "../dom.js";
import type { Store } from "../store.js";
import type { Tab } from "./link.js";

/** A button for every built-in case. */
export function mountGallery(store: Store): void {
  const buttons = (Object.keys(cases) as CaseName[]).map((name) => {
    const picture = make("img", { src: `thumbnails/${name}.png`, alt: "", width: 96, height: 56 });
    const button = make("button", { type: "button", value: name, title: cases[name].title }, picture, name);
    button.addEventListener("click", () => {
      const { tab } = store.state;
      const usual: Tab = tab === "bifurcation" || tab === "benchmark" ? "flow" : tab;
      const next = "bifurcation" in cases[name] ? "bifurcation" : usual;
      store.restart({ text: caseTexts[name], field: "", view: HOME, tab: next });
    });
    return button;
  });
  byId("gallery").append(...buttons);
  store.watch(["text"], () => {
    const { title, equation } = store.resolved.case;
    for (const button of buttons) button.ariaPressed = String(title === cases[button.value as CaseName].title);
    byId("title").textContent = title ?? equation;
    const [gallery, chosen] = [byId("gallery"), buttons.find((button) => button.ariaPressed === "true")];
    if (chosen && store.isRestarting)
      gallery.scrollLeft = chosen.offsetLeft - (gallery.clientWidth - chosen.clientWidth) / 2;
  });
}
