// The fluxes of a scalar through the faces of its cells.

import limitedForms from "../../../../shaders/flow/scalars/limited.as.ts?forms";
import limitedShader from "../../../../shaders/flow/scalars/limited.wgsl?raw";
import linearForms from "../../../../shaders/flow/scalars/linear.as.ts?forms";
import linearShader from "../../../../shaders/flow/scalars/linear.wgsl?raw";
import { defineKernel } from "../../../backend/kernel.js";
import { CELL_SCALARS, Cells, COLUMN, cellsShader, TAPS } from "./cells.js";

/**
 * On each axis whose flux is bound, from REACH cells on either side of a face: flux = u c if the velocity is bound, plus
 * weight × CONDUCTED if CONDUCTS, plus the old flux if ADD.
 *
 * A REACH of 3 is order 4. It adds the upwind BIAS, and h² / 12 ∂u ∂c along the face, by which the mean of a product
 * differs from the product of the means. CONDUCTED never reaches past two cells.
 */
export const linearKernel = defineKernel({
  name: "scalar-flux",
  fields: { table: "in", c: "in", u: "in?", v: "in?", fluxX: "inout?", fluxY: "inout?" },
  scalars: { ...CELL_SCALARS, weight: "f32", REACH: "const", CONDUCTS: "flag", ADD: "flag" },
  shader: cellsShader + linearShader,
  threads: ({ nx, ny }) => [nx + 1, ny + 1],
  traffic: ({ ADD }, { c, u, fluxX, fluxY }) =>
    c.length + ((fluxX?.length ?? 0) + (fluxY?.length ?? 0)) * (1 + Number(ADD) + (u ? 1 : 0)),
  cpu({ table, c, u, v, fluxX, fluxY }, scalars) {
    const { weight, REACH, CONDUCTS, ADD } = scalars;
    const cells = new Cells(scalars);
    for (const [axis, flux] of [fluxX, fluxY].entries()) {
      if (flux.length === 0) continue;
      const w = axis === 0 ? u : v;
      const weighted = (column: number, reach: number, a: number, row: number): number => {
        let sum = 0;
        for (let m = -reach; m < reach; m++) {
          sum += table[cells.entry(axis, column + TAPS / 2 + m, a)] * c[cells.cell(axis, a + m, row)];
        }
        return sum;
      };
      const twice = (a: number, row: number): number => c[cells.cell(axis, a - 1, row)] + c[cells.cell(axis, a, row)];
      cells.eachFace(axis, (a, row) => {
        const k = cells.face(axis, a, row);
        let sum = w.length > 0 ? w[k] * weighted(COLUMN.MEAN, REACH, a, row) : 0;
        if (w.length > 0 && REACH === 3) {
          const toFace = table[cells.entry(1 - axis, COLUMN.TO_FACE, row)];
          const shear = w[cells.face(axis, a, row + 1)] - w[cells.face(axis, a, row - 1)];
          sum += Math.abs(w[k]) * weighted(COLUMN.BIAS, REACH, a, row);
          sum += ((toFace * toFace) / 6) * shear * (twice(a, row + 1) - twice(a, row - 1));
        }
        if (CONDUCTS) sum += weight * weighted(COLUMN.CONDUCTED, Math.min(REACH, 2), a, row);
        flux[k] = ADD ? sum + flux[k] : sum;
      });
    }
  },
  wasm: ({ nx, ny, REACH }) => ({
    form: linearForms.linear,
    items: ny + 1,
    scratch: 3 * (nx + 8),
    work: 5 * REACH * nx * ny,
  }),
});

/** The one of three numbers that is nearest to 0 if they have one sign, and else 0. */
function minmod(a: number, b: number, c: number): number {
  return Math.max(0, Math.min(a, b, c)) + Math.min(0, Math.max(a, b, c));
}

/**
 * flux = u c, with c on van Leer's monotonized central line through the upwind cell (J. Comput. Phys. 23 (1977) 276).
 * That line rises to a face by at most μ times the step to either neighbour. If the cell loses a share ν of its fluid in
 * the time `span`, μ = min(1, 1 / ν − 1) makes Euler's step a mean of neighbouring values, for any ν up to 1.
 */
export const limitedKernel = defineKernel({
  name: "scalar-limited",
  fields: { table: "in", c: "in", u: "in", v: "in", fluxX: "out", fluxY: "out" },
  scalars: { ...CELL_SCALARS, span: "f32" },
  shader: cellsShader + limitedShader,
  threads: ({ nx, ny }) => [nx + 1, ny + 1],
  cpu({ table, c, u, v, fluxX, fluxY }, scalars) {
    const cells = new Cells(scalars);
    const outflow = (axis: number, a: number, row: number): number => {
      const w = axis === 0 ? u : v;
      const leaving = Math.max(w[cells.face(axis, a + 1, row)], 0) - Math.min(w[cells.face(axis, a, row)], 0);
      return leaving * table[cells.entry(axis, COLUMN.PER_WIDTH, a)];
    };
    const rise = (axis: number, a: number, row: number): number => {
      const lost = scalars.span * (outflow(axis, a, row) + outflow(1 - axis, row, a));
      const most = Math.max(0, 1 / Math.max(lost, 0.5) - 1);
      const here = c[cells.cell(axis, a, row)];
      const below = here - c[cells.cell(axis, a - 1, row)];
      const above = c[cells.cell(axis, a + 1, row)] - here;
      return minmod(most * below, most * above, table[cells.entry(axis, COLUMN.TO_FACE, a)] * (below + above));
    };
    for (const [axis, flux] of [fluxX, fluxY].entries()) {
      cells.eachFace(axis, (a, row) => {
        const k = cells.face(axis, a, row);
        const speed = (axis === 0 ? u : v)[k];
        const upwind = cells.within(axis, speed > 0 ? a - 1 : a);
        flux[k] = speed * (c[cells.cell(axis, upwind, row)] + Math.sign(speed) * rise(axis, upwind, row));
      });
    }
  },
  wasm: ({ nx, ny }) => ({ form: limitedForms.limited, items: ny + 1, scratch: 7 * (nx + 4), work: 14 * nx * ny }),
});
