// Paints a figure's marks with smooth edges. It needs no browser and no WebAssembly, and has nothing to start up.
import { colourTable } from "./colours.js";
import { ringsOf, widthOf } from "./font.js";
import { type Box, FIGURE_SHADES, type Figure, INK, type Path, type Shading, type Shape, type Text } from "./marks.js";

/** An area's edge is found on this many lines through each row of pixels. */
const SCANLINES = 5;
/** Cover is rounded to this many steps, so that text adds few colours. */
const STEPS = 15;

export const WHITE = 0xffffff;

/** A map's shades as 0xrrggbb. */
export function shadesOf(map: Shading["map"]): number[] {
  const table = colourTable(map, FIGURE_SHADES);
  return Array.from(
    { length: FIGURE_SHADES },
    (_, k) => (table[4 * k] << 16) | (table[4 * k + 1] << 8) | table[4 * k + 2],
  );
}

/** A colour with a share of another over it. */
export function blend(under: number, over: number, share: number): number {
  const channel = (shift: number): number =>
    Math.round(((under >> shift) & 255) * (1 - share) + ((over >> shift) & 255) * share) << shift;
  return channel(16) | channel(8) | channel(0);
}

export class Raster {
  /** As 0xrrggbb, row after row from the top. */
  readonly pixels: Int32Array;
  /** The share of each pixel that the shape in hand covers, and the pixels where that is not zero. */
  private readonly cover: Float32Array;
  private touched: number[] = [];

  constructor(
    readonly width: number,
    readonly height: number,
  ) {
    this.pixels = new Int32Array(width * height).fill(WHITE);
    this.cover = new Float32Array(width * height);
  }

  shading({ box: { left, top, width, height }, shades, map }: Shading): void {
    const [colours, { pixels }] = [shadesOf(map), this];
    for (let j = 0; j < height; j++) {
      const row = (top + j) * this.width + left;
      for (let i = 0; i < width; i++) pixels[row + i] = colours[shades[j * width + i]];
    }
  }

  shape({ paths, colour, width, clip = { left: 0, top: 0, width: this.width, height: this.height } }: Shape): void {
    if (width === undefined) this.coverArea(paths, clip);
    else for (const path of paths) this.coverLine(path, width, clip);
    const paint = Number.parseInt(colour.slice(1), 16);
    for (const k of this.touched) {
      this.pixels[k] = blend(this.pixels[k], paint, Math.round(STEPS * Math.min(1, this.cover[k])) / STEPS);
      this.cover[k] = 0;
    }
    this.touched = [];
  }

  text({ words, at, anchor, size, turned }: Text): void {
    const [x, y, start] = [Math.round(at[0]), Math.round(at[1]), anchor * widthOf(words)];
    const paths = ringsOf(words).map((ring) =>
      ring.map(([along, down]): [number, number] =>
        turned ? [x + size * down, y - size * (along - start)] : [x + size * (along - start), y + size * down],
      ),
    );
    this.shape({ kind: "shape", paths, colour: INK });
  }

  private raise(k: number, cover: number): void {
    if (!(cover > this.cover[k] + 1e-6)) return;
    if (this.cover[k] === 0) this.touched.push(k);
    this.cover[k] = cover;
  }

  private coverArea(rings: readonly Path[], { left, top, width, height }: Box): void {
    const crossings = new Map<number, number[]>();
    for (const ring of rings) {
      for (const [k, [x0, y0]] of ring.entries()) {
        const [x1, y1] = ring[(k + 1) % ring.length];
        const first = Math.ceil(SCANLINES * Math.max(top, Math.min(y0, y1)) - 0.5);
        const end = Math.ceil(SCANLINES * Math.min(top + height, Math.max(y0, y1)) - 0.5);
        for (let line = first; line < end; line++) {
          const x = x0 + (((line + 0.5) / SCANLINES - y0) * (x1 - x0)) / (y1 - y0);
          const within = Math.max(left, Math.min(left + width, x));
          if (!crossings.get(line)?.push(within)) crossings.set(line, [within]);
        }
      }
    }
    for (const [line, xs] of crossings) {
      const row = Math.floor(line / SCANLINES) * this.width;
      xs.sort((a, b) => a - b);
      for (let k = 0; k < xs.length; k += 2) {
        for (let i = Math.floor(xs[k]); i < xs[k + 1]; i++) {
          this.raise(row + i, this.cover[row + i] + (Math.min(i + 1, xs[k + 1]) - Math.max(i, xs[k])) / SCANLINES);
        }
      }
    }
  }

  /** A pixel is covered by as much as its centre is within the line, to half a pixel either way. */
  private coverLine(path: Path, thickness: number, { left, top, width, height }: Box): void {
    const reach = thickness / 2 + 0.5;
    for (let k = 1; k < path.length; k++) {
      const [[x0, y0], [x1, y1]] = [path[k - 1], path[k]];
      const [dx, dy] = [x1 - x0, y1 - y0];
      const square = dx * dx + dy * dy || 1;
      const firstColumn = Math.max(left, Math.floor(Math.min(x0, x1) - reach));
      const right = Math.min(left + width, Math.max(x0, x1) + reach);
      const bottom = Math.min(top + height, Math.max(y0, y1) + reach);
      for (let j = Math.max(top, Math.floor(Math.min(y0, y1) - reach)); j < bottom; j++) {
        for (let i = firstColumn; i < right; i++) {
          const x = i + 0.5 - x0;
          const y = j + 0.5 - y0;
          const along = Math.max(0, Math.min(1, (x * dx + y * dy) / square));
          const distance = Math.sqrt((x - along * dx) ** 2 + (y - along * dy) ** 2);
          this.raise(j * this.width + i, Math.min(thickness, reach - distance));
        }
      }
    }
  }
}

export function rasterOf({ width, height, marks }: Figure): Raster {
  const raster = new Raster(width, height);
  for (const mark of marks) {
    if (mark.kind === "shading") raster.shading(mark);
    else if (mark.kind === "shape") raster.shape(mark);
    else raster.text(mark);
  }
  return raster;
}
