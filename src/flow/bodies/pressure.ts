// The pressure within a body means nothing. Near the surface it is continued from the fluid, for sampling and plots.
import { SparseMap } from "../../kernels/sparse.js";
import type { Faces } from "./faces.js";
import { DIRECTIONS } from "./shape.js";

/** Interpolation at a point of the surface reaches this many cells in. */
const LAYERS = 2;

type Weights = Map<number, number>;

/** Each cell of a layer takes the mean of the straight lines through the two cells next to it along an axis. */
export function continuation(faces: Faces, sealed: Uint8Array): SparseMap {
  const { inside } = faces.cellCuts;
  const [nx] = faces.cells;
  const isFluid = (cell: number): boolean => inside[cell] < 0 && !sealed[cell];
  const known = new Map<number, Weights>();
  const weightsOf = (cell: number): Weights | undefined => (isFluid(cell) ? new Map([[cell, 1]]) : known.get(cell));

  const continued = (cell: number): Weights => {
    const at = [cell % nx, Math.floor(cell / nx)];
    const lines: [Weights, number][][] = [];
    for (const axis of DIRECTIONS) {
      const along = faces.geometry.axes[axis];
      for (let side = -1; side <= 1; side += 2) {
        const near = weightsOf(faces.cell(axis, at[axis] + side, at[1 - axis]));
        if (!near) continue;
        const far = weightsOf(faces.cell(axis, at[axis] + 2 * side, at[1 - axis]));
        const [own, first, second] = [0, 1, 2].map((k) => along.width(at[axis] + k * side));
        const reach = far ? (own + first) / (first + second) : 0;
        lines.push([
          [near, 1 + reach],
          [far ?? new Map(), -reach],
        ]);
      }
    }
    const sum: Weights = new Map();
    for (const [weights, factor] of lines.flat()) {
      for (const [source, weight] of weights)
        sum.set(source, (sum.get(source) ?? 0) + (factor * weight) / lines.length);
    }
    return sum;
  };

  const map = new SparseMap();
  for (let layer = 0; layer < LAYERS; layer++) {
    const found: [number, Weights][] = [];
    for (let cell = 0; cell < sealed.length; cell++) {
      const weights = isFluid(cell) || known.has(cell) ? undefined : continued(cell);
      if (weights?.size) found.push([cell, weights]);
    }
    for (const [cell, weights] of found) {
      known.set(cell, weights);
      map.row(cell);
      for (const [source, weight] of weights) map.add(source, weight);
    }
  }
  return map;
}
