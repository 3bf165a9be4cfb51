// Branch and bound: bounds say where to look, but only a value that has been computed at a point counts as found.
import type { Coordinate } from "../../case/expression/tree.js";
import type { Box } from "./bounds.js";

/** The most boxes that one search divides. */
const MOST_BOXES = 160;
/** Where in a box its point lies. It is irrational, so that no wave or singular point is met by symmetry. */
export const WITHIN = (Math.sqrt(5) - 1) / 2;

export type Point = Readonly<Record<Coordinate, number>>;

export interface Search {
  readonly box: Box;
  /** The widths under which a box is not divided. */
  readonly finest: Point;
  /** No less than `value` anywhere in the box. */
  bound(box: Box): number;
  value(point: Point): number;
  /** Values up to this are of no interest. */
  readonly least: number;
}

export interface Found {
  readonly value: number;
  readonly time: number;
}

const at = ([low, high]: Box["t"], share: number): number => low + share * (high - low);

/** Halves a box in space while that can be done, then shrinks it to one place, and then halves its times. */
function divide(box: Box, finest: Point): Box[] {
  const width = (axis: Coordinate): number => (box[axis][1] - box[axis][0]) / finest[axis];
  const axis = Math.max(width("x"), width("y")) <= 1 ? "t" : width("x") > width("y") ? "x" : "y";
  if (axis === "t" && width("x") + width("y") > 0) {
    const [x, y] = [at(box.x, WITHIN), at(box.y, WITHIN)];
    return [{ x: [x, x], y: [y, y], t: box.t }];
  }
  if (!(width(axis) > 1)) return [];
  const middle = at(box[axis], 0.5);
  return [
    { ...box, [axis]: [middle, box[axis][1]] },
    { ...box, [axis]: [box[axis][0], middle] },
  ];
}

/** Looks for a finite value over `least`: the first that it meets, or one that is at least half the largest. */
export function find({ box: whole, finest, bound, value, least }: Search, goal: "any" | "largest"): Found | undefined {
  // In order of the octave of their bounds. Within one the newest is last, so that the search goes deep before it goes wide.
  const open = [{ box: whole, top: bound(whole), octave: 0 }];
  let best: Found | undefined;
  for (let count = 0, next = open.pop(); next && count < MOST_BOXES; next = open.pop()) {
    const { box, top } = next;
    if (!(top > Math.max(least, 2 * (best?.value ?? 0)))) continue;
    const point = { x: at(box.x, WITHIN), y: at(box.y, WITHIN), t: at(box.t, (++count * WITHIN) % 1) };
    const here = value(point);
    if (here > (best?.value ?? least) && here < Infinity) best = { value: here, time: point.t };
    if (best && goal === "any") break;
    for (const part of divide(box, finest)) {
      const top = bound(part);
      const octave = Math.floor(Math.log2(top));
      const place = open.findIndex((other) => other.octave > octave);
      open.splice(place < 0 ? open.length : place, 0, { box: part, top, octave });
    }
  }
  return best;
}
