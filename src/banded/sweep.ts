// The kernel of Thomas's algorithm. thomas.ts describes the table of factors.
import operandsShader from "../../shaders/banded/operands.wgsl?raw";
import forms from "../../shaders/banded/sweep.as.ts?forms";
import sweepShader from "../../shaders/banded/sweep.wgsl?raw";
import { defineKernel, type Scalars } from "../backend/kernel.js";

/** Small workgroups, so that a software adapter finds work for all its cores. */
export const LANES = 16;
/** The form's lines to an item, and to a strip along y. */
const [ITEM, STRIP] = [8, 256];

const SCALARS = {
  n: "i32",
  lines: "i32",
  step: "i32",
  pitch: "i32",
  start: "i32",
  end: "i32",
  filled: "i32",
  down: "i32",
  up: "i32",
  reach: "const",
  border: "const",
  bundle: "const",
  oneMatrix: "flag",
} as const;

/** On the points `start` to `end` of every line: y = L⁻¹ r if `down`, and then x = U⁻¹ y and sum += x if `up`. */
export const sweepKernel = defineKernel({
  name: "sweep",
  fields: { factors: "in", u: "inout", v: "inout?", sumU: "inout?", sumV: "inout?" },
  scalars: SCALARS,
  shader: operandsShader + sweepShader,
  lanes: LANES,
  threads: ({ lines, bundle }) => [Math.ceil(lines / (bundle * LANES)), 1],
  traffic: ({ lines, start, end, down, up, reach, border, oneMatrix }, { v, sumU }) => {
    const values = (v ? 2 : 1) * lines * (2 * down + (sumU ? 3 : 2) * up);
    const factors = (oneMatrix ? 1 : lines) * ((reach + border) * (down + up) + down);
    return (end - start) * (values + factors);
  },
  cpu({ factors, u, v, sumU, sumV }, plan) {
    for (let line = 0; line < plan.lines; line++) {
      sweepLine(factors, u, sumU, plan, line);
      if (v.length > 0) sweepLine(factors, v, sumV, plan, line);
    }
  },
  wasm: ({ n, lines, pitch, start, end, down, up, border }) =>
    down && up && start === 0 && end === n - border
      ? { form: forms.sweep, items: Math.ceil(lines / ITEM), scratch: STRIP + (pitch === 1 ? 0 : ITEM * n) }
      : undefined,
});

function sweepLine(
  factors: Float64Array,
  x: Float64Array,
  sum: Float64Array,
  plan: Scalars<typeof SCALARS>,
  line: number,
): void {
  const { n, step, pitch, start, end, down, up, reach, border, oneMatrix } = plan;
  const inner = n - border;
  const at = (i: number): number => line * pitch + i * step;
  // A record's entries count from its inverse pivot.
  const factor = (i: number, k: number): number =>
    factors[(2 * (reach + border) + 1) * (oneMatrix ? i : at(i)) + reach + k];
  const [columns, rows] = [reach + 1, reach + 1 + border];

  for (let i = start; down && i < end; i++) {
    let y = factor(i, 0) * x[at(i)];
    for (let k = 1; k <= reach && i - k >= 0; k++) y -= factor(i, -k) * x[at(i - k)];
    for (let k = 0; k < border; k++) x[at(inner + k)] -= factor(i, rows + k) * y;
    x[at(i)] = y;
  }
  if (down && end === inner && border > 0) {
    const [r0, r1] = [x[at(inner)], x[at(n - 1)]];
    for (let i = inner; i < n; i++) {
      x[at(i)] = factor(i, columns) * r0 + (border > 1 ? factor(i, columns + 1) * r1 : 0);
      if (sum.length > 0) sum[at(i)] += x[at(i)];
    }
  }
  for (let i = end - 1; up && i >= start; i--) {
    let y = x[at(i)];
    for (let k = 0; k < border; k++) y -= factor(i, columns + k) * x[at(inner + k)];
    for (let k = 1; k <= reach && i + k < inner; k++) y -= factor(i, k) * x[at(i + k)];
    x[at(i)] = y;
    if (sum.length > 0) sum[at(i)] += y;
  }
}
