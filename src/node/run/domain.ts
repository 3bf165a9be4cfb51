import { InputError } from "../../errors.js";
import type { Grid } from "../../grid/grid.js";
import { shortNumber } from "../../view/plot/labels.js";
import { type Point, type PointList, pointOf } from "../input/points.js";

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

/** A periodic axis wraps. On another, a coordinate is NaN unless it is inside, or only just outside. */
function placeOn({ extent: [low, high], periodic }: Domain[number], at: number): number {
  const inside = Math.max(low, Math.min(high, at));
  if (periodic && inside !== at) return at - (high - low) * Math.floor((at - low) / (high - low));
  return Math.abs(inside - at) <= SLACK * (high - low) ? inside : Number.NaN;
}

/** Where to sample a point. One that is outside the domain is refused. */
export function placeIn(domain: Domain, { at, source }: Point): [x: number, y?: number] {
  const shown = `${source}: the point (${at.join(", ")})`;
  if (at.length !== domain.length) throw new InputError(`${shown} should be (${axisNames(domain).join(", ")}).`);
  const [x, y] = domain.map((axis, k) => placeOn(axis, at[k]));
  if (Number.isNaN(x + (y ?? 0))) throw new InputError(`${shown} is outside the domain, ${describeDomain(domain)}.`);
  return [x, y];
}

/** The same for a list: the places along x and, in 2D, y. */
export function placesIn(domain: Domain, list: PointList): number[][] {
  const places = domain.map((axis, k) => list.axes[k].map((at) => placeOn(axis, at)));
  const outside = places[0].findIndex((x, k) => Number.isNaN(x + (places[1]?.[k] ?? 0)));
  if (outside >= 0) placeIn(domain, pointOf(list, outside));
  return places;
}
