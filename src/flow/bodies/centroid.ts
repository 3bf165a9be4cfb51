import type { Grid } from "../../grid/grid.js";
import { DIRECTIONS, lengthOf, overlap, type Point, type Shape } from "./shape.js";

/** A body is measured along two lines for each cell, but no fewer and no more than these. */
const [FEWEST_LINES, MOST_LINES] = [16, 128];

/**
 * The centroid of what lies of a body between the sides of the box, or undefined if nothing does. That of a whole
 * polygon is exact.
 */
export function centroidOf(shape: Shape, grid: Grid): Point | undefined {
  const box = [grid.x, grid.y].map(({ periodic, extent }, d) =>
    periodic ? shape.bounds[d] : overlap(shape.bounds[d], extent),
  );
  if (!box.every((range) => lengthOf(range) > 0)) return undefined;
  const { corners } = shape;
  if (corners && box.every((range, d) => lengthOf(range) === lengthOf(shape.bounds[d]))) {
    const [origin] = corners;
    let [area, x, y] = [0, 0, 0];
    for (let k = 1; k + 1 < corners.length; k++) {
      const [ax, ay] = [corners[k][0] - origin[0], corners[k][1] - origin[1]];
      const [bx, by] = [corners[k + 1][0] - origin[0], corners[k + 1][1] - origin[1]];
      const triangle = ax * by - ay * bx;
      area += triangle;
      x += (triangle * (ax + bx)) / 3;
      y += (triangle * (ay + by)) / 3;
    }
    return [origin[0] + x / area, origin[1] + y / area];
  }
  const sums = DIRECTIONS.map((along) => {
    const sum = { length: 0, along: 0, across: 0 };
    const wanted = Math.ceil((2 * lengthOf(box[1 - along])) / [grid.y, grid.x][along].spacing);
    const lines = Math.min(MOST_LINES, Math.max(FEWEST_LINES, wanted));
    for (let line = 0.5; line < lines; line++) {
      const level = box[1 - along][0] + (line / lines) * lengthOf(box[1 - along]);
      for (const stretch of shape.stretches(along, level)) {
        const [from, to] = overlap(stretch, box[along]);
        const length = Math.max(0, to - from);
        sum.length += length;
        sum.along += (length * (from + to)) / 2;
        sum.across += length * level;
      }
    }
    return sum;
  });
  if (sums[0].length + sums[1].length === 0) return undefined;
  // A line is exact along itself. Only lines of one direction may meet a thin plate.
  const [x, y] = sums.map((own, d) =>
    own.length > 0 ? own.along / own.length : sums[1 - d].across / sums[1 - d].length,
  );
  return [x, y];
}
