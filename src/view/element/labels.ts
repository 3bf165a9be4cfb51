import { shortNumber } from "../plot/labels.js";
import type { Legend } from "../render/renderer.js";

const TITLES = new Map([
  ["omega", "Vorticity ω"],
  ["speed", "Speed"],
  ["p", "Pressure p"],
  ["psi", "Stream function ψ"],
]);

export function titleOf(field: string): string {
  return TITLES.get(field) ?? field;
}

/** The labels at the low end of a colour bar, its middle and its high end. An end says if values lie past it. */
export function ticksOf({ low, high, least, greatest }: Legend): string[] {
  const span = high - low;
  const digits = Math.min(15, Math.max(3, 3 + Math.floor(Math.log10(Math.max(-low, high) / span))));
  const label = (value: number): string =>
    shortNumber(Math.abs(value) < 1e-4 * span ? 0 : value, digits).replaceAll("-", "−");
  return [(least < low ? "≤ " : "") + label(low), label(low + span / 2), (greatest > high ? "≥ " : "") + label(high)];
}
