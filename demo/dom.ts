// Small helpers for the page. Text only ever goes in as text: nothing here parses markup.
import { HierflowError } from "../src/errors.js";

export function byId<T extends HTMLElement = HTMLElement>(id: string): T {
  const element = document.getElementById(id);
  if (!element) throw new Error(`the page has no #${id}`);
  return element as T;
}

export function make<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  properties: Partial<HTMLElementTagNameMap[K]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[K] {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

export function row(tag: "th" | "td", cells: readonly string[]): HTMLElement {
  return make("tr", {}, ...cells.map((cell) => make(tag, {}, cell)));
}

/** Fills a list with pairs of a value and its label. */
export function offer(
  select: HTMLSelectElement,
  options: readonly (readonly [string, string])[],
  chosen: string,
): void {
  select.replaceChildren(...options.map(([value, label]) => new Option(label, value, false, value === chosen)));
}

/** Gives a canvas one pixel for each of the screen's. */
export function fitCanvas(canvas: HTMLCanvasElement): void {
  const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((size) => Math.round(size * devicePixelRatio));
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
}

export function download(name: string, contents: Blob): void {
  const href = URL.createObjectURL(contents);
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/**
 * Wraps a task on the running simulation. Calls that come while it runs, or within `restMs` after, make one more run.
 * A task fails only if its simulation has been replaced or has failed, and the element reports the latter.
 */
export function coalesce(task: () => Promise<unknown> | undefined, restMs = 0): () => void {
  let [isRunning, isWanted] = [false, false];
  return async () => {
    isWanted = true;
    if (isRunning) return;
    isRunning = true;
    while (isWanted) {
      isWanted = false;
      await task()?.catch((error) => error instanceof HierflowError || reportError(error));
      await new Promise((resolve) => (restMs ? setTimeout(resolve, restMs) : requestAnimationFrame(resolve)));
    }
    isRunning = false;
  };
}
