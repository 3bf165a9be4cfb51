import type { Range } from "../../case/expression/range.js";

/** 0 for x, 1 for y. */
export type Direction = 0 | 1;
export const DIRECTIONS = [0, 1] as const;

export type Point = readonly [number, number];

/** A rectangle: its range along x, and along y. */
export type Box = readonly [Range, Range];

/** A region of the plane. A grid's links all run along x or y, so its cuts by such lines are all that a grid needs. */
export interface Shape {
  /** It lies within this box. */
  readonly bounds: Box;
  /** The stretches of a line that lie inside, in order. The line runs `along`, at `level` of the other coordinate. */
  stretches(along: Direction, level: number): Range[];
  /** A polygon's corners. */
  readonly corners?: readonly Point[];
}

/** The point at `at` on such a line. */
export function pointOn(along: Direction, level: number, at: number): Point {
  return along === 0 ? [at, level] : [level, at];
}

export function overlap(a: Range, b: Range): Range {
  return [Math.max(a[0], b[0]), Math.min(a[1], b[1])];
}

export const lengthOf = ([from, to]: Range): number => to - from;

/** The number of ascending `points` that are less than `at`. */
export function countBelow(points: ArrayLike<number>, at: number): number {
  let [low, high] = [0, points.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (points[middle] < at) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** A point, for a message. */
export function describePoint(point: Point): string {
  return `(${point.map((at) => Number(at.toPrecision(5))).join(", ")})`;
}
