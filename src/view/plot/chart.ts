import { type ScaleContinuousNumeric, scaleLinear, scaleLog } from "d3-scale";
import { schemeTableau10 } from "d3-scale-chromatic";
import { line, symbol, symbolCircle, symbolDiamond, symbolSquare, symbolTriangle } from "d3-shape";
import { type Markup, markup } from "./html.js";
import { tickLabel } from "./labels.js";

const MARKERS = { circle: symbolCircle, square: symbolSquare, diamond: symbolDiamond, triangle: symbolTriangle };

export interface Series {
  /** Its entry in the legend. Of several series with one label, the first is shown there. */
  readonly label?: string;
  /** A point that is not finite, or not positive on a log axis, leaves a gap. */
  readonly x: ArrayLike<number>;
  readonly y: ArrayLike<number>;
  /** A CSS colour, or a place in the palette. By default, the series' own place in the list. */
  readonly colour?: string | number;
  readonly line?: "solid" | "dashed" | "none";
  readonly marker?: keyof typeof MARKERS;
}

export interface ChartAxis {
  readonly label: string;
  readonly log?: boolean;
  /** By default, round numbers that hold all the points. */
  readonly range?: readonly [number, number];
}

export interface Chart {
  readonly title?: string;
  readonly x: ChartAxis;
  readonly y: ChartAxis;
  readonly series: readonly Series[];
  /** In pixels; the legend adds to the height. */
  readonly width?: number;
  readonly height?: number;
}

type Scale = ScaleContinuousNumeric<number, number>;

const CHARACTER_WIDTH = 7;
const LEGEND_ROW = 20;

const shows = ({ log }: ChartAxis, value: number): boolean => Number.isFinite(value) && (!log || value > 0);
const pixel = (value: number): number => Math.round(10 * value) / 10;

function scaleOf(axis: ChartAxis, columns: readonly ArrayLike<number>[]): Scale {
  const scale: Scale = axis.log ? scaleLog() : scaleLinear();
  if (axis.range) return scale.domain(axis.range);
  const values = columns.flatMap((column) => Array.from(column)).filter((value) => shows(axis, value));
  const low = values.reduce((a, b) => Math.min(a, b), values[0] ?? 1);
  const high = values.reduce((a, b) => Math.max(a, b), low);
  const margin = high - low > 1e-11 * Math.abs(high) ? 0 : Math.abs(high) / 10 || 1;
  return scale.domain([low - margin, high + margin]).nice();
}

function ticksOf({ log }: ChartAxis, scale: Scale): number[] {
  const ticks = scale.ticks(log ? 8 : 6);
  const leadingWith = (digits: RegExp): number[] => ticks.filter((tick) => digits.test(tick.toExponential(6)));
  const choices = log ? [leadingWith(/^1\.0+e/), leadingWith(/^[125]\.0+e/)] : [];
  return choices.find((choice) => choice.length >= 3) ?? ticks;
}

/** A series through points given in pixels; those that are NaN are left out. */
function draw(series: Series, place: number, points: [number, number][], marked = points): Markup {
  const { colour = place, line: style = "solid", marker } = series;
  const paint = typeof colour === "string" ? colour : schemeTableau10[colour % schemeTableau10.length];
  const defined = ([x, y]: [number, number]): boolean => !Number.isNaN(x + y);
  const path = style !== "none" && line().defined(defined).digits(1)(points);
  const dashes = style === "dashed" ? "6 4" : "none";
  const shape = marker && (symbol(MARKERS[marker], 40)() ?? "");
  const mark = ([x, y]: [number, number]): Markup =>
    markup`<path transform="translate(${pixel(x)} ${pixel(y)})" d="${shape}" fill="${paint}"/>`;
  return markup`${
    !!path && markup`<path d="${path}" fill="none" stroke="${paint}" stroke-width="1.8" stroke-dasharray="${dashes}"/>`
  }${!!shape && marked.filter(defined).map(mark)}\n`;
}

