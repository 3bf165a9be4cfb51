// The pressure within a body means nothing. Near the surface it is continued from the fluid, for sampling and plots.
import { SparseMap } from "../../kernels/sparse.js";
import { lagrangeWeights } from "../../math/lagrange.js";
import type { Faces } from "./faces.js";
import { DIRECTIONS } from "./shape.js";

/** Interpolation at a point of the surface reaches this many cells in. */
const LAYERS = 2;
const POINTS = 3;

type Weights = Map<number, number>;

/** Each cell of a layer takes the mean of the parabolas through the cells next to it along an axis. */
export function continuation(faces: Faces, sealed: Uint8Array): SparseMap {
  const { inside } = faces.cellCuts;
  const [nx] = faces.cells;
  const isFluid = (cell: number): boolean => inside[cell] < 0 && sealed[cell] === 0;
  const known = new Map<number, Weights>();
  const weightsOf = (cell: number): Weights | undefined => (isFluid(cell) ? new Map([[cell, 1]]) : known.get(cell));

  const continued = (cell: number): Weights => {
    const at = [cell % nx, Math.floor(cell / nx)];
    const lines: [Weights, number][][] = [];
    for (const axis of DIRECTIONS) {
      const along = faces.geometry.axes[axis];
      for (let side = -1; side <= 1; side += 2) {
        const [found, distances]: [Weights[], number[]] = [[], []];
        for (let k = 1; k <= POINTS; k++) {
          const weights = weightsOf(faces.cell(axis, at[axis] + k * side, at[1 - axis]));
          if (!weights) break;
          const gap = (along.width(at[axis] + (k - 1) * side) + along.width(at[axis] + k * side)) / 2;
          found.push(weights);
          distances.push((distances.at(-1) ?? 0) + gap);
        }
        if (found.length > 0) lines.push(lagrangeWeights(distances, 0).map((factor, k) => [found[k], factor]));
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
  const isUnknown = (cell: number): boolean => cell >= 0 && !isFluid(cell) && !known.has(cell);
  const neighboursOf = (cell: number): number[] => {
    const [i, j] = [cell % nx, Math.floor(cell / nx)];
    return [faces.cell(0, i - 1, j), faces.cell(0, i + 1, j), faces.cell(1, j - 1, i), faces.cell(1, j + 1, i)];
  };
  let layer: number[] = [];
  for (let cell = 0; cell < sealed.length; cell++)
    if (!isFluid(cell) && neighboursOf(cell).some(isFluid)) layer.push(cell);
  for (let depth = 0; depth < LAYERS; depth++) {
    for (const [k, weights] of layer.map(continued).entries()) {
      known.set(layer[k], weights);
      map.row(layer[k]);
      for (const [source, weight] of weights) map.add(source, weight);
    }
    layer = [...new Set(layer.flatMap(neighboursOf))].filter(isUnknown);
  }
  return map;
}
