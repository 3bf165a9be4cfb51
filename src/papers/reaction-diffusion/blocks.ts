import type { Field } from "../../backend/kernel.js";
import { runAll, type Workspace } from "../../backend/workspace.js";
import { InputError } from "../../errors.js";
import type { Axis } from "../../grid/axis.js";
import { axesOf, type Grid } from "../../grid/grid.js";
import { type LineMap, PlaneMap } from "../../kernels/line-map.js";
import type { Scaled } from "../semilinear/operators/stencil.js";

/** Where the blocks of a line start, and where the last ends. Points left over are shared out among the blocks. */
function boundsOf({ cells, periodic }: Axis, size: number): number[] {
  const [first, inner] = periodic ? [0, cells] : [1, cells - 1];
  const count = Math.floor(inner / size);
  if (count === 0) {
    const cure = `Use ${size + first} cells or more, or a smaller depth`;
    throw new InputError(
      `unknowns.depth: at this depth Y is a mean of ${size} points, and a line has ${inner}. ${cure}.`,
    );
  }
  return Array.from({ length: count + 1 }, (_, k) => first + Math.floor((k * inner) / count));
}

function mapsOf(axis: Axis, bounds: readonly number[]): Record<"mean" | "spread", LineMap> {
  const points = axis.periodic ? axis.cells : axis.cells + 1;
  const spread = Array.from({ length: points }, () => ({ first: 0, weights: [0] }));
  const means = bounds.slice(1).map((end, k) => {
    spread.fill({ first: k, weights: [1] }, bounds[k], end);
    return { first: bounds[k], weights: Array<number>(end - bounds[k]).fill(1 / (end - bounds[k])) };
  });
  return {
    mean: { rows: means, columns: points, periodic: false },
    spread: { rows: spread, columns: means.length, periodic: false },
  };
}

/**
 * Π, the orthogonal projection on the Y of Chen and Temam's wavelet-like unknowns (2.2): the mean over blocks of 2^depth
 * inner points along each axis. Their schemes treat all the levels of Z alike, so I − Π is all that they need of Z.
 */
export class Blocks {
  /** A lower bound on −Δ among the fields whose block means are 0, from the slowest wave in one insulated block. */
  readonly slowestDetail: number;
  private readonly mean: PlaneMap;
  private readonly spread: PlaneMap;
  private readonly means: Field;
  private readonly scratch: Field;

  constructor(space: Workspace, grid: Grid, depth: number) {
    const bounds = { x: boundsOf(grid.x, 2 ** depth), y: boundsOf(grid.y, grid.dimensions === 2 ? 2 ** depth : 1) };
    const [x, y] = [mapsOf(grid.x, bounds.x), mapsOf(grid.y, bounds.y)];
    this.mean = new PlaneMap(space, { x: x.mean, y: y.mean });
    this.spread = new PlaneMap(space, { x: x.spread, y: y.spread });
    this.means = space.field([x.mean.rows.length, y.mean.rows.length]);
    this.scratch = space.field([Math.max(this.mean.scratchLength, this.spread.scratchLength), 1]);
    const slowest = axesOf(grid).map((name) => {
      const widest = { x, y }[name].mean.rows.reduce((most, { weights }) => Math.max(most, weights.length), 0);
      return ((2 * Math.sin(Math.PI / (2 * widest))) / grid[name].spacing) ** 2;
    });
    this.slowestDetail = Math.min(...slowest);
  }

  /** result = scale Π x, or result += scale Π x. On the walls Π x is 0. */
  project(x: Field, result: Field, add = false): Scaled {
    const { means, scratch } = this;
    const operations = [
      ...this.mean.bind([x], [scratch], [means]),
      ...this.spread.bind([means], [scratch], [result], add ? 1 : undefined),
    ];
    const last = operations[operations.length - 1];
    return (scale) => {
      last.scalars.scale = scale;
      runAll(operations);
    };
  }
}
