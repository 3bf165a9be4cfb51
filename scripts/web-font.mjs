// Writes src/view/plot/glyphs.json: the outlines of DejaVu Sans that pictures use. Run it after a change to LETTERS.
import { readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { initWasm, Resvg } from "@resvg/resvg-wasm";
import { root } from "./bundle.mjs";

const UNITS = 512;
const span = (first, last) => Array.from({ length: last - first + 1 }, (_, k) => String.fromCodePoint(first + k));
/** Latin, Greek and Cyrillic, and the signs of a caption. */
const LETTERS = [
  span(0x20, 0x7e),
  span(0xa1, 0x17e),
  span(0x391, 0x3c9),
  span(0x410, 0x44f),
  [..."−–—’∞∂∇√≈≤≥→₀₁₂\ufffd"],
]
  .flat()
  .filter((letter) => !/[\p{Cn}\p{Cf}]/u.test(letter));

const read = (name) => readFileSync(createRequire(import.meta.url).resolve(name));
await initWasm(read("@resvg/resvg-wasm/index_bg.wasm"));
const font = { fontBuffers: [read("dejavu-fonts-ttf/ttf/DejaVuSans.ttf")] };

/** The advance and the path of a letter. A bar that is set after it shows the advance. */
function outlineOf(letter) {
  const text = `<text font-size="${UNITS}" xml:space="preserve">${letter && `&#${letter.codePointAt(0)};`}|</text>`;
  const svg = new Resvg(`<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9">${text}</svg>`, { font });
  const rings = / d="([^"]*)"/.exec(svg.toString())[1].match(/M[^Z]*/g);
  const path = rings.slice(0, -1).join("");
  return [
    Number(rings.at(-1).split(" ")[1]),
    path
      .replace(/-?[\d.]+/g, Math.round)
      .replace(/ ?([MLQ]) ?/g, "$1")
      .trim(),
  ];
}

const [bar] = outlineOf("");
const glyphs = LETTERS.map((letter) => {
  const [end, path] = outlineOf(letter);
  return [letter, `${Math.round(end - bar)}${path}`];
});
const licence = String(read("dejavu-fonts-ttf/LICENSE")).split("TeX Gyre DJV Math")[0].trim();
const whole = { licence, units: UNITS, glyphs: Object.fromEntries(glyphs) };
writeFileSync(join(root, "src", "view", "plot", "glyphs.json"), `${JSON.stringify(whole, null, 2)}\n`);