/** The legend in rows from (left, top), and the height that it takes. */
function legendOf(all: readonly Series[], left: number, top: number, right: number): [Markup[], number] {
  let [x, y] = [left, top];
  const entries = all.flatMap((series, place) => {
    const { label } = series;
    if (!label || all.findIndex((other) => other.label === label) < place) return [];
    const width = 48 + CHARACTER_WIDTH * label.length;
    if (x > left && x + width > right) [x, y] = [left, y + LEGEND_ROW];
    const at = (offset: number): [number, number] => [x + offset, y + 6];
    const sample = draw(series, place, [at(0), at(26)], [at(13)]);
    const entry = markup`${sample}<text x="${x + 32}" y="${y + 10}">${label}</text>\n`;
    x += width;
    return [entry];
  });
  return [entries, entries.length > 0 ? y - top + LEGEND_ROW : 0];
}

/** A line chart as SVG, for a page or (its `text`) for a file. Its axes take the colour of the text around it. */
export function lineChart({ title, x: xAxis, y: yAxis, series, width = 600, height = 360 }: Chart): Markup {
  const columns = (name: "x" | "y"): ArrayLike<number>[] => series.map((one) => one[name]);
  const [x, y] = [scaleOf(xAxis, columns("x")), scaleOf(yAxis, columns("y"))];
  const [xTicks, yTicks] = [ticksOf(xAxis, x), ticksOf(yAxis, y)];
  const left = 34 + CHARACTER_WIDTH * Math.max(3, ...yTicks.map((tick) => tickLabel(tick).length));
  const [right, top, bottom] = [width - 24, title ? 32 : 12, height - 46];
  x.range([left, right]);
  y.range([bottom, top]);

  const rule = (path: string): Markup => markup`<path d="${path}" stroke="currentColor" opacity="0.15"/>`;
  const text = (atX: number, atY: number, anchor: string, words: string): Markup =>
    markup`<text x="${pixel(atX)}" y="${pixel(atY)}" text-anchor="${anchor}">${words}</text>\n`;
  const grid = [
    xTicks.map((at) => [rule(`M${pixel(x(at))} ${top}V${bottom}`), text(x(at), bottom + 17, "middle", tickLabel(at))]),
    yTicks.map((at) => [rule(`M${left} ${pixel(y(at))}H${right}`), text(left - 6, y(at) + 4, "end", tickLabel(at))]),
  ];
  const curves = series.map((one, place) => {
    const point = (value: number, k: number): [number, number] =>
      shows(xAxis, value) && shows(yAxis, one.y[k]) ? [x(value), y(one.y[k])] : [Number.NaN, Number.NaN];
    return draw(one, place, Array.from(one.x, point));
  });
  const [legend, legendHeight] = legendOf(series, left, height, right);
  const [fullHeight, middle] = [height + legendHeight, (left + right) / 2];
  // The inner svg clips the curves, with room for a marker on the frame.
  const [clipX, clipY, clipWidth, clipHeight] = [left - 5, top - 5, right - left + 10, bottom - top + 10];
  return markup`<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${fullHeight}" viewBox="0 0 ${width} ${fullHeight}"
 role="img" aria-label="${title ?? `${yAxis.label} against ${xAxis.label}`}" font-family="system-ui, sans-serif" font-size="12" fill="currentColor">
<g font-size="14" font-weight="bold">${!!title && text(middle, 18, "middle", title)}</g>
${grid}<path d="M${left} ${top}H${right}V${bottom}H${left}Z" fill="none" stroke="currentColor" opacity="0.6"/>
${text(middle, bottom + 36, "middle", xAxis.label)}<g transform="rotate(-90)">${text(-(top + bottom) / 2, 14, "middle", yAxis.label)}</g>
<svg x="${clipX}" y="${clipY}" width="${clipWidth}" height="${clipHeight}" viewBox="${clipX} ${clipY} ${clipWidth} ${clipHeight}">
${curves}</svg>
${legend}</svg>
`;
}
