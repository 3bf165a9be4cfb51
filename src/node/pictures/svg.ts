import { dataUrl, type Markup, markup } from "../../view/plot/html.js";
import { type Box, type Figure, INK, type Mark, type Shading, type Shape, type Text } from "../../view/plot/marks.js";
import { Raster } from "../../view/plot/raster.js";
import { encodeRaster } from "./png.js";

const ANCHORS = { 0: "start", 0.5: "middle", 1: "end" };

const short = (value: number): number => Math.round(100 * value) / 100;

const placeOf = ({ left, top, width, height }: Box): Markup =>
  markup`x="${left}" y="${top}" width="${width}" height="${height}"`;

function shading(mark: Shading): Markup {
  const raster = new Raster(mark.box.width, mark.box.height);
  raster.shading({ ...mark, box: { ...mark.box, left: 0, top: 0 } });
  return markup`<image ${placeOf(mark.box)} preserveAspectRatio="none" xlink:href="${dataUrl(encodeRaster(raster))}"/>\n`;
}

function shape({ paths, colour, width, clip }: Shape, id: string): Markup | false {
  const steps = paths.map((path) => `M${path.map(([x, y]) => `${short(x)} ${short(y)}`).join(" ")}${width ? "" : "Z"}`);
  const paint = width
    ? markup`fill="none" stroke="${colour}" stroke-width="${short(width)}"`
    : markup`fill="${colour}"`;
  const outline = clip && markup`<clipPath id="${id}"><rect ${placeOf(clip)}/></clipPath>`;
  const clipped = clip && markup` clip-path="url(#${id})"`;
  return paths.length > 0 && markup`${outline}<path ${paint}${clipped} d="${steps.join("\n")}"/>\n`;
}

function text({ words, at, anchor, size, turned }: Text): Markup {
  const [x, y] = at.map(short);
  const turn = !!turned && markup` transform="rotate(-90 ${x} ${y})"`;
  return markup`<text x="${x}" y="${y}" font-size="${short(size)}" text-anchor="${ANCHORS[anchor]}"${turn}>${words}</text>\n`;
}

/** Lines and text stay lines and text, for an editor. The colours of a field are an image. */
export function toSvg({ width, height, description, marks }: Figure): string {
  const draw = (mark: Mark, k: number): Markup | false =>
    mark.kind === "shading" ? shading(mark) : mark.kind === "shape" ? shape(mark, `clip${k}`) : text(mark);
  return markup`<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}"
 role="img" font-family="'DejaVu Sans', Verdana, sans-serif" fill="${INK}" fill-rule="evenodd" stroke-linejoin="round" stroke-linecap="round">
<title>${description}</title>
<rect width="${width}" height="${height}" fill="#ffffff"/>
${marks.map(draw)}</svg>
`.text;
}
