import momentumShader from "../../../shaders/navier-stokes/momentum.wgsl?raw";
import staggeredShader from "../../../shaders/navier-stokes/staggered.wgsl?raw";
import { type Arrays, defineKernel, type Scalars, type Shape } from "../../backend/kernel.js";
import { TENDENCY_SCALARS } from "../flow/stepper.js";
import { METRIC, RECORD, STAGGERED_SCALARS } from "./metrics.js";

const { PER_NODE, NODE_LOWER, NODE_UPPER, LOW_SHARE, PER_CELL, CENTRE_LOWER, CENTRE_UPPER, FOLLOWS } = METRIC;

const SCALARS = { ...STAGGERED_SCALARS, ...TENDENCY_SCALARS, AXIS: "const" } as const;
const FIELDS = {
  metrics: "in",
  w: "in",
  other: "in",
  p: "in",
  source: "in?",
  previous: "inout",
  delta: "out",
} as const;

function shapeOf({ nx, ny, PERIODIC_X, PERIODIC_Y, AXIS }: Scalars<typeof SCALARS>): Shape {
  return [nx + (PERIODIC_X ? 0 : 1 + AXIS), ny + (PERIODIC_Y ? 0 : 2 - AXIS)];
}

/**
 * delta = now N + before N′ + linear (ν Δw − ∂p) for the component w along AXIS, with N = source − (u · ∇) w; 0 where
 * w is given.
 *
 * A face of w's control volume carries the plain mean of its two neighbours, at the velocity that balances the volume's
 * mass. That conserves energy on any grid (Verstappen and Veldman, J. Comput. Phys. 187 (2003) 343). If MATCHED, the
 * mean is lessened by matching / 12 times the sum of their second differences, except next to a wall. On an open side
 * the volume is half a cell, with ν ∂w/∂n = p n beyond it, and flow that comes back in brings no energy with it.
 */
export const momentumKernel = defineKernel({
  name: "momentum",
  fields: FIELDS,
  scalars: SCALARS,
  shader: staggeredShader + momentumShader,
  threads: shapeOf,
  traffic: ({ RECALL, KEEP }, { w, source }) => w.length * (4 + Number(RECALL) + Number(KEEP) + (source ? 1 : 0)),
  cpu(fields, scalars) {
    const rows = shapeOf(scalars)[1];
    for (let j = 0; j < rows; j++) momentumRow(fields, scalars, j);
  },
});

