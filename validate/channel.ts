// The cylinder in a channel of Schäfer and Turek (1996).
import { type Case, cases } from "../src/index.js";

/** With `cells` to a diameter, and a parabolic inflow of this mean. It starts as that parabola, or else from rest. */
export function channel(cells: number, mean: string, more: Partial<Case> = {}): Case {
  const u = `6 * (${mean}) * y * (0.41 - y) / 0.41^2`;
  return {
    ...cases.cylinder,
    method: "classical",
    grid: { ...cases.cylinder.grid, cells: [22 * cells, Math.round(4.1 * cells)] },
    initial: { u: mean.includes("t") ? 0 : u },
    boundary: { left: { u }, right: { type: "outflow" } },
    ...more,
  };
}

export const percent = (share: number): string => `${(100 * share).toFixed(2)}%`;
