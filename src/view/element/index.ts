// The entry "hierflow/element". Importing it defines the tag.
import { HierflowSim } from "./element.js";

export type { HierflowSimProps } from "./jsx.js";
export type { Frame } from "./player.js";
export { HierflowSim };

declare global {
  interface HTMLElementTagNameMap {
    "hierflow-sim": HierflowSim;
  }
}

if (globalThis.customElements && !customElements.get("hierflow-sim"))
  customElements.define("hierflow-sim", HierflowSim);
