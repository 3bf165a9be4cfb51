import { encode } from "fast-png";
import font from "oled-font-5x7";
import { type ColourMap, colourTable, SHADES } from "./colours.js";

/** Pixels to a dot of the font. */
const DOT = 2;

export const LETTER_WIDTH = DOT * (font.width + 1);
export const LETTER_HEIGHT = DOT * font.height;

/** A picture has 256 colours: paper, ink, and the rest for a colour map. */
const [PAPER, INK, FIRST_SHADE] = [0, 1, 2];
const MAP_SHADES = 254;

/** The colour for a share of the way up the map, from 0 to 1. */
export function shade(share: number): number {
  return FIRST_SHADE + Math.max(0, Math.min(MAP_SHADES - 1, Math.floor(share * MAP_SHADES)));
}

/** A white picture to draw on, with its origin at the top left. What falls outside is dropped. */
export class Raster {
  private readonly data: Uint8Array;

  constructor(
    readonly width: number,
    readonly height: number,
  ) {
    this.data = new Uint8Array(width * height).fill(PAPER);
  }

  set(x: number, y: number, colour: number): void {
    if (x >= 0 && y >= 0 && x < this.width && y < this.height) this.data[y * this.width + x] = colour;
  }

  fill(left: number, top: number, width: number, height: number, colour = INK): void {
    for (let y = 0; y < height; y++) {
      for (let x = 0; x < width; x++) this.set(Math.round(left) + x, Math.round(top) + y, colour);
    }
  }

  /** A line just outside a rectangle. */
  frame(left: number, top: number, width: number, height: number): void {
    for (const y of [top - 1, top + height]) this.fill(left - 1, y, width + 2, 1);
    for (const x of [left - 1, left + width]) this.fill(x, top, 1, height);
  }

  /** ASCII text, centred on `middle` in height. `anchor` is 0 to start at x, 0.5 to centre on it, 1 to end there. */
  text(words: string, x: number, middle: number, anchor: number): void {
    const [left, top] = [Math.round(x - anchor * words.length * LETTER_WIDTH), middle - LETTER_HEIGHT / 2];
    for (const [k, letter] of [...words].entries()) {
      const glyph = font.lookup.indexOf(font.lookup.includes(letter) ? letter : "?");
      for (let column = 0; column < font.width; column++) {
        const dots = font.fontData[glyph * font.width + column];
        for (let row = 0; row < font.height; row++) {
          if ((dots >> row) & 1) this.fill(left + k * LETTER_WIDTH + DOT * column, top + DOT * row, DOT, DOT);
        }
      }
    }
  }

  png(map: ColourMap = "viridis"): Uint8Array {
    const table = colourTable(map);
    const shades = Array.from({ length: MAP_SHADES }, (_, k) => 4 * Math.round((k * (SHADES - 1)) / (MAP_SHADES - 1)));
    const palette = [[255, 255, 255], [40, 40, 40], ...shades.map((at) => [...table.subarray(at, at + 3)])];
    return encode({ width: this.width, height: this.height, data: this.data, channels: 1, palette });
  }
}
