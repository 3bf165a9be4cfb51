import summaryShader from "../../../shaders/flow/burgers/summary.wgsl?raw";
import tendencyShader from "../../../shaders/flow/burgers/tendency.wgsl?raw";
import { type Arrays, defineKernel, type Scalars } from "../../backend/kernel.js";
import { BAND, eachBand, magnitude, reductionShader, reductionThreads } from "../../kernels/reduce.js";
import { TENDENCY_SCALARS } from "../transport.js";

/** The nodes along each axis, and one over their spacing. */
const GRID_SCALARS = {
  nx: "i32",
  ny: "i32",
  perX: "f32",
  perY: "f32",
  PERIODIC_X: "flag",
  PERIODIC_Y: "flag",
} as const;

/** Rows that one thread of the stencil takes. The shader has the same constant. */
const ROWS = 4;

const SCALARS = { ...GRID_SCALARS, ...TENDENCY_SCALARS } as const;
const FIELDS = {
  u: "in",
  v: "in",
  sourceU: "in?",
  sourceV: "in?",
  previousU: "inout",
  previousV: "inout",
  deltaU: "out",
  deltaV: "out",
} as const;

/**
 * delta = gamma N + zeta N′ + span ν Δw for w = u and v, with N = source − (u · ∇) w, and 0 on the boundary.
 *
 * Along x, advection is [(2u[i] + u[i+1]) (w[i+1] − w[i]) + (2u[i] + u[i−1]) (w[i] − w[i−1])] / 6h, the Galerkin form,
 * which stays stable at fronts where central differences do not. If MATCHED, matching / 3 times its difference from the
 * same stencil at twice the spacing is added, except next to a wall.
 */
export const tendencyKernel = defineKernel({
  name: "burgers-tendency",
  fields: FIELDS,
  scalars: SCALARS,
  shader: tendencyShader,
  threads: ({ nx, ny }) => [nx, Math.ceil(ny / ROWS)],
  traffic: ({ nx, ny, RECALL, KEEP }, { sourceU, sourceV }) =>
    nx * ny * (4 + 2 * Number(RECALL) + 2 * Number(KEEP) + (sourceU ? 1 : 0) + (sourceV ? 1 : 0)),
  cpu(fields, scalars) {
    const { nx, ny, PERIODIC_X, PERIODIC_Y, KEEP } = scalars;
    const { deltaU, deltaV, previousU, previousV } = fields;
    const clear = (from: number, to: number, stride: number): void => {
      for (let k = from; k < to; k += stride) {
        deltaU[k] = deltaV[k] = 0;
        if (KEEP) previousU[k] = previousV[k] = 0;
      }
    };
    for (let j = 0; j < ny; j++) {
      if (!PERIODIC_Y && (j === 0 || j === ny - 1)) clear(j * nx, (j + 1) * nx, 1);
      else tendencyRow(fields, scalars, j);
      if (!PERIODIC_X) clear(j * nx, (j + 1) * nx, nx - 1);
    }
  },
});

