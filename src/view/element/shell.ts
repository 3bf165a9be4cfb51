import type { Legend } from "../render/renderer.js";
import { Axes } from "./axes.js";
import { ticksOf, titleOf } from "./labels.js";
import { STYLE } from "./style.js";

/** Compatibility mode allows no larger texture. */
const MOST_PIXELS_ALONG = 4096;

function make<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  name: string,
  ...children: Node[]
): HTMLElementTagNameMap[K] {
  const element = document.createElement(tag);
  element.className = name;
  element.append(...children);
  return element;
}

/** An element's shadow tree: the canvas, a message over it, and under it the colour bar and a button. */
export class Shell {
  readonly button = make("button", "button");
  readonly legend: HTMLElement;
  readonly axes = new Axes();
  /** Whether any of it is in sight. */
  visible = true;
  private readonly message = make("p", "");
  private readonly stage = make("div", "stage", this.axes.element, this.message);
  private readonly title = make("span", "title");
  private readonly bar = make("div", "bar");
  private readonly ticks = [0, 1, 2].map(() => make("span", ""));
  private canvas: HTMLCanvasElement | undefined;

  constructor(private readonly host: HTMLElement) {
    this.legend = make("div", "legend", this.title, this.bar, make("div", "ticks", ...this.ticks));
    const root = host.attachShadow({ mode: "open" });
    const sheet = new CSSStyleSheet();
    sheet.replaceSync(STYLE);
    root.adoptedStyleSheets = [sheet];
    root.append(make("div", "frame", this.stage, make("footer", "", this.button, this.legend)));
    this.message.role = "status";
    this.button.hidden = this.legend.hidden = true;
    for (const name of ["message", "button", "legend"] as const) this[name].part.add(name);
  }

  /** Calls `onChange` when the size, the pixel ratio or the visibility changes, until `signal` aborts. */
  watch(onChange: () => void, signal: AbortSignal): void {
    const sizes = new ResizeObserver(onChange);
    const sight = new IntersectionObserver((entries) => {
      this.visible = entries[entries.length - 1].isIntersecting;
      onChange();
    });
    sizes.observe(this.stage);
    sight.observe(this.host);
    const watchRatio = (): void => {
      matchMedia(`(resolution: ${devicePixelRatio}dppx)`).addEventListener("change", watchRatio, {
        once: true,
        signal,
      });
      onChange();
    };
    watchRatio();
    signal.addEventListener("abort", () => {
      sizes.disconnect();
      sight.disconnect();
    });
  }

  /** Of the picture, in CSS pixels. */
  get size(): number[] {
    return [this.stage.clientWidth, this.stage.clientHeight];
  }

  /** Gives a canvas one pixel for each of the screen's. */
  fit(canvas: HTMLCanvasElement): void {
    const { clientWidth, clientHeight } = this.stage;
    const ratio = Math.min(devicePixelRatio, MOST_PIXELS_ALONG / Math.max(clientWidth, clientHeight));
    const [width, height] = [clientWidth, clientHeight].map((size) => Math.max(1, Math.round(size * ratio)));
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  }

  show(canvas: HTMLCanvasElement | undefined, description = ""): void {
    if (canvas) Object.assign(canvas, { role: "img", ariaLabel: description });
    if (canvas === this.canvas) return;
    for (const old of this.stage.querySelectorAll("canvas")) old.remove();
    if (!canvas) this.axes.show([]);
    this.canvas = canvas;
    if (canvas) this.stage.prepend(canvas);
  }

  say(text: string, isError: boolean): void {
    if (this.message.textContent !== text) this.message.textContent = text;
    this.message.classList.toggle("error", isError);
    this.message.part.toggle("notice", !isError);
  }

  label(legend: Legend): void {
    this.title.textContent = titleOf(legend.field);
    this.bar.style.background = `linear-gradient(to right, ${legend.colours.join()})`;
    for (const [k, text] of ticksOf(legend).entries()) this.ticks[k].textContent = text;
  }
}
