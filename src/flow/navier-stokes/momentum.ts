import forms from "../../../shaders/flow/navier-stokes/momentum.as.ts?forms";
import momentumShader from "../../../shaders/flow/navier-stokes/momentum.wgsl?raw";
import staggeredShader from "../../../shaders/flow/navier-stokes/staggered.wgsl?raw";
import { type Arrays, defineKernel, type Field, type Scalars } from "../../backend/kernel.js";
import type { Workspace } from "../../backend/workspace.js";
import type { Grid } from "../../grid/grid.js";
import type { Sides } from "../sides/conditions.js";
import {
  stageOf,
  stageShader,
  TENDENCY_SCALARS,
  type Tendency,
  type TendencyFields,
  type TendencyScalars,
} from "../tendency.js";
import { METRIC, metricsOf, STAGGERED_SCALARS, Staggered, staggeredOf } from "./metrics.js";

const { PER_NODE, NODE_LOWER, NODE_UPPER, LOW_SHARE, PER_CELL, CENTRE_LOWER, CENTRE_UPPER, OUTFLOW } = METRIC;

/**
 * On a UNIFORM grid the shader has a short path for the faces of the inner cells. A software adapter pays for both sides
 * of a branch, so there a stage is two dispatches: PART is INTERIOR, and then RIM.
 */
const GRID_SCALARS = { ...STAGGERED_SCALARS, UNIFORM: "flag", PART: "const" } as const;
const [WHOLE, INTERIOR, RIM] = [0, 1, 2];
const SCALARS = { ...GRID_SCALARS, ...TENDENCY_SCALARS, startV: "i32" } as const;
/** `previous` holds u's N′, and from `startV` on v's. */
const FIELDS = {
  metrics: "in",
  u: "in",
  v: "in",
  p: "in",
  sourceU: "in?",
  sourceV: "in?",
  previous: "inout",
  resultU: "out?",
  resultV: "out?",
} as const;

/**
 * A stage (tendency.ts) of each component whose result is bound, at second order.
 *
 * A face of w's control volume carries the plain mean of its two neighbours, at the velocity that balances the volume's
 * mass. That conserves energy on any grid (Verstappen and Veldman, J. Comput. Phys. 187 (2003) 343). If MATCHED, the
 * mean is lessened by matching / 12 times the sum of their second differences, except next to a wall. On an open side
 * the volume is half a cell, with ν ∂w/∂n = p n beyond it.
 */
export const momentumKernel = defineKernel({
  name: "momentum",
  fields: FIELDS,
  scalars: SCALARS,
  shader: stageShader + staggeredShader + momentumShader,
  threads: ({ nx, ny, PART }) => (PART === RIM ? [Math.max(nx, ny) + 2, 8] : [nx + 2, ny + 2]),
  traffic: ({ RECALL, KEEP, PART }, { u, v, p, sourceU, sourceV, resultU, resultV }) => {
    if (PART === RIM) return 0;
    const size = (field?: { length: number }): number => field?.length ?? 0;
    const written = (size(resultU) + size(resultV)) * (1 + Number(RECALL) + Number(KEEP));
    return u.length + v.length + p.length + size(sourceU) + size(sourceV) + written;
  },
  cpu(fields, scalars) {
    const grid = new Staggered(fields.metrics, scalars);
    for (const [axis, result] of [fields.resultU, fields.resultV].entries()) {
      for (let b = 0; result.length > 0 && b < grid.centres(1 - axis); b++) {
        for (let a = 0; a < grid.nodes(axis); a++) {
          const row = b - grid.walls[1 - axis];
          const isInner = a > 0 && a < grid.cells[axis] - 1 && row > 0 && row < grid.cells[1 - axis] - 1;
          if (scalars.PART === (isInner ? RIM : INTERIOR)) continue;
          result[grid.face(axis, a, b)] = momentum(fields, scalars, grid, axis, a, b);
        }
      }
    }
  },
  wasm: ({ ny }) => ({ form: forms.momentum, items: ny + 2 }),
});

/**
 * Returns the function that binds a stage of both components. Each takes a dispatch of its own if both have sources,
 * which is one field too many, or if their N′ do not fit in one field. With `matching`, the rows beside the walls are
 * matched to a finer grid (`secondDifference`), whether or not the advection is.
 */
