// One scalar on one grid, in finite volumes: its rate of change is its source less the divergence of its fluxes.
import type { Field, Operation } from "../../backend/kernel.js";
import { runAll, type Workspace } from "../../backend/workspace.js";
import { isZero } from "../../case/expression/tree.js";
import { type Grid, type Layout, layoutOf, SIDES } from "../../grid/grid.js";
import { SparseMap } from "../../kernels/sparse.js";
import type { Faces } from "../bodies/faces.js";
import { DIRECTIONS, type Direction } from "../bodies/shape.js";
import { isOpen, type SideCondition, type Sides } from "../sides/conditions.js";
import { Entries, type Entry } from "./entries.js";
import { GivenValues } from "./given.js";
import { type CellScalars, Cells, cellScalarsOf } from "./kernels/cells.js";
import { limitedKernel, linearKernel } from "./kernels/fluxes.js";
import { listedKernel, packList, SURFACE } from "./kernels/listed.js";
import { KEEP, stageKernel } from "./kernels/stage.js";
import type { Scalar } from "./scalar.js";
import { Solids } from "./solids.js";
import { FaceWeights } from "./weights.js";

/** What the flow lends its scalars. */
export interface Carrier {
  readonly grid: Grid;
  readonly order: 2 | 4;
  readonly sides: Sides;
  /** The levels below the finest grid. */
  readonly depth: number;
  readonly velocity: readonly Field[];
  /** Working room on the points of the velocity, and on the cells. */
  readonly fluxes: readonly Field[];
  readonly room: Field;
  readonly faces: Faces | undefined;
}

/** The terms in a pass's N, and the fields of its stage (kernels/stage.ts). */
export interface PassOptions {
  readonly terms: "all" | "advection" | "diffusion";
  /** Set for the advection of a classical run on this grid. */
  readonly plain?: boolean;
  readonly source?: Field;
  readonly result: Field;
  readonly previous?: Field;
  readonly OWN?: boolean;
  readonly RECALL?: boolean;
  readonly KEEPS?: number;
}

/** result = own × result + gamma N + zeta × previous. By the end of the step, N will have acted for the time `share`. */
export type Pass = (gamma: number, zeta: number, share: number, own?: number) => void;

/** Whether a scalar's flux is limited, so that it keeps within its bounds. */
export const isLimited = ({ diffusivity }: Scalar, order: 2 | 4): boolean => diffusivity === 0 && order === 2;

/** Whether fluid may enter through a side that an axis crosses. */
function mayEnter(side: SideCondition, axis: Direction): boolean {
  return isOpen(side) || (side.type === "velocity" && !isZero(side.values[axis === 0 ? "u" : "v"].expression));
}

export class Balance {
  readonly layout: Layout;
  readonly values: Field;
  readonly weights: readonly FaceWeights[];
  readonly entries: readonly Entry[];
  readonly given: GivenValues;
  readonly solids: Solids | undefined;
  /** The present flux of each entry, and then their integrals in time. */
  readonly passed: Field;
  readonly table: Field;
  readonly cells: CellScalars;
  private readonly matched: Field | undefined;
  private readonly listed: { list: Field; count: number; terms: number } | undefined;
  private readonly surfaces = new SparseMap();
  private readonly filling: Operation[];

  constructor(
    readonly space: Workspace,
    readonly scalar: Scalar,
    readonly carrier: Carrier,
  ) {
    const { grid, order, depth, faces } = carrier;
    this.layout = layoutOf(grid, "cells", "cells");
    this.cells = cellScalarsOf(grid);
    this.values = space.field(this.layout.shape);
    this.weights = DIRECTIONS.map((axis) => {
      const ends = [0, 1].map((end) => scalar.boundary.get(SIDES[2 * axis + end]));
      const entrances = [0, 1].map((end) => mayEnter(carrier.sides[SIDES[2 * axis + end]], axis));
      return new FaceWeights(axis === 0 ? grid.x : grid.y, scalar.diffusivity, ends, order, entrances);
    });
    this.table = this.tableOf((weights, stride) => weights.table(stride));
    if (order === 2 && depth > 0)
      this.matched = this.tableOf((weights, stride) => weights.table(stride, 1 - 4 ** -depth));

    this.solids = faces && new Solids(faces, scalar);
    const { list: entries, points, givenAt } = new Entries(scalar, grid, this.layout, this.weights, this.solids);
    this.entries = entries;
    this.given = new GivenValues(space, points);
    this.passed = space.field([Math.max(1, 2 * entries.length), 1]);
    const packed = packList(entries);
    if (entries.length > 0) this.listed = { ...packed, list: space.table(packed.list) };
    addGains(this.surfaces, entries, (entry, k) => (entry.axis === SURFACE ? [k, 1] : undefined));
    const maps = this.solids?.filling((link) => givenAt.get(link) ?? 0);
    this.filling = [
      ...(maps?.fromGiven.bind(space, { x: this.given.values, y: this.values }) ?? []),
      ...(maps?.fromCells.bind(space, { y: this.values }) ?? []),
    ];
  }

