import { encode } from "fast-png";
import font from "oled-font-5x7";

/** Pixels to a dot of the font. */
const DOT = 2;

export const LETTER_WIDTH = DOT * (font.width + 1);
export const LETTER_HEIGHT = DOT * font.height;

const INK = [40, 40, 40];

/** A white RGB picture to draw on, with its origin at the top left. What falls outside is dropped. */
export class Raster {
  private readonly data: Uint8Array;

  constructor(
    readonly width: number,
    readonly height: number,
  ) {
    this.data = new Uint8Array(3 * width * height).fill(255);
  }

  /** Takes the colour from three bytes of `colours`, starting at `offset`. */
  set(x: number, y: number, colours: ArrayLike<number>, offset: number): void {
    if (x < 0 || y < 0 || x >= this.width || y >= this.height) return;
    for (let c = 0; c < 3; c++) this.data[3 * (y * this.width + x) + c] = colours[offset + c];
  }

  fill(left: number, top: number, width: number, height: number, colours: ArrayLike<number> = INK, offset = 0): void {
    for (let y = 0; y < height; y++) {
      for (let x = 0; x < width; x++) this.set(Math.round(left) + x, Math.round(top) + y, colours, offset);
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

  png(): Uint8Array {
    return encode({ width: this.width, height: this.height, data: this.data, channels: 3 });
  }
}
