import type { Case } from "../../case/schema/index.js";
import type { Simulation } from "../../simulation/simulation.js";
import { differences } from "../../simulation/update.js";
import type { Renderer } from "../render/renderer.js";
import { Player } from "./player.js";
import { CASE_ATTRIBUTES, VIEW_ATTRIBUTES } from "./settings.js";
import { Shell } from "./shell.js";

const DEFAULT_CASE = "cavity";

/** A server that renders pages may import this module, and has no HTMLElement. */
const Base: typeof HTMLElement = globalThis.HTMLElement ?? class {};

/** A copy that later edits of the object do not reach. One that is not plain data is refused when it is set up. */
function copyOf(value: Case): Case | undefined {
  try {
    return JSON.parse(JSON.stringify(value));
  } catch {
    return undefined;
  }
}

/** `<hierflow-sim>`: a live simulation in a page. See docs/embedding.md. */
export class HierflowSim extends Base {
  static readonly observedAttributes = [...CASE_ATTRIBUTES, ...VIEW_ATTRIBUTES, "autoplay"];

  readonly #shell = new Shell(this);
  readonly #player = new Player(this, this.#shell);
  #case: Case | undefined;
  /** That case as it was when it was set. */
  #copy: Case | undefined;
  /** Present while it is in a page. */
  #presence: AbortController | undefined;

  constructor() {
    super();
    this.#shell.button.textContent = "Play";
    this.#shell.button.addEventListener("click", () => this.#player.setPaused(!this.paused));
  }

  /** A built-in name, a case as JSON, or a case object. Setting another starts the simulation again; an equal one does not. */
  get case(): string | Case {
    return this.#case ?? (this.getAttribute("case") || DEFAULT_CASE);
  }

  set case(value: string | Case | undefined) {
    if (typeof value === "string") this.setAttribute("case", value);
    else if (value === undefined || value === null) this.setAttribute("case", "");
    else {
      const copy = copyOf(value);
      const isSame = this.#case && this.#copy && copy && differences(this.#copy, copy).length === 0;
      [this.#case, this.#copy] = [value, copy];
      if (!isSame) this.#changeCase();
    }
  }

  /** The simulated time of the last frame. */
  get time(): number {
    return this.#player.time;
  }

  get paused(): boolean {
    return this.#player.paused;
  }

  /** Resolves once the first frame is drawn, and rejects if the case cannot start. */
  get ready(): Promise<void> {
    return this.#player.ready;
  }

  /** The failure that it shows, if any. */
  get error(): Error | undefined {
    return this.#player.error;
  }

  /** These two are new after each `load` event. The element disposes of them. */
  get simulation(): Simulation | undefined {
    return this.#player.session?.simulation;
  }

  get renderer(): Renderer | undefined {
    return this.#player.session?.renderer;
  }

  /** Runs on. After `time.end` it goes past it. */
  play(): void {
    this.#player.setPaused(false);
  }

  pause(): void {
    this.#player.setPaused(true);
  }

  /** Goes back to t = 0, and keeps playing if it was. */
  reset(): void {
    if (this.#presence) this.#player.start();
  }

  connectedCallback(): void {
    if (this.#presence) return;
    // A page may have set the property before this module was loaded.
    const early = Object.getOwnPropertyDescriptor(this, "case");
    if (early && Reflect.deleteProperty(this, "case")) this.case = early.value;
    this.#presence = new AbortController();
    this.#shell.watch(() => this.#player.refresh(), this.#presence.signal);
    this.#player.start();
  }

  disconnectedCallback(): void {
    // An element that is only being moved is back by then, and keeps its state.
    queueMicrotask(() => {
      if (this.isConnected || !this.#presence) return;
      this.#presence.abort();
      this.#presence = undefined;
      this.#player.close();
    });
  }

  attributeChangedCallback(name: string, before: string | null, now: string | null): void {
    const replacesObject = name === "case" && this.#case !== undefined;
    if (before === now && !replacesObject) return;
    if (replacesObject) this.#case = undefined;
    // Where motion is unwelcome, a button takes the place of autoplay.
    const isHeld = this.hasAttribute("autoplay") && matchMedia("(prefers-reduced-motion: reduce)").matches;
    this.#shell.button.hidden = !isHeld && !this.hasAttribute("controls");
    this.#shell.legend.hidden = !this.hasAttribute("colorbar");
    if (name === "autoplay" && now !== null && !isHeld) this.play();
    if (name === "backend") this.reset();
    else if (CASE_ATTRIBUTES.includes(name)) this.#changeCase();
    else this.#player.refresh(true);
  }

  #changeCase(): void {
    if (!this.hasAttribute("live")) this.reset();
    else if (this.#presence) this.#player.steer();
  }
}
