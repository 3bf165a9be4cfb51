// Where the kernels of a scalar find things. shaders/flow/scalars/cells.wgsl and cells.as.ts are its twins.
import type { Scalars } from "../../../backend/kernel.js";
import type { Grid } from "../../../grid/grid.js";

export { default as cellsShader } from "../../../../shaders/flow/scalars/cells.wgsl?raw";

/** A face's weights go with the three cells below it and the three above. */
export const TAPS = 6;

/** A table has these columns for x and then for y. The first three are TAPS wide and go by face, the rest by cell. */
export const COLUMN = {
  /** u c = u MEAN + |u| BIAS. */
  MEAN: 0,
  BIAS: 6,
  CONDUCTED: 12,
  PER_WIDTH: 18,
  /** Times the difference of a cell's two neighbours, the change from its centre to a face. */
  TO_FACE: 19,
  COUNT: 20,
} as const;

/** The cells, and for each axis 1 if it has sides. */
export const CELL_SCALARS = { nx: "i32", ny: "i32", wallsX: "i32", wallsY: "i32" } as const;
export type CellScalars = Scalars<typeof CELL_SCALARS>;

export function cellScalarsOf({ x, y }: Grid): CellScalars {
  return { nx: x.cells, ny: y.cells, wallsX: Number(!x.periodic), wallsY: Number(!y.periodic) };
}

/** A place is `a` along an axis, in a `row` of cells across it. Fluxes lie on the points of the velocity. */
export class Cells {
  readonly counts: readonly number[];
  readonly walls: readonly number[];
  /** The length of a table's columns. */
  readonly stride: number;

  constructor({ nx, ny, wallsX, wallsY }: CellScalars) {
    this.counts = [nx, ny];
    this.walls = [wallsX, wallsY];
    this.stride = Math.max(nx, ny) + 1;
  }

  /** Beyond a periodic edge it wraps, and beyond a side it is the last cell. */
  within(axis: number, a: number): number {
    const count = this.counts[axis];
    return this.walls[axis] ? Math.max(0, Math.min(a, count - 1)) : (a + 2 * count) % count;
  }

  cell(axis: number, a: number, row: number): number {
    const along = this.within(axis, a);
    const across = this.within(1 - axis, row);
    return axis === 0 ? across * this.counts[0] + along : along * this.counts[0] + across;
  }

  face(axis: number, a: number, row: number): number {
    const { counts, walls } = this;
    const node = walls[axis] ? a : a % counts[axis];
    const centre = this.within(1 - axis, row) + walls[1 - axis];
    return axis === 0 ? centre * (counts[0] + walls[0]) + node : node * (counts[0] + 2 * walls[0]) + centre;
  }

  entry(axis: number, column: number, a: number): number {
    return (axis * COLUMN.COUNT + column) * this.stride + a;
  }

  eachFace(axis: number, visit: (a: number, row: number) => void): void {
    for (let row = 0; row < this.counts[1 - axis]; row++) {
      for (let a = 0; a < this.counts[axis] + this.walls[axis]; a++) visit(a, row);
    }
  }
}
