// Ticks and their labels, around the part of the domain that is on show.
import type { Grid } from "../../grid/grid.js";
import { tickLabel } from "../plot/labels.js";
import { CURVE_MARGIN } from "../render/painter.js";
import type { Legend, Renderer } from "../render/renderer.js";

const TICK = 4;
/** The pixels that a label needs along x, and along y. */
const ROOM = [70, 32];

export interface Tick {
  /** In pixels from the canvas's left edge, or from its top. */
  readonly at: number;
  readonly label: string;
}

export interface Ruler {
  readonly name: string;
  /** The pixels at its lower and its upper end. */
  readonly ends: readonly number[];
  readonly ticks: readonly Tick[];
}

/** About `count` multiples of 1, 2 or 5 times a power of ten. d3-scale would add 8 kB to the element. */
function roundNumbers(from: number, to: number, count: number): number[] {
  const wanted = (to - from) / count;
  const step = 10 ** Math.floor(Math.log10(wanted));
  const gap = step * ([1, 2, 5].find((factor) => 1.45 * factor * step > wanted) ?? 10);
  const first = Math.ceil(from / gap);
  return Array.from({ length: Math.floor(to / gap) - first + 1 || 0 }, (_, k) => (first + k) * gap + 0);
}

/** `shown` holds the coordinates at the two ends of `pixels`, and `extent` those between which there is a picture. */
function rulerOf(name: string, shown: number[], pixels: number[], extent: readonly number[], room: number): Ruler {
  const scale = (at: number): number => pixels[0] + ((pixels[1] - pixels[0]) * (at - shown[0])) / (shown[1] - shown[0]);
  const visible = [Math.max(shown[0], extent[0]), Math.min(shown[1], extent[1])];
  const ends = visible.map(scale);
  const length = Math.abs(ends[1] - ends[0]);
  // The camera is float32, so an end may miss a round number by a hair.
  const hair = 1e-4 * (visible[1] - visible[0]);
  const round = roundNumbers(visible[0] - hair, visible[1] + hair, Math.max(2, Math.floor(length / room)));
  const isCrowded = round.length > 1 && Math.abs(scale(round[1]) - scale(round[0])) < 0.45 * room;
  const kept = isCrowded ? [round[0], ...(length > 0.35 * room ? round.slice(-1) : [])] : round;
  const ticks = kept.map((tick) => ({ at: scale(tick), label: tickLabel(tick).replaceAll("-", "−") }));
  return { name, ends, ticks: visible[0] < visible[1] ? ticks : [] };
}

/** The two axes of a flat picture on a canvas of this size. A curve's upright axis comes from its legend. */
export function rulersOf(renderer: Renderer, grid: Grid, [width, height]: number[], legend?: Legend): Ruler[] {
  const [low, high] = [renderer.locate(0, 1), renderer.locate(1, 0)];
  const x = rulerOf("x", [low.x, high.x], [0, width], grid.x.extent, ROOM[0]);
  if (grid.dimensions === 2) return [x, rulerOf("y", [low.y, high.y], [height, 0], grid.y.extent, ROOM[1])];
  if (!legend) return [x, { name: "", ends: [height, 0], ticks: [] }];
  const margin = ((legend.high - legend.low) * CURVE_MARGIN) / (1 - 2 * CURVE_MARGIN);
  const range = [legend.low - margin, legend.high + margin];
  return [x, rulerOf(legend.field, range, [height, 0], range, ROOM[1])];
}

interface Label {
  readonly words: string;
  readonly x: number;
  readonly y: number;
  readonly anchor: "start" | "middle" | "end";
  readonly isName?: boolean;
}

/** The frame and its ticks as an SVG path, and the words around them. */
export function marksOf([x, y]: readonly Ruler[]): { path: string; labels: Label[] } {
  const [[left, right], [bottom, top]] = [x.ends, y.ends];
  const lines = [
    `M${left} ${top}H${right}V${bottom}H${left}Z`,
    ...x.ticks.map(({ at }) => `M${at} ${bottom}v${TICK}`),
    ...y.ticks.map(({ at }) => `M${left} ${at}h${-TICK}`),
  ];
  const labels: Label[] = [
    ...x.ticks.map(({ at, label }): Label => ({ words: label, x: at, y: bottom + TICK + 12, anchor: "middle" })),
    ...y.ticks.map(({ at, label }): Label => ({ words: label, x: left - TICK - 3, y: at + 4, anchor: "end" })),
    { words: x.name, x: right + 5, y: bottom + 3, anchor: "start", isName: true },
    { words: y.name, x: left + 2, y: top - 6, anchor: "middle", isName: true },
  ];
  return { path: lines.join(""), labels };
}

function node(tag: string, attributes: Record<string, string | number>, text = ""): SVGElement {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.textContent = text;
  return element;
}

/** It lies on the canvas, and its labels reach out of it. */
export class Axes {
  readonly element = node("svg", { part: "axes", "aria-hidden": "true" });
  private shown = "";

  show(rulers: readonly Ruler[]): void {
    const key = JSON.stringify(rulers);
    if (key === this.shown) return;
    this.shown = key;
    this.element.replaceChildren();
    if (rulers.length === 0) return;
    const { path, labels } = marksOf(rulers);
    const texts = labels.map(({ words, x, y, anchor, isName }) =>
      node("text", { x, y, "text-anchor": anchor, class: isName ? "name" : "" }, words),
    );
    this.element.append(node("path", { d: path }), ...texts);
  }
}
