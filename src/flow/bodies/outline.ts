// The outlines of a case's bodies, for drawing.
import { contours } from "d3-contour";
import { constantsOf, gridOf } from "../../case/resolved.js";
import type { Case } from "../../case/schema/index.js";
import type { Grid } from "../../grid/grid.js";
import { type Body, readBodies } from "./body.js";
import { countBelow, DIRECTIONS, lengthOf, type Point, type Shape } from "./shape.js";

/** Samples of a formula to a cell of the grid; and the fewest and the most along a side of its bounds. */
const PER_CELL = 2;
const FEWEST = 32;
const MOST = 512;

export interface Outline {
  readonly name: string;
  /**
   * Closed rings of [x, y], to be filled by the even-odd rule and clipped to the box. A body that crosses a periodic
   * edge has an outline for each of its parts.
   */
  readonly rings: readonly (readonly Point[])[];
}

/** The contour, on a lattice over the shape, of the distance to its surface along x or y. */
function trace(shape: Shape, grid: Grid): Point[][] {
  const lattice = [grid.x, grid.y].map(({ spacing }, d) => {
    const length = lengthOf(shape.bounds[d]);
    const count = Math.min(MOST, Math.max(FEWEST, Math.ceil((PER_CELL * length) / spacing)));
    const step = length / count;
    return { step, points: Array.from({ length: count + 2 }, (_, k) => shape.bounds[d][0] + (k - 0.5) * step) };
  });
  const [nx, ny] = lattice.map(({ points }) => points.length);
  const depth = new Array<number>(nx * ny).fill(-1);
  for (const along of DIRECTIONS) {
    const { points, step } = lattice[along];
    for (const [m, level] of lattice[1 - along].points.entries()) {
      for (const stretch of shape.stretches(along, level)) {
        const middle = (stretch[0] + stretch[1]) / 2;
        // A plate is drawn thick enough to hold a sample.
        const reach = Math.max(lengthOf(stretch), step) / 2;
        for (let i = countBelow(points, middle - reach - step); points[i] < middle + reach + step; i++) {
          const k = along === 0 ? m * nx + i : i * nx + m;
          const here = Math.min(1, (reach - Math.abs(points[i] - middle)) / step);
          depth[k] = here > 0 && depth[k] > 0 ? Math.min(here, depth[k]) : Math.max(here, depth[k]);
        }
      }
    }
  }
  const at = (d: number, index: number): number => lattice[d].points[0] + (index - 0.5) * lattice[d].step;
  const { coordinates } = contours().size([nx, ny]).contour(depth, 0);
  return coordinates.flat().map((ring) => ring.map(([i, j]): Point => [at(0, i), at(1, j)]));
}

/** The outlines of a case's bodies; none if it has none. */
export function outlinesOf(input: Case): Outline[] {
  if (!input.bodies) return [];
  const constants = constantsOf(input);
  const grid = gridOf(input, 2, constants);
  return readBodies(input, grid, constants).flatMap(({ name, shape, shifts }) => {
    const rings = shape.corners ? [[...shape.corners, shape.corners[0]]] : shifts.length > 0 ? trace(shape, grid) : [];
    return shifts.map(([dx, dy]) => ({
      name,
      rings: rings.map((ring) => ring.map(([x, y]): Point => [x + dx, y + dy])),
    }));
  });
}

/** Those of some places that lie in no body of a case. */
export function inFluid<T extends { x: number; y: number }>(input: Case, places: readonly T[]): T[] {
  if (!input.bodies) return [...places];
  const constants = constantsOf(input);
  const bodies = readBodies(input, gridOf(input, 2, constants), constants);
  const covers = ({ shape, shifts }: Body, { x, y }: T): boolean =>
    shifts.some(([dx, dy]) => shape.stretches(0, y - dy).some(([from, to]) => from <= x - dx && x - dx <= to));
  return places.filter((place) => !bodies.some((body) => covers(body, place)));
}
