import summaryShader from "../../../shaders/burgers/summary.wgsl?raw";
import tendencyShader from "../../../shaders/burgers/tendency.wgsl?raw";
import { defineKernel } from "../../backend/kernel.js";
import { BAND, magnitude, reductionShader, reductionThreads } from "../../kernels/reduce.js";
import { TENDENCY_SCALARS } from "../flow/stepper.js";

/** The nodes along each axis, and one over their spacing. */
const GRID_SCALARS = {
  nx: "i32",
  ny: "i32",
  perX: "f32",
  perY: "f32",
  PERIODIC_X: "flag",
  PERIODIC_Y: "flag",
} as const;

/**
 * delta = now N + before N′ + linear ν Δw for w = u and v, with N = source − (u · ∇) w, and 0 on the boundary.
 *
 * Along x, advection is [(2u[i] + u[i+1]) (w[i+1] − w[i]) + (2u[i] + u[i−1]) (w[i] − w[i−1])] / 6h, the Galerkin form,
 * which stays stable at fronts where central differences do not. If MATCHED, matching / 3 times its difference from the
 * same stencil at twice the spacing is added, except next to a wall.
 */
export const tendencyKernel = defineKernel({
  name: "burgers-tendency",
  fields: {
    u: "in",
    v: "in",
    sourceU: "in?",
    sourceV: "in?",
    previousU: "inout",
    previousV: "inout",
    deltaU: "out",
    deltaV: "out",
  },
  scalars: { ...GRID_SCALARS, ...TENDENCY_SCALARS },
  shader: tendencyShader,
  threads: ({ nx, ny }) => [nx, ny],
  traffic: ({ nx, ny, RECALL, KEEP }, { sourceU, sourceV }) =>
    nx * ny * (4 + 2 * Number(RECALL) + 2 * Number(KEEP) + (sourceU ? 1 : 0) + (sourceV ? 1 : 0)),
  cpu({ u, v, sourceU, sourceV, previousU, previousV, deltaU, deltaV }, scalars) {
    const { nx, ny, perX, perY, now, before, PERIODIC_X, PERIODIC_Y, MATCHED, RECALL, KEEP } = scalars;
    const [carryX, carryY, matching] = [perX / 6, perY / 6, scalars.matching / 3];
    const spreadX = scalars.linear * scalars.viscosity * perX * perX;
    const spreadY = scalars.linear * scalars.viscosity * perY * perY;
    const [forcedU, forcedV] = [sourceU.length > 0, sourceV.length > 0];
    for (let j = 0; j < ny; j++) {
      const south = (((j + ny - 1) % ny) - j) * nx;
      const north = (((j + 1) % ny) - j) * nx;
      const farSouth = (((j + ny - 2) % ny) - j) * nx;
      const farNorth = (((j + 2) % ny) - j) * nx;
      const onWall = !PERIODIC_Y && (j === 0 || j === ny - 1);
      const wideY = MATCHED && (PERIODIC_Y || (j > 1 && j < ny - 2));
      for (let i = 0, k = j * nx; i < nx; i++, k++) {
        if (onWall || (!PERIODIC_X && (i === 0 || i === nx - 1))) {
          deltaU[k] = deltaV[k] = 0;
          if (KEEP) previousU[k] = previousV[k] = 0;
          continue;
        }
        const west = i > 0 ? k - 1 : k + nx - 1;
        const east = i < nx - 1 ? k + 1 : k + 1 - nx;
        const u0 = u[k];
        const v0 = v[k];
        const uEast = u[east] - u0;
        const uWest = u0 - u[west];
        const uNorth = u[k + north] - u0;
        const uSouth = u0 - u[k + south];
        const vEast = v[east] - v0;
        const vWest = v0 - v[west];
        const vNorth = v[k + north] - v0;
        const vSouth = v0 - v[k + south];
        let uAlongX = (3 * u0 + uEast) * uEast + (3 * u0 - uWest) * uWest;
        let vAlongX = (3 * u0 + uEast) * vEast + (3 * u0 - uWest) * vWest;
        let uAlongY = (3 * v0 + vNorth) * uNorth + (3 * v0 - vSouth) * uSouth;
        let vAlongY = (3 * v0 + vNorth) * vNorth + (3 * v0 - vSouth) * vSouth;
        if (MATCHED && (PERIODIC_X || (i > 1 && i < nx - 2))) {
          const low = i > 1 ? k - 2 : k + nx - 2;
          const high = i < nx - 2 ? k + 2 : k + 2 - nx;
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
        const changeU = now * termsU + spreadX * (uEast - uWest) + spreadY * (uNorth - uSouth);
        const changeV = now * termsV + spreadX * (vEast - vWest) + spreadY * (vNorth - vSouth);
        deltaU[k] = RECALL ? changeU + before * previousU[k] : changeU;
        deltaV[k] = RECALL ? changeV + before * previousV[k] : changeV;
        if (KEEP) {
          previousU[k] = termsU;
          previousV[k] = termsV;
        }
      }
    }
  },
});

/** The trapezoidal sum of u² + v², the largest |u| / hx + |v| / hy, and the largest component. */
export const summaryKernel = defineKernel({
  name: "burgers-summary",
  fields: { u: "in", v: "in", partials: "out" },
  scalars: GRID_SCALARS,
  shader: reductionShader(summaryShader),
  threads: reductionThreads,
  cpu({ u, v, partials }, { nx, ny, perX, perY, PERIODIC_X, PERIODIC_Y }) {
    partials.fill(0, 0, 4 * nx * Math.ceil(ny / BAND));
    for (let j = 0; j < ny; j++) {
      const rowWeight = !PERIODIC_Y && (j === 0 || j === ny - 1) ? 0.5 : 1;
      for (let i = 0, k = j * nx, to = 4 * nx * Math.floor(j / BAND); i < nx; i++, k++, to += 4) {
        const a = magnitude(u[k]);
        const b = magnitude(v[k]);
        partials[to] += (!PERIODIC_X && (i === 0 || i === nx - 1) ? 0.5 : 1) * rowWeight * (a * a + b * b);
        partials[to + 2] = Math.max(partials[to + 2], a * perX + b * perY);
        partials[to + 3] = Math.max(partials[to + 3], a, b);
      }
    }
  },
});
