import momentumShader from "../../../shaders/flow/navier-stokes/momentum.wgsl?raw";
import staggeredShader from "../../../shaders/flow/navier-stokes/staggered.wgsl?raw";
import { type Arrays, defineKernel, type Scalars, type Shape } from "../../backend/kernel.js";
import { TENDENCY_SCALARS } from "../transport.js";
import { interiorRun } from "./interior.js";
import { METRIC, RECORD, STAGGERED_SCALARS } from "./metrics.js";

const { PER_NODE, NODE_LOWER, NODE_UPPER, LOW_SHARE, PER_CELL, CENTRE_LOWER, CENTRE_UPPER, FOLLOWS } = METRIC;

/** EVEN says that the cells of a row are equally wide, so that the CPU loop need not read the metrics at each. */
const SCALARS = { ...STAGGERED_SCALARS, ...TENDENCY_SCALARS, AXIS: "const", EVEN: "flag" } as const;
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
 * delta = gamma N + zeta N′ + span (ν Δw − ∂p) for the component w along AXIS, with N = source − (u · ∇) w; 0 where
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

/** How far the point `step` places from point i is, on a line that wraps unless it has walls. */
function offset(i: number, step: number, count: number, walls: number): number {
  const to = i + step;
  if (to >= 0 && to < count) return step;
  return walls > 0 ? 0 : step + (to < 0 ? count : -count);
}

/** One row of the field. Its points are node a along AXIS and centre b along the other axis. */
function momentumRow(fields: Arrays<typeof FIELDS>, scalars: Scalars<typeof SCALARS>, j: number): void {
  const { metrics, w, other, p, source, previous, delta } = fields;
  const { nx, ny, gamma, zeta, span, viscosity } = scalars;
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
  // Points at each end of the row whose stencils differ from the others'.
  const margin = matched ? 3 : 2;

  // A run of points shares its metrics and the offsets of its neighbours.
  for (let i = 0, end = 0; i < width; i = end) {
    end = scalars.EVEN && i >= margin && i < width - margin ? width - margin : i + 1;
    const a = alongX ? i : j;
    const b = alongX ? j : i;
    const node = recordsA + RECORD * a;
    const centre = recordsB + RECORD * b;
    const perNode = metrics[node + PER_NODE];
    const perCell = metrics[centre + PER_CELL];
    if (perNode === 0 || perCell === 0) {
      delta.fill(0, j * width + i, j * width + end);
      if (keep) previous.fill(0, j * width + i, j * width + end);
      continue;
    }
    const toBehind = offset(a, -1, nodes, wallsA) * wA;
    const toAhead = offset(a, 1, nodes, wallsA) * wA;
    const toBelow = offset(b, -1, centres, wallsB) * wB;
    const toAbove = offset(b, 1, centres, wallsB) * wB;
    const farBehind = offset(a, -2, nodes, wallsA) * wA;
    const farAhead = offset(a, 2, nodes, wallsA) * wA;
    const farBelow = offset(b, -2, centres, wallsB) * wB;
    const farAbove = offset(b, 2, centres, wallsB) * wB;
    const wideBehind = wallsA === 0 || (a >= 2 && a <= nodes - 2) ? matching : 0;
    const wideAhead = wallsA === 0 || (a >= 1 && a <= nodes - 3) ? matching : 0;
    const wideBelow = wallsB === 0 || (b >= 3 && b <= centres - 3) ? matching : 0;
    const wideAbove = wallsB === 0 || (b >= 2 && b <= centres - 4) ? matching : 0;
    const openBehind = wallsA > 0 && a === 0;
    const openAhead = wallsA > 0 && a === nodes - 1;
    const wallBelow = wallsB > 0 && b === 1;
    const wallAbove = wallsB > 0 && b === centres - 2;
    const atSide = openBehind || openAhead || wallBelow || wallAbove;
    const share = metrics[node + LOW_SHARE];
    const spreadBehind = viscosity * metrics[node + NODE_LOWER];
    const spreadAhead = viscosity * metrics[node + NODE_UPPER];
    const spreadBelow = viscosity * metrics[centre + CENTRE_LOWER];
    const spreadAbove = viscosity * metrics[centre + CENTRE_UPPER];
    const pushBehind = openBehind ? 0 : perNode;
    const pushAhead = openAhead ? 0 : perNode;
    const row = b - wallsB;
    const toLow = offset(a + wallsA, -1, nodes + wallsA, wallsA) * otherA;
    const toTop = offset(row, 1, centres, wallsB) * otherB;
    const cellBehind = openAhead ? 0 : offset(a, -1, cellsA, wallsA) * pA;
    let high = (a + wallsA) * otherA + row * otherB;
    let cell = (openAhead ? a - 1 : a) * pA + row * pB;

    if (end - i > 1 && !atSide) {
      const first = j * width + i;
      interiorRun(fields, scalars, {
        first,
        end: j * width + end,
        south: alongX ? toBelow : toBehind,
        north: alongX ? toAbove : toAhead,
        farSouth: alongX ? farBelow : farBehind,
        farNorth: alongX ? farAbove : farAhead,
        isWideSouth: (alongX ? wideBelow : wideBehind) > 0,
        isWideNorth: (alongX ? wideAbove : wideAhead) > 0,
        lower: (alongX ? high : high + toLow + 1) - first,
        upper: high + toTop - first,
        cell: cell - first,
        cellBehind: cell + cellBehind - first,
        node,
        centre,
      });
      continue;
    }

    for (let k = j * width + i, last = j * width + end; k < last; k++, high++, cell++) {
      const here = w[k];
      const behind = w[k + toBehind] - here;
      const ahead = w[k + toAhead] - here;
      const below = w[k + toBelow] - here;
      const above = w[k + toAbove] - here;
      const entering = share * other[high + toLow] + (1 - share) * other[high];
      const leaving = share * other[high + toLow + toTop] + (1 - share) * other[high + toTop];
      // What the faces carry, less w.
      let carriedBehind = 0.5 * behind;
      let carriedAhead = 0.5 * ahead;
      let carriedBelow = 0.5 * below;
      let carriedAbove = 0.5 * above;
      if (matched) {
        carriedBehind -= wideBehind * (w[k + farBehind] - here - behind + ahead);
        carriedAhead -= wideAhead * (w[k + farAhead] - here - ahead + behind);
        carriedBelow -= wideBelow * (w[k + farBelow] - here - below + above);
        carriedAbove -= wideAbove * (w[k + farAbove] - here - above + below);
      }
      if (atSide) {
        if (openBehind && here > 0) carriedBehind = -0.5 * here;
        if (openAhead && here < 0) carriedAhead = -0.5 * here;
        if (wallBelow) carriedBelow = below - (entering > 0 ? 0.5 * here * metrics[centre - RECORD + FOLLOWS] : 0);
        if (wallAbove) carriedAbove = above - (leaving < 0 ? 0.5 * here * metrics[centre + RECORD + FOLLOWS] : 0);
      }
      const advection =
        perNode * ((here + 0.5 * ahead) * carriedAhead - (here + 0.5 * behind) * carriedBehind) +
        perCell * (leaving * carriedAbove - entering * carriedBelow);
      const terms = sourced ? source[k] - advection : -advection;
      const diffusion = spreadBehind * behind + spreadAhead * ahead + spreadBelow * below + spreadAbove * above;
      const change = gamma * terms + span * (diffusion - pushAhead * p[cell] + pushBehind * p[cell + cellBehind]);
      delta[k] = recall ? change + zeta * previous[k] : change;
      if (keep) previous[k] = terms;
    }
  }
}
