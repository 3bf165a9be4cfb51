import { InputError } from "../../errors.js";
import type { Grid } from "../../grid/grid.js";
import { shortNumber } from "../../view/plot/labels.js";
import type { Point } from "../input/points.js";

/** x, and in 2D y. */
export type Domain = readonly { readonly extent: readonly [number, number]; readonly periodic: boolean }[];

/** Ends that differ by less than this share of the length are the same: people round π. */
const SLACK = 1e-5;

export function domainOf({ dimensions, x, y }: Grid): Domain {
  return [x, y].slice(0, dimensions).map(({ extent, periodic }) => ({ extent, periodic }));
}

export function axisNames(domain: Domain): string[] {
  return ["x", "y"].slice(0, domain.length);
}

export function describeDomain(domain: Domain): string {
  return domain.map(({ extent }) => `[${extent.map((end) => shortNumber(end, 7)).join(", ")}]`).join(" × ");
}

export function isSameDomain(a: Domain, b: Domain): boolean {
  const agrees = ({ extent }: Domain[number], k: number): boolean =>
    extent.every((end, side) => Math.abs(end - b[k].extent[side]) <= SLACK * (extent[1] - extent[0]));
  return a.length === b.length && a.every(agrees);
}

/** Where to sample a point. A periodic axis wraps; on another, a point is refused unless it is only just outside. */
export function placeIn(domain: Domain, { at, source }: Point): [x: number, y?: number] {
  const shown = `the point (${at.join(", ")})`;
  if (at.length !== domain.length)
    throw new InputError(`${source}: ${shown} should be (${axisNames(domain).join(", ")}).`);
  const [x, y] = domain.map(({ extent: [low, high], periodic }, k) => {
    const inside = Math.max(low, Math.min(high, at[k]));
    if (periodic && inside !== at[k]) return at[k] - (high - low) * Math.floor((at[k] - low) / (high - low));
    if (Math.abs(inside - at[k]) <= SLACK * (high - low)) return inside;
    throw new InputError(`${source}: ${shown} is outside the domain, ${describeDomain(domain)}.`);
  });
  return [x, y];
}
