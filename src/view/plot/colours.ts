import {
  interpolateCividis,
  interpolateGreys,
  interpolateInferno,
  interpolateRdBu,
  interpolateTurbo,
  interpolateViridis,
} from "d3-scale-chromatic";

export type ColourMap = "viridis" | "inferno" | "diverging" | "cividis" | "turbo" | "grey";

/** Maps from [0, 1] to a CSS colour. `diverging` runs from blue through white to red. */
const MAPS: Record<ColourMap, (share: number) => string> = {
  viridis: interpolateViridis,
  inferno: interpolateInferno,
  diverging: (share: number): string => interpolateRdBu(1 - share),
  cividis: interpolateCividis,
  turbo: interpolateTurbo,
  grey: interpolateGreys,
};

export const COLOUR_MAPS = Object.keys(MAPS) as ColourMap[];

/** Whether white lines show better on a map than black ones. */
export function isDark(map: ColourMap): boolean {
  return map === "viridis" || map === "inferno" || map === "cividis";
}

/** The number of colours in a table. */
export const SHADES = 256;

function channels(css: string): number[] {
  if (css.startsWith("#")) return [1, 3, 5].map((at) => Number.parseInt(css.slice(at, at + 2), 16));
  return css.slice("rgb(".length, -1).split(",").map(Number);
}

/** A map's colour as #rrggbb. */
export function cssColour(map: ColourMap, share: number): string {
  return `#${channels(MAPS[map](share))
    .map((value) => value.toString(16).padStart(2, "0"))
    .join("")}`;
}

/** A map as sRGB colours of four bytes (red, green, blue, 255), from the lowest value up. */
export function colourTable(map: ColourMap, count = SHADES): Uint8Array<ArrayBuffer> {
  const table = new Uint8Array(4 * count).fill(255);
  for (let k = 0; k < count; k++) table.set(channels(MAPS[map](k / (count - 1))), 4 * k);
  return table;
}

export interface ColourScale {
  readonly map: ColourMap;
  readonly low: number;
  readonly high: number;
}

/** A scale for values from `least` to `most`: diverging about zero if both signs matter, else sequential. */
export function colourScale(least: number, most: number): ColourScale {
  const size = Math.max(-least, most);
  if (Math.min(-least, most) > 0.02 * size) return { map: "diverging", low: -size, high: size };
  if (most - least > 1e-12 * size) return { map: "viridis", low: least, high: most };
  const margin = size / 10 || 1;
  return { map: "viridis", low: least - margin, high: most + margin };
}
