// Where the parts of a figure go, and the marks of its axes and its colour bar.
import { scaleLinear } from "d3-scale";
import { InputError } from "../../errors.js";
import { type ColourScale, cssColour } from "./colours.js";
import { widthOf } from "./font.js";
import { tickLabel } from "./labels.js";
import { type Box, FIGURE_SHADES, INK, type Mark, type Path, type Point, type Text } from "./marks.js";

export type Range = readonly [low: number, high: number];

export interface Plan {
  readonly title: string;
  /** The names and the ranges of the two axes. */
  readonly names: readonly [string, string];
  readonly ranges: readonly Range[];
  /** The plot's width over its height. */
  readonly aspect: number;
  /** Whether the plot may leave that aspect, to fill a given size. */
  readonly stretches?: boolean;
  /** Of the whole figure, in pixels. */
  readonly size?: readonly [width: number, height?: number];
  /** A pointed end stands for values past it. */
  readonly bar?: ColourScale & { readonly label: string; readonly pointed: readonly [low: boolean, high: boolean] };
}

export interface Layout {
  readonly width: number;
  readonly height: number;
  /** The size of the font, which is the unit of all margins. */
  readonly em: number;
  readonly plot: Box;
  /** All but the contents of the plot. */
  readonly marks: readonly Mark[];
}

/** A plot that is wider than this has its colour bar underneath. */
export const WIDE = 2.2;
const [TICK, BAR] = [0.35, 1];

const labelOf = (tick: number): string => tickLabel(tick).replaceAll("-", "\u2212");
const widest = (ticks: readonly number[]): number => Math.max(0, ...ticks.map((tick) => widthOf(labelOf(tick))));

/** Round numbers whose labels keep apart along `room`, which is in ems. */
function ticksOf(range: Range, room: number, isAcross: boolean): number[] {
  const choices = [6, 5, 4, 3, 2].map((count) => scaleLinear().domain(range).ticks(count));
  const fits = (ticks: number[]): boolean =>
    room * Math.abs((ticks[1] - ticks[0]) / (range[1] - range[0])) >= (isAcross ? widest(ticks) + 1.5 : 1.6);
  return (
    choices.find(fits) ??
    choices[choices.length - 1].filter((_, k, all) => k === 0 || (room > 1 && k === all.length - 1))
  );
}

export function lineWidth(em: number): number {
  return Math.max(1, Math.round(em / 16));
}

/** The line just outside a box, and ticks with their labels along some of its sides. */
function framed(box: Box, em: number, sides: Partial<Record<"bottom" | "left" | "right", Range>>): Mark[] {
  const width = lineWidth(em);
  const [left, top] = [box.left - width / 2, box.top - width / 2];
  const [right, bottom] = [left + box.width + width, top + box.height + width];
  const corners = [left, right, right, left, left].map((x, k): Point => [x, k === 2 || k === 3 ? bottom : top]);
  const [paths, labels]: [Path[], Text[]] = [[corners], []];
  for (const [side, range] of Object.entries(sides)) {
    const isAcross = side === "bottom";
    const scale = scaleLinear(range, isAcross ? [left, right] : [bottom, top]);
    for (const tick of ticksOf(range, (isAcross ? box.width : box.height) / em, isAcross)) {
      const along = Math.round(scale(tick) - width / 2) + width / 2;
      const out = (ems: number): Point =>
        isAcross ? [along, bottom + ems * em] : [side === "left" ? left - ems * em : right + ems * em, along];
      const [x, y] = out(TICK + 0.3);
      paths.push([out(0), out(TICK)]);
      const anchor = isAcross ? 0.5 : side === "left" ? 1 : 0;
      labels.push({ kind: "text", words: labelOf(tick), at: [x, y + (isAcross ? 0.8 : 0.36) * em], anchor, size: em });
    }
  }
  return [{ kind: "shape", paths, colour: INK, width }, ...labels];
}