function tendencyRow(fields: Arrays<typeof FIELDS>, scalars: Scalars<typeof SCALARS>, j: number): void {
  const { u, v, sourceU, sourceV, previousU, previousV, deltaU, deltaV } = fields;
  const { nx, ny, perX, perY, gamma, zeta } = scalars;
  const carryX = perX / 6;
  const carryY = perY / 6;
  const matching = scalars.matching / 3;
  const spreadX = scalars.span * scalars.viscosity * perX * perX;
  const spreadY = scalars.span * scalars.viscosity * perY * perY;
  const forcedU = sourceU.length > 0;
  const forcedV = sourceV.length > 0;
  const recall = scalars.RECALL === true;
  const keep = scalars.KEEP === true;
  const margin = scalars.PERIODIC_X ? 0 : 1;
  const start = j * nx;
  const end = start + nx;
  const wideFrom = scalars.MATCHED ? start + 2 * margin : end;
  const wideTo = end - 2 * margin;
  const wideY = scalars.MATCHED === true && (scalars.PERIODIC_Y === true || (j > 1 && j < ny - 2));
  const south = (((j + ny - 1) % ny) * nx - start) | 0;
  const north = (((j + 1) % ny) * nx - start) | 0;
  const farSouth = (((j + ny - 2) % ny) * nx - start) | 0;
  const farNorth = (((j + 2) % ny) * nx - start) | 0;
  // A point's value and its difference to the west are carried over from the point before.
  let u0 = u[start + margin];
  let v0 = v[start + margin];
  let uWest = u0 - u[margin > 0 ? start : end - 1];
  let vWest = v0 - v[margin > 0 ? start : end - 1];
  for (let k = start + margin; k < end - margin; k++) {
    const east = k + 1 < end ? k + 1 : start;
    const u1 = u[east];
    const v1 = v[east];
    const uEast = u1 - u0;
    const vEast = v1 - v0;
    const uNorth = u[k + north] - u0;
    const uSouth = u0 - u[k + south];
    const vNorth = v[k + north] - v0;
    const vSouth = v0 - v[k + south];
    let uAlongX = (3 * u0 + uEast) * uEast + (3 * u0 - uWest) * uWest;
    let vAlongX = (3 * u0 + uEast) * vEast + (3 * u0 - uWest) * vWest;
    let uAlongY = (3 * v0 + vNorth) * uNorth + (3 * v0 - vSouth) * uSouth;
    let vAlongY = (3 * v0 + vNorth) * vNorth + (3 * v0 - vSouth) * vSouth;
    if (k >= wideFrom && k < wideTo) {
      const low = k - 2 >= start ? k - 2 : k - 2 + nx;
      const high = k + 2 < end ? k + 2 : k + 2 - nx;
      const ahead = u0 + u[high] / 2;
      const behind = u0 + u[low] / 2;
      uAlongX += matching * (uAlongX - ahead * (u[high] - u0) - behind * (u0 - u[low]));
      vAlongX += matching * (vAlongX - ahead * (v[high] - v0) - behind * (v0 - v[low]));
    }
    if (wideY) {
      const low = k + farSouth;
      const high = k + farNorth;
      const ahead = v0 + v[high] / 2;
      const behind = v0 + v[low] / 2;
      uAlongY += matching * (uAlongY - ahead * (u[high] - u0) - behind * (u0 - u[low]));
      vAlongY += matching * (vAlongY - ahead * (v[high] - v0) - behind * (v0 - v[low]));
    }
    const termsU = (forcedU ? sourceU[k] : 0) - carryX * uAlongX - carryY * uAlongY;
    const termsV = (forcedV ? sourceV[k] : 0) - carryX * vAlongX - carryY * vAlongY;
    const changeU = gamma * termsU + spreadX * (uEast - uWest) + spreadY * (uNorth - uSouth);
    const changeV = gamma * termsV + spreadX * (vEast - vWest) + spreadY * (vNorth - vSouth);
    deltaU[k] = recall ? changeU + zeta * previousU[k] : changeU;
    deltaV[k] = recall ? changeV + zeta * previousV[k] : changeV;
    if (keep) {
      previousU[k] = termsU;
      previousV[k] = termsV;
    }
    u0 = u1;
    v0 = v1;
    uWest = uEast;
    vWest = vEast;
  }
}

const SUMMARY_FIELDS = { u: "in", v: "in", partials: "out" } as const;

/** The trapezoidal sum of u² + v², the largest |u| / hx + |v| / hy, and the largest component. */
export const summaryKernel = defineKernel({
  name: "burgers-summary",
  fields: SUMMARY_FIELDS,
  scalars: GRID_SCALARS,
  shader: reductionShader(summaryShader),
  threads: reductionThreads,
  cpu: (fields, scalars) => eachBand(fields, scalars, summaryBand),
});

function summaryBand(
  { u, v, partials }: Arrays<typeof SUMMARY_FIELDS>,
  grid: Scalars<typeof GRID_SCALARS>,
  first: number,
  end: number,
): void {
  const { nx, perX, perY } = grid;
  const bottom = grid.PERIODIC_Y ? -1 : 0;
  const top = grid.PERIODIC_Y ? -1 : grid.ny - 1;
  for (let i = 0, to = (4 * nx * first) / BAND; i < nx; i++, to += 4) {
    let squares = 0;
    let cflRate = 0;
    let largest = 0;
    for (let j = first, k = first * nx + i; j < end; j++, k += nx) {
      const a = Math.abs(u[k]);
      const b = Math.abs(v[k]);
      squares += (j === bottom || j === top ? 0.5 : 1) * (a * a + b * b);
      if (a * perX + b * perY > cflRate) cflRate = a * perX + b * perY;
      if (!(a <= largest && b <= largest)) largest = Math.max(largest, magnitude(a), magnitude(b));
    }
    partials[to] = (!grid.PERIODIC_X && (i === 0 || i === nx - 1) ? 0.5 : 1) * squares;
    partials[to + 1] = 0;
    partials[to + 2] = cflRate;
    partials[to + 3] = largest;
  }
}
