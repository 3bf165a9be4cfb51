import { Reductions } from "../../../src/kernels/reductions.js";
import { noise } from "../../../src/math/random.js";
import { KdvTerms } from "../../../src/papers/kdv/terms.js";
import { flameKernel } from "../../../src/papers/kuramoto-sivashinsky/kernel.js";
import { reactionKernel } from "../../../src/papers/reaction-diffusion/kernel.js";
import { product, stencil } from "../../../src/papers/semilinear/operators/stencil.js";
import { Masks, splitByThreshold } from "../../../src/papers/semilinear/split/threshold.js";
import { statisticsKernel } from "../../../src/papers/semilinear/statistics.js";
import { roughField } from "../twins.js";

const STENCILS = [
  { shape: [67, 1], reach: 4, along: "x", walls: { x: false, y: false } },
  { shape: [3, 2], reach: 4, along: "x", walls: { x: false, y: false } },
  { shape: [9, 5], reach: 3, along: "x", walls: { x: true, y: false }, even: true, add: true },
  { shape: [5, 35], reach: 2, along: "y", walls: { x: true, y: true }, add: true },
];

export default function papers(space) {
  const rough = (shape) => [1, 2, 3, 4].map((seed) => roughField(space, shape, seed));
  for (const { shape, reach, add, ...where } of STENCILS) {
    const [x, y, result] = rough(shape);
    stencil(space, [...noise(2 * reach + 1, 5)], where, x, result, add)(0.7);
    product(space, x, y, result, add)(-1.3);
  }

  const reductions = new Reductions(space, 4);
  const g = space.table([0.3, -1.1, 0.2, 0.9]);
  for (const [nx, ny, walls, GIVEN_SIDES] of [
    [67, 1, false, 0],
    [2, 3, false, 0],
    [5, 35, true, 6],
    [8, 7, true, 9],
  ]) {
    const [u, reactant, source, result] = rough([nx, ny]);
    const grid = { nx, ny, perX: 1.5, perY: 0.8, WALLS_X: walls, WALLS_Y: walls };
    const scalars = { ...grid, scale: 0.3, viscosity: 0.7, theta: 1.2, TERMS: 4, GIVEN_SIDES };
    space.bind(reactionKernel, { u, g, result, ...(walls && { reactant, source }) }, scalars).run();
    space.bind(flameKernel, { u, result, ...(walls && { source }) }, scalars).run();
    reductions.add("statistics", {}, statisticsKernel, { u, coefficients: g }, { ...grid, terms: 4 }).run();
  }

  const [u, delta, result] = rough([70, 1]);
  const taps = { first: [0.1, -0.6, 0, 0.6, -0.1], linear: [0.5, -1, 0, 1, -0.5] };
  const terms = new KdvTerms(space, u, { mu: 1, power: 4 }, taps, {});
  terms.advection({ ahead: 0.5, behind: 0.25, weight: 1, straddles: true }, u, delta, result, false)(1);
  terms.advection({ ahead: 0, behind: 0, weight: 1 }, u, undefined, result, false)(1);

  const masks = new Masks(space, u, { order: 2, threshold: 1.1, neighbours: 1 });
  const solve = splitByThreshold(space, taps.linear, 2, masks).large.solver(delta);
  masks.update();
  solve(0.3);
}
