// Where no side is open, what flows in must flow out, or the pressure has no solution.

import { evaluate } from "../../case/expression/tree.js";
import { InputError } from "../../errors.js";
import { type Grid, normalOf, SIDES } from "../../grid/grid.js";
import type { Boundary } from "./boundary.js";
import { isOpen, type Sides } from "./conditions.js";
import { GIVEN } from "./kernel.js";

/** A net flux under this share of all that crosses the sides is taken for rounding in the case's numbers. */
const NEGLIGIBLE = 2e-4;
/** A speed this small is the rounding of an expression that means 0. */
const ROUNDING = 1e-12;
/** Shares of the flux that the grid may miss before the user is told, and before the case is refused. */
const [NOTED_SHARE, REFUSED_SHARE] = [0.02, 0.2];
/** Points on a side at which the flux is summed, in ever finer tries. */
const QUADRATURES = [256, 4096, 65536];

export function isClosed(sides: Sides): boolean {
  return SIDES.every((side) => !isOpen(sides[side]));
}

function fluxes(grid: Grid, sides: Sides, time: number, points: number): { net: number; gross: number } {
  let [net, gross] = [0, 0];
  for (const [k, side] of SIDES.entries()) {
    if (sides[side].type !== "velocity") continue;
    const upright = normalOf(side) === "x";
    const { expression } = sides[side].values[upright ? "u" : "v"];
    const level = grid[normalOf(side)].extent[k % 2];
    const { extent, length } = upright ? grid.y : grid.x;
    for (let m = 0; m < points; m++) {
      const at = extent[0] + ((m + 0.5) / points) * length;
      const flux = (evaluate(expression, upright ? level : at, upright ? at : level, time) * length) / points;
      net += k % 2 === 0 ? flux : -flux;
      gross += Math.abs(flux);
    }
  }
  return { net, gross };
}

/** Refuses boundary values whose net flux is real, and not an error of the grid. */
export function checkFlux(grid: Grid, sides: Sides, time: number): void {
  let found = { net: 0, gross: 0 };
  for (const points of QUADRATURES) {
    found = fluxes(grid, sides, time, points);
    if (!(Math.abs(found.net) > NEGLIGIBLE * found.gross + ROUNDING * (grid.x.length + grid.y.length))) return;
  }
  const [net, gross] = [Math.abs(found.net), found.gross].map((flux) => Number(flux.toPrecision(4)));
  throw new InputError(
    `boundary: at t = ${Number(time.toPrecision(6))} there is a net flux of ${net} ${found.net > 0 ? "into" : "out of"} ` +
      `the domain, of ${gross} through all sides. An incompressible flow allows none: ` +
      'balance the inflow and the outflow, or give a side type = "outflow".',
  );
}

/**
 * Removes the net flux that sampling leaves in the tables of boundary values of u and v. Each face gives up a share in
 * proportion to its own flux, so walls stay closed. Returns the share removed.
 */
export function balanceFlux(boundaries: readonly Boundary[], tables: readonly Float64Array[]): number {
  const eachFace = (visit: (table: Float64Array, at: number, inward: number, width: number) => void): void => {
    for (let side = 0; side < 4; side++) {
      const { edges, layout } = boundaries[side >> 1];
      const { weights } = side < 2 ? layout.y : layout.x;
      if (edges[side].mode !== GIVEN) continue;
      for (let k = 0; k < weights.length; k++)
        visit(tables[side >> 1], edges[side].offset + k, side % 2 ? -1 : 1, weights[k]);
    }
  };
  let [net, gross] = [0, 0];
  eachFace((table, at, inward, width) => {
    net += inward * table[at] * width;
    gross += Math.abs(table[at]) * width;
  });
  if (net === 0) return 0;
  eachFace((table, at, inward) => {
    table[at] -= (inward * Math.abs(table[at]) * net) / gross;
  });
  const { x, y } = boundaries[0].layout;
  return Math.abs(net) > ROUNDING * (x.axis.length + y.axis.length) ? Math.abs(net) / gross : 0;
}

/** Tells of a balancing that changed the flow, and refuses one that remade it. */
export function judgeBalance(share: number, notify: (message: string) => void): void {
  const cure = "Use more grid.cells across the openings.";
  if (share > REFUSED_SHARE) {
    const percent = `${Math.round(100 * share)}% of all that crosses the sides`;
    throw new InputError(`boundary: on this grid, inflow and outflow differ by ${percent}. ${cure} Or balance them.`);
  }
  if (share > NOTED_SHARE) {
    notify(`On this grid, inflow and outflow differ by over ${100 * NOTED_SHARE}%, and were evened out. ${cure}`);
  }
}