function colourBar(box: Box, em: number, isAcross: boolean, bar: NonNullable<Plan["bar"]>, ends: string[]): Mark[] {
  const { left, top, width, height } = box;
  const shades = Uint8Array.from({ length: width * height }, (_, k) => {
    const share = isAcross ? ((k % width) + 0.5) / width : 1 - (Math.floor(k / width) + 0.5) / height;
    return FIGURE_SHADES * share;
  });
  const place = (along: number, across: number): Point =>
    isAcross ? [left + along, top + across * height] : [left + across * width, top + height - along];
  const tips = [0, 1].flatMap((end): Mark[] => {
    const [base, reach] = end ? [(isAcross ? width : height) + lineWidth(em), 0.8 * em] : [-lineWidth(em), -0.8 * em];
    const paths = [[place(base, 0), place(base + reach, 0.5), place(base, 1)]];
    return bar.pointed[end] ? [{ kind: "shape", paths, colour: ends[end] }] : [];
  });
  const frame = framed(box, em, { [isAcross ? "bottom" : "right"]: [bar.low, bar.high] });
  return [{ kind: "shading", box, shades, map: bar.map }, ...tips, ...frame];
}

export function layOut({ title, names, ranges, aspect, stretches, size, bar }: Plan): Layout {
  const isWide = aspect > WIDE;
  const [width, mostHeight = size ? 2 * size[0] : 800] = size ?? [isWide ? 1100 : 800];
  const em = Math.max(9, Math.min(width / (isWide ? 55 : 44), mostHeight / (isWide ? 16 : 28)));
  const labels = (range: Range): number => Math.max(2.3, widest(ticksOf(range, 99, false)));
  const barLabels = bar ? labels([bar.low, bar.high]) : 0;
  const hasSideBar = bar && !isWide;
  const [left, right, top, bottom] = [
    labels(ranges[1]) + 2.6,
    hasSideBar ? 1.2 + BAR + barLabels + 2.6 : labels(ranges[0]) / 2 + 0.6,
    title ? 2.4 : 1.2,
    3.4 + (bar && isWide ? BAR + 2.6 : 0),
  ].map((ems) => Math.round(ems * em));
  const room = [width - left - right, mostHeight - top - bottom];
  if (Math.min(...room) < 2 * em)
    throw new InputError("--size: the labels leave no room for the plot. Choose a larger one.");
  const fills = stretches && size?.[1] !== undefined;
  const across = Math.max(1, fills ? room[0] : Math.min(room[0], Math.round(room[1] * aspect)));
  const down = Math.max(1, fills ? room[1] : Math.min(room[1], Math.round(room[0] / aspect)));
  // Videos need sides of even length.
  const even = (length: number): number => length + (length % 2);
  const whole = [
    size ? width : even(Math.max(left + across + right, 20 * Math.round(em))),
    size?.[1] ?? even(top + down + bottom),
  ];
  const spare = [whole[0] - left - across - right, whole[1] - top - down - bottom].map((gap) => Math.floor(gap / 2));
  const plot = { left: left + spare[0], top: top + spare[1], width: across, height: down };

  const [middleX, middleY, foot] = [plot.left + across / 2, plot.top + down / 2, plot.top + down];
  const text = (words: string, at: Point, turned = false, scale = 1): Text => ({
    kind: "text",
    words,
    at,
    anchor: 0.5,
    size: scale * em,
    turned,
  });
  const titleRoom = 2 * Math.min(middleX, whole[0] - middleX) - em;
  const marks: Mark[] = [
    ...framed(plot, em, { bottom: ranges[0], left: ranges[1] }),
    text(title, [middleX, plot.top - 0.8 * em], false, Math.min(1.1, titleRoom / em / widthOf(title))),
    text(names[0], [middleX, foot + 2.8 * em]),
    text(names[1], [plot.left - left + 1.3 * em, middleY], true),
  ];
  if (bar) {
    const ends = [0, 1].map((share) => cssColour(bar.map, share));
    const [thickness, length] = [Math.round(BAR * em), Math.round(0.6 * across)];
    const box = isWide
      ? { left: Math.round(middleX - length / 2), top: Math.round(foot + 3.8 * em), width: length, height: thickness }
      : { ...plot, left: Math.round(plot.left + across + 1.2 * em), width: thickness };
    const label = isWide
      ? { ...text(bar.label, [box.left - 1.5 * em, box.top + 0.85 * em]), anchor: 1 as const }
      : text(bar.label, [box.left + (BAR + barLabels + 1.9) * em, middleY], true);
    marks.push(...colourBar(box, em, isWide, bar, ends), label);
  }
  return { width: whole[0], height: whole[1], em, plot, marks };
}