  /** A table for the kernels, from its part for each axis. */
  tableOf(part: (weights: FaceWeights, stride: number) => Float64Array): Field {
    const [x, y] = this.weights.map((weights) => part(weights, new Cells(this.cells).stride));
    const table = new Float64Array(x.length + y.length);
    table.set(x);
    table.set(y, x.length);
    return this.space.table(table);
  }

  /** Brings the given values to a time, and with them the cells that the bodies take. */
  impose(time: number): void {
    this.given.set(time);
    runAll(this.filling);
  }

  bind({
    terms,
    plain,
    source,
    result,
    previous,
    OWN = false,
    RECALL = false,
    KEEPS = KEEP.NOTHING,
  }: PassOptions): Pass {
    const { space, scalar, carrier, table, cells, values: c, passed, listed } = this;
    const [fluxX, fluxY] = carrier.fluxes;
    const [u, v] = terms === "diffusion" ? [] : carrier.velocity;
    const CONDUCTS = terms !== "advection";
    const matched = u && !plain ? this.matched : undefined;
    const REACH = matched ? 2 : carrier.order === 2 ? 1 : u ? 3 : 2;
    const limited = isLimited(scalar, carrier.order)
      ? space.bind(limitedKernel, { table, c, u, v, fluxX, fluxY }, { ...cells, span: 0 })
      : undefined;
    const linear = { ...cells, weight: 1, REACH, CONDUCTS: CONDUCTS && scalar.diffusivity > 0, ADD: false };
    const regular = limited ?? space.bind(linearKernel, { table: matched ?? table, c, u, v, fluxX, fluxY }, linear);
    const irregular =
      listed &&
      space.bind(
        listedKernel,
        { list: listed.list, given: this.given.values, c, u, v, fluxX, fluxY, passed },
        { count: listed.count, terms: listed.terms, share: 0, CONDUCTS },
      );
    const stage = space.bind(
      stageKernel,
      { table, fluxX, fluxY, source, previous, result },
      { ...cells, own: 1, gamma: 1, zeta: 0, OWN, RECALL, KEEPS },
    );
    const [toResult, toPrevious] = [result, KEEPS === KEEP.RATE ? previous : undefined].map((y) =>
      y && CONDUCTS ? this.surfaces.bind(space, { x: passed, y }, true) : [],
    );
    const operations = [regular, ...(irregular ? [irregular] : []), stage, ...toResult, ...toPrevious];
    return (gamma, zeta, share, own = 1) => {
      if (limited) limited.scalars.span = gamma / own;
      if (irregular) irregular.scalars.share = share;
      stage.scalars.own = own;
      stage.scalars.gamma = gamma;
      stage.scalars.zeta = zeta;
      for (const { scalars } of toResult) scalars.scale = gamma;
      runAll(operations);
    };
  }
}

/** Makes a map give each cell what it gains by the entries' fluxes, for those that `fluxOf` tells as a multiple of a source. */
export function addGains(
  map: SparseMap,
  entries: readonly Entry[],
  fluxOf: (entry: Entry, k: number) => readonly [source: number, weight: number] | undefined,
): SparseMap {
  const rows = new Map<number, [number, number][]>();
  for (const [k, entry] of entries.entries()) {
    const flux = fluxOf(entry, k);
    if (!flux) continue;
    for (const [cell, rate] of entry.gains) rows.set(cell, [...(rows.get(cell) ?? []), [flux[0], flux[1] * rate]]);
  }
  for (const [cell, terms] of rows) {
    map.row(cell);
    for (const [source, weight] of terms) map.add(source, weight);
  }
  return map;
}
