import forms from "../../../../shaders/flow/scalars/stage.as.ts?forms";
import stageShader from "../../../../shaders/flow/scalars/stage.wgsl?raw";
import summaryForms from "../../../../shaders/flow/scalars/summary.as.ts?forms";
import summaryShader from "../../../../shaders/flow/scalars/summary.wgsl?raw";
import { defineKernel } from "../../../backend/kernel.js";
import { magnitude, reductionShader, reductionThreads } from "../../../kernels/reduce.js";
import { foldTerms } from "../../fold.js";
import { CELL_SCALARS, Cells, COLUMN, cellsShader } from "./cells.js";

/** What a stage leaves in `previous`. The shader and the form have the same numbers. */
export const KEEP = { NOTHING: 0, RATE: 1, START: 2 } as const;

/** With N = source − ∇ · flux: result = gamma N, plus own × result if OWN, plus zeta × previous if RECALL. */
export const stageKernel = defineKernel({
  name: "scalar-stage",
  fields: { table: "in", fluxX: "in", fluxY: "in", source: "in?", previous: "inout?", result: "inout" },
  scalars: { ...CELL_SCALARS, own: "f32", gamma: "f32", zeta: "f32", OWN: "flag", RECALL: "flag", KEEPS: "const" },
  shader: cellsShader + stageShader,
  threads: ({ nx, ny }) => [nx, ny],
  traffic: ({ nx, ny, OWN, RECALL, KEEPS }, { source }) =>
    nx * ny * (3 + [OWN, RECALL, KEEPS, source].filter(Boolean).length),
  cpu({ table, fluxX, fluxY, source, previous, result }, scalars) {
    const { nx, ny, own, gamma, zeta, OWN, RECALL, KEEPS } = scalars;
    const cells = new Cells(scalars);
    const loss = (flux: Float64Array, axis: number, a: number, row: number): number =>
      (flux[cells.face(axis, a + 1, row)] - flux[cells.face(axis, a, row)]) *
      table[cells.entry(axis, COLUMN.PER_WIDTH, a)];
    for (let j = 0, k = 0; j < ny; j++) {
      for (let i = 0; i < nx; i++, k++) {
        const rate = (source.length > 0 ? source[k] : 0) - (loss(fluxX, 0, i, j) + loss(fluxY, 1, j, i));
        const old = OWN ? result[k] : 0;
        result[k] = own * old + (gamma * rate + (RECALL ? zeta * previous[k] : 0));
        if (KEEPS !== KEEP.NOTHING) previous[k] = KEEPS === KEEP.RATE ? rate : old;
      }
    }
  },
  wasm: ({ ny }) => ({ form: forms.stage, items: ny }),
});

/** The least of three steps in a row if they go up and down in turn, and else 0. */
function zigzag(a: number, b: number, c: number, d: number): number {
  return Math.max(0, Math.min(b - a, b - c, d - c), Math.min(a - b, c - b, c - d));
}

/** The integrals of c and of its zigzags along both axes; and how far c lies above its first value at most, and below. */
export const summaryKernel = defineKernel({
  name: "scalar-summary",
  fields: { table: "in", c: "in", partials: "out" },
  scalars: CELL_SCALARS,
  shader: reductionShader(cellsShader + summaryShader),
  threads: reductionThreads,
  cpu({ table, c, partials }, scalars) {
    const { nx, ny } = scalars;
    const cells = new Cells(scalars);
    foldTerms(partials, scalars, (i, j) => {
      const k = j * nx + i;
      const area = 1 / (table[cells.entry(0, COLUMN.PER_WIDTH, i)] * table[cells.entry(1, COLUMN.PER_WIDTH, j)]);
      const along = (by: number): number => zigzag(c[k], c[k + by], c[k + 2 * by], c[k + 3 * by]);
      const rough = (i + 3 < nx ? along(1) : 0) + (j + 3 < ny ? along(nx) : 0);
      const size = magnitude(c[k] - c[0]);
      return c[k] < c[0] ? [area * c[k], area * rough, 0, size] : [area * c[k], area * rough, size, 0];
    });
  },
  wasm: (grid) => ({ form: summaryForms.summary, items: reductionThreads(grid)[1] }),
});
