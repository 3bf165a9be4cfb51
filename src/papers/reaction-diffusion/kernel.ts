import shader from "../../../shaders/papers/reaction.wgsl?raw";
import { defineKernel } from "../../backend/kernel.js";
import { NODE_SCALARS } from "../semilinear/axes.js";
import { polynomialAt } from "../semilinear/statistics.js";

/** result = scale (viscosity Δu − g(v) + source), and 0 on the walls. v is `reactant` if that is bound, else u. */
export const reactionKernel = defineKernel({
  name: "reaction",
  fields: { u: "in", g: "in", reactant: "in?", source: "in?", result: "out" },
  scalars: { ...NODE_SCALARS, scale: "f32", viscosity: "f32", TERMS: "const" },
  shader,
  threads: ({ nx, ny }) => [nx, ny],
  cpu({ u, g, reactant, source, result }, { nx, ny, perX, perY, scale, viscosity, WALLS_X, WALLS_Y }) {
    const [spreadX, spreadY] = [viscosity * perX * perX, viscosity * perY * perY];
    const [v, isForced] = [reactant.length > 0 ? reactant : u, source.length > 0];
    for (let j = 0; j < ny; j++) {
      const south = (((j + ny - 1) % ny) - j) * nx;
      const north = (((j + 1) % ny) - j) * nx;
      for (let i = 0, k = j * nx; i < nx; i++, k++) {
        const centre = u[k];
        const alongX = u[i > 0 ? k - 1 : k + nx - 1] - centre + (u[i < nx - 1 ? k + 1 : k + 1 - nx] - centre);
        const alongY = u[k + south] - centre + (u[k + north] - centre);
        result[k] = scale * (spreadX * alongX + spreadY * alongY - polynomialAt(g, v[k]) + (isForced ? source[k] : 0));
      }
      if (WALLS_X) result[j * nx] = result[j * nx + nx - 1] = 0;
      if (WALLS_Y && (j === 0 || j === ny - 1)) result.fill(0, j * nx, (j + 1) * nx);
    }
  },
});
