// DejaVu Sans as polygons. In glyphs.json a letter is its advance, and then an SVG path with y downwards.
import font from "./glyphs.json";
import type { Path } from "./marks.js";

const GLYPHS: Readonly<Record<string, string>> = font.glyphs;
/** The chords that stand for a curve. */
const CHORDS = 4;

const glyphsOf = (words: string): string[] =>
  Array.from(words.normalize(), (letter) => GLYPHS[/\s/.test(letter) ? " " : letter] ?? GLYPHS["\ufffd"]);

const advanceOf = (glyph: string): number => Number.parseInt(glyph, 10) / font.units;

/** The width of a line of text, in units of the font's size. */
export function widthOf(words: string): number {
  return glyphsOf(words).reduce((sum, glyph) => sum + advanceOf(glyph), 0);
}

/** The rings of a line of text that starts at the origin, on its baseline, in units of the font's size. */
export function ringsOf(words: string): Path[] {
  const rings: [number, number][][] = [];
  let start = 0;
  for (const glyph of glyphsOf(words)) {
    for (const [, command, numbers] of glyph.matchAll(/([MLQ])([^MLQ]*)/g)) {
      const [ax, ay, bx, by] = numbers.split(" ").map((text, k) => Number(text) / font.units + (k % 2 ? 0 : start));
      if (command === "M") rings.push([]);
      const ring = rings[rings.length - 1];
      if (command !== "Q") {
        ring.push([ax, ay]);
        continue;
      }
      const [x, y] = ring[ring.length - 1];
      for (let k = 1; k <= CHORDS; k++) {
        const [s, r] = [k / CHORDS, 1 - k / CHORDS];
        ring.push([r * r * x + 2 * r * s * ax + s * s * bx, r * r * y + 2 * r * s * ay + s * s * by]);
      }
    }
    start += advanceOf(glyph);
  }
  return rings;
}
