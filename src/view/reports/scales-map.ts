import type { TileSummary } from "../../analysis/scales/summary.js";
import { colourTable, SHADES } from "../plot/colours.js";
import { type Markup, markup } from "../plot/html.js";
import { shortNumber } from "../plot/labels.js";

const [WIDTH, LEFT, TOP, SIDE, BAR_STEPS] = [600, 56, 34, 440, 64];

/** The room that a tile needs for its value to be written in it. */
const [LABEL_WIDTH, LABEL_HEIGHT] = [34, 16];

/** A value for each tile as an SVG map, with y upwards, on a logarithmic scale over `range`. */
export function tileMap(
  title: string,
  tiles: readonly TileSummary[],
  values: readonly number[],
  range: readonly number[] = [Math.min(...values), Math.max(...values)],
): Markup {
  const [first, last] = [tiles[0], tiles[tiles.length - 1]];
  const [spanX, spanY] = [last.x[1] - first.x[0], last.y[1] - first.y[0]];
  const [width, height] = [spanX, spanY].map((span) => SIDE * Math.max(0.3, span / Math.max(spanX, spanY)));
  const atX = (x: number): number => LEFT + (width * (x - first.x[0])) / spanX;
  const atY = (y: number): number => TOP + (height * (last.y[1] - y)) / spanY;
  const low = Math.max(range[0], range[1] / 1e6);
  const shareOf = (value: number): number =>
    Math.max(0, Math.min(1, Math.log(value / low) / Math.log(range[1] / low))) || 0;
  const colours = colourTable("viridis");
  const box = (x: number, y: number, w: number, h: number, share: number, tip = ""): Markup => {
    const at = 4 * Math.round(share * (SHADES - 1));
    const fill = `rgb(${colours.slice(at, at + 3).join(",")})`;
    return markup`<rect x="${x}" y="${y}" width="${w}" height="${h}" fill="${fill}"><title>${tip}</title></rect>\n`;
  };
  const text = (x: number, y: number, anchor: string, words: string, fill = "currentColor"): Markup =>
    markup`<text x="${x}" y="${y + 4}" text-anchor="${anchor}" fill="${fill}">${words}</text>\n`;

  const cells = tiles.map(({ tile, x, y }, k) => {
    const [left, top, share] = [atX(x[0]), atY(y[1]), shareOf(values[k])];
    const [w, h] = [atX(x[1]) - left, atY(y[0]) - top];
    const label = shortNumber(values[k], 2);
    const fits = w >= LABEL_WIDTH && h >= LABEL_HEIGHT;
    const ink = share > 0.55 ? "black" : "white";
    return [
      box(left, top, w, h, share, `tile ${tile}: ${label}`),
      fits && text(left + w / 2, top + h / 2, "middle", label, ink),
    ];
  });
  const bar = LEFT + width + 20;
  const shades = Array.from({ length: BAR_STEPS }, (_, k) =>
    box(bar, TOP + (height * k) / BAR_STEPS, 14, height / BAR_STEPS, 1 - k / (BAR_STEPS - 1)),
  );
  const ticks = [0, 0.5, 1].map((share) => [
    text(LEFT + share * width, TOP + height + 14, "middle", shortNumber(first.x[0] + share * spanX, 3)),
    text(LEFT - 6, TOP + (1 - share) * height, "end", shortNumber(first.y[0] + share * spanY, 3)),
    text(bar + 20, TOP + (1 - share) * height, "start", shortNumber(low * (range[1] / low) ** share || 0, 2)),
  ]);
  const bottom = Math.ceil(TOP + height + 30);
  return markup`<svg xmlns="http://www.w3.org/2000/svg" role="img" aria-label="${title}" width="${WIDTH}" height="${bottom}"
viewBox="0 0 ${WIDTH} ${bottom}" font-family="system-ui, sans-serif" font-size="13" shape-rendering="crispEdges">
<g font-weight="bold">${text(LEFT, 14, "start", title)}</g>${cells}${shades}${ticks}</svg>
`;
}
