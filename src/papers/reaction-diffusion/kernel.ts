import forms from "../../../shaders/papers/reaction.as.ts?forms";
import shader from "../../../shaders/papers/reaction.wgsl?raw";
import { defineKernel } from "../../backend/kernel.js";
import { NODE_SCALARS } from "../semilinear/axes.js";
import { polynomialAt } from "../semilinear/statistics.js";

/**
 * result = scale (viscosity Δu − g(v) + source). v is `reactant` if that is bound, else u. Beyond a wall u is its own
 * mirror image, so nothing flows through. The result is 0 on the sides where u is given: bit k of GIVEN_SIDES for SIDES[k].
 */
export const reactionKernel = defineKernel({
  name: "reaction",
  fields: { u: "in", g: "in", reactant: "in?", source: "in?", result: "out" },
  scalars: { ...NODE_SCALARS, scale: "f32", viscosity: "f32", TERMS: "const", GIVEN_SIDES: "const" },
  shader,
  threads: ({ nx, ny }) => [nx, ny],
  cpu({ u, g, reactant, source, result }, { nx, ny, perX, perY, scale, viscosity, GIVEN_SIDES, WALLS_X, WALLS_Y }) {
    const v = reactant.length > 0 ? reactant : u;
    const image = (i: number, n: number, walls: boolean): number =>
      walls ? n - 1 - Math.abs(n - 1 - Math.abs(i)) : (i + n) % n;
    const at = (i: number, j: number): number => u[image(j, ny, WALLS_Y) * nx + image(i, nx, WALLS_X)];
    for (let j = 0, k = 0; j < ny; j++) {
      for (let i = 0; i < nx; i++, k++) {
        const alongX = at(i - 1, j) - u[k] + (at(i + 1, j) - u[k]);
        const alongY = at(i, j - 1) - u[k] + (at(i, j + 1) - u[k]);
        const diffusion = viscosity * (perX * perX * alongX + perY * perY * alongY);
        const sides = (i === 0 ? 1 : 0) | (i === nx - 1 ? 2 : 0) | (j === 0 ? 4 : 0) | (j === ny - 1 ? 8 : 0);
        const rate = diffusion - polynomialAt(g, v[k]) + (source.length > 0 ? source[k] : 0);
        result[k] = sides & GIVEN_SIDES ? 0 : scale * rate;
      }
    }
  },
  wasm: ({ ny }) => ({ form: forms.reaction, items: ny }),
});