/** One row of the field. Its points are node a along AXIS and centre b along the other axis. */
function momentumRow(fields: Arrays<typeof FIELDS>, scalars: Scalars<typeof SCALARS>, j: number): void {
  const { metrics, w, other, p, source, previous, delta } = fields;
  const { nx, ny, now, before, linear, viscosity } = scalars;
  const alongX = scalars.AXIS === 0;
  const wallsX = scalars.PERIODIC_X ? 0 : 1;
  const wallsY = scalars.PERIODIC_Y ? 0 : 1;
  const wallsA = alongX ? wallsX : wallsY;
  const wallsB = alongX ? wallsY : wallsX;
  const cellsA = alongX ? nx : ny;
  const nodes = cellsA + wallsA;
  const centres = (alongX ? ny : nx) + 2 * wallsB;
  const width = alongX ? nodes : centres;
  // Strides along AXIS (A) and across it (B), in w, in the other component and in p.
  const wA = alongX ? 1 : width;
  const wB = alongX ? width : 1;
  const otherA = alongX ? 1 : nx + wallsX;
  const otherB = alongX ? nx + 2 * wallsX : 1;
  const pA = alongX ? 1 : nx;
  const pB = alongX ? nx : 1;
  const recordsA = alongX ? 0 : RECORD * (nx + 2);
  const recordsB = alongX ? RECORD * (nx + 2) : 0;
  const matching = scalars.matching / 12;
  const matched = scalars.MATCHED === true;
  const recall = scalars.RECALL === true;
  const keep = scalars.KEEP === true;
  const sourced = source.length > 0;

  for (let i = 0, k = j * width; i < width; i++, k++) {
    const a = alongX ? i : j;
    const b = alongX ? j : i;
    const node = recordsA + RECORD * a;
    const centre = recordsB + RECORD * b;
    const perNode = metrics[node + PER_NODE];
    const perCell = metrics[centre + PER_CELL];
    if (perNode === 0 || perCell === 0) {
      delta[k] = 0;
      if (keep) previous[k] = 0;
      continue;
    }
    const row = b - wallsB;
    const here = w[k];
    const isFirst = a === 0;
    const isLast = a === nodes - 1;
    const behind = (isFirst ? (wallsA > 0 ? here : w[k + (nodes - 1) * wA]) : w[k - wA]) - here;
    const ahead = (isLast ? (wallsA > 0 ? here : w[k - a * wA]) : w[k + wA]) - here;
    const below = w[b > 0 ? k - wB : k + (centres - 1) * wB] - here;
    const above = w[b < centres - 1 ? k + wB : k - b * wB] - here;

    const high = (a + wallsA) * otherA + row * otherB;
    const low = a + wallsA > 0 ? high - otherA : high + (nodes - 1) * otherA;
    const up = b < centres - 1 ? otherB : (1 - centres) * otherB;
    const share = metrics[node + LOW_SHARE];
    const fromBelow = share * other[low] + (1 - share) * other[high];
    const toAbove = share * other[low + up] + (1 - share) * other[high + up];

    let carriedBehind = 0.5 * behind;
    let carriedAhead = 0.5 * ahead;
    let carriedBelow = 0.5 * below;
    let carriedAbove = 0.5 * above;
    if (matched) {
      if (wallsA === 0 || (a >= 2 && !isLast)) {
        carriedBehind -= matching * (w[k + (a >= 2 ? -2 : nodes - 2) * wA] - here - behind + ahead);
      }
      if (wallsA === 0 || (a < nodes - 2 && !isFirst)) {
        carriedAhead -= matching * (w[k + (a < nodes - 2 ? 2 : 2 - nodes) * wA] - here - ahead + behind);
      }
      if (wallsB === 0 || (b >= 3 && b <= centres - 3)) {
        carriedBelow -= matching * (w[k + (b >= 2 ? -2 : centres - 2) * wB] - here - below + above);
      }
      if (wallsB === 0 || (b >= 2 && b <= centres - 4)) {
        carriedAbove -= matching * (w[k + (b < centres - 2 ? 2 : 2 - centres) * wB] - here - above + below);
      }
    }
    if (wallsA > 0 && isFirst && here > 0) carriedBehind = -0.5 * here;
    if (wallsA > 0 && isLast && here < 0) carriedAhead = -0.5 * here;
    if (wallsB > 0 && b === 1) {
      carriedBelow = below - (fromBelow > 0 ? 0.5 * here * metrics[centre - RECORD + FOLLOWS] : 0);
    }
    if (wallsB > 0 && b === centres - 2) {
      carriedAbove = above - (toAbove < 0 ? 0.5 * here * metrics[centre + RECORD + FOLLOWS] : 0);
    }

    const advection =
      perNode * ((here + 0.5 * ahead) * carriedAhead - (here + 0.5 * behind) * carriedBehind) +
      perCell * (toAbove * carriedAbove - fromBelow * carriedBelow);
    const terms = sourced ? source[k] - advection : -advection;
    const laplacian =
      metrics[node + NODE_LOWER] * behind +
      metrics[node + NODE_UPPER] * ahead +
      metrics[centre + CENTRE_LOWER] * below +
      metrics[centre + CENTRE_UPPER] * above;
    const cell = a * pA + row * pB;
    const pAhead = a < cellsA ? p[cell] : 0;
    const pBehind = isFirst ? (wallsA > 0 ? 0 : p[cell + (cellsA - 1) * pA]) : p[cell - pA];
    const change = now * terms + linear * (viscosity * laplacian - perNode * (pAhead - pBehind));
    delta[k] = recall ? change + before * previous[k] : change;
    if (keep) previous[k] = terms;
  }
}