export function momentumBinder(
  space: Workspace,
  grid: Grid,
  read: Readonly<Record<"metrics" | "u" | "v" | "p", Field>>,
  sides: Sides,
  matching: number,
): (scalars: TendencyScalars, fields: TendencyFields) => Tendency[] {
  const { backend } = space;
  const length = read.u.length + read.v.length;
  const isStacked = length * backend.precision <= backend.limits.fieldBytes;
  const previous = space.field(isStacked ? [length, 1] : read.u.shape);
  const previousV = isStacked ? previous : space.field(read.v.shape);
  const metrics = matching > 0 ? space.table(metricsOf(grid, sides, matching)) : read.metrics;
  const fixed = {
    ...staggeredOf(grid, matching > 0 ? undefined : sides),
    UNIFORM: grid.x.stretch === 0 && grid.y.stretch === 0,
    startV: isStacked ? read.u.length : 0,
  };
  return (scalars, { to: [resultU, resultV], sources: [sourceU, sourceV] }) => {
    const [forU, forV] = [
      { sourceU, resultU, previous },
      { sourceV, resultV, previous: previousV },
    ];
    const parts =
      backend.kind === "gpu" && backend.adapter.software && fixed.UNIFORM && !scalars.MATCHED
        ? [INTERIOR, RIM]
        : [WHOLE];
    return ((sourceU && sourceV) || !isStacked ? [forU, forV] : [{ ...forU, ...forV }]).flatMap((fields) =>
      parts.map((PART) => space.bind(momentumKernel, { ...read, metrics, ...fields }, { ...fixed, ...scalars, PART })),
    );
  };
}

/** The component along `axis`, at node a of that axis and centre b of the other. */
function momentum(
  { u, v, p, sourceU, sourceV, previous }: Arrays<typeof FIELDS>,
  scalars: Scalars<typeof SCALARS>,
  grid: Staggered,
  axis: number,
  a: number,
  b: number,
): number {
  const across = 1 - axis;
  const w = axis === 0 ? u : v;
  const other = axis === 0 ? v : u;
  const source = axis === 0 ? sourceU : sourceV;
  const k = grid.face(axis, a, b);
  const here = w[k];
  const perNode = grid.metric(axis, a, PER_NODE);
  const perCell = grid.metric(across, b, PER_CELL);
  if (perNode === 0 || perCell === 0) return scalars.inside * here;

  // Differences to the neighbours: behind and ahead along the axis, below and above across it.
  const nodes = grid.nodes(axis);
  const centres = grid.centres(across);
  const along = (step: number): number => w[grid.face(axis, grid.onLine(axis, a + step, nodes), b)] - here;
  const aside = (step: number): number => w[grid.face(axis, a, grid.onLine(across, b + step, centres))] - here;
  const behind = along(-1);
  const ahead = along(1);
  const below = aside(-1);
  const above = aside(1);

  // The velocities through the faces below and above.
  const row = b - grid.walls[across];
  const high = a + grid.walls[axis];
  const low = grid.onLine(axis, high - 1, grid.centres(axis));
  const share = grid.metric(axis, a, LOW_SHARE);
  const crossing = (node: number): number =>
    share * other[grid.face(across, node, low)] + (1 - share) * other[grid.face(across, node, high)];
  const entering = crossing(row);
  const leaving = crossing(grid.onLine(across, row + 1, centres));

  // What the four faces carry, less w.
  let carriedBehind = behind / 2;
  let carriedAhead = ahead / 2;
  let carriedBelow = below / 2;
  let carriedAbove = above / 2;
  if (scalars.MATCHED) {
    const wide = scalars.matching / 12;
    if (!grid.walls[axis] || (a >= 2 && a <= nodes - 2)) carriedBehind -= wide * (along(-2) - behind + ahead);
    if (!grid.walls[axis] || (a >= 1 && a <= nodes - 3)) carriedAhead -= wide * (along(2) - ahead + behind);
    if (!grid.walls[across] || (b >= 3 && b <= centres - 3)) carriedBelow -= wide * (aside(-2) - below + above);
    if (!grid.walls[across] || (b >= 2 && b <= centres - 4)) carriedAbove -= wide * (aside(2) - above + below);
  }
  const backflow = (on: number, wall: number, outward: number): number =>
    outward < 0 ? (-here / 2) * grid.metric(on, wall, OUTFLOW) : 0;
  if (grid.walls[axis] && a === 0) carriedBehind = backflow(axis, 0, -here);
  if (grid.walls[axis] && a === nodes - 1) carriedAhead = backflow(axis, nodes, here);
  if (grid.walls[across] && b === 1) carriedBelow = below + backflow(across, 0, -entering);
  if (grid.walls[across] && b === centres - 2) carriedAbove = above + backflow(across, b + 1, leaving);

  const advection =
    perNode * ((here + ahead / 2) * carriedAhead - (here + behind / 2) * carriedBehind) +
    perCell * (leaving * carriedAbove - entering * carriedBelow);
  const laplacian =
    grid.metric(axis, a, NODE_LOWER) * behind +
    grid.metric(axis, a, NODE_UPPER) * ahead +
    grid.metric(across, b, CENTRE_LOWER) * below +
    grid.metric(across, b, CENTRE_UPPER) * above;
  const gradient = perNode * (grid.inCell(p, axis, a, row) - grid.inCell(p, axis, a - 1, row));
  const force = (source.length > 0 ? source[k] : 0) - advection;
  return stageOf(scalars, previous, axis * scalars.startV + k, here, force, laplacian, gradient);
}
