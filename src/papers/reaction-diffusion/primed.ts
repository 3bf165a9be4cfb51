// Chen and Temam's schemes I′ and II′, which drop ∂Z/∂t. Their systems couple every point of a block, so they are not
// banded; but their condition depends on the depth alone, so an iteration solves them in time linear in the grid.

import type { Field } from "../../backend/kernel.js";
import type { Workspace } from "../../backend/workspace.js";
import { axesOf, type Grid } from "../../grid/grid.js";
import { combine } from "../../kernels/pointwise.js";
import { sumOverAxes } from "../semilinear/axes.js";
import { type Scaled, stencil } from "../semilinear/operators/stencil.js";
import { scaled } from "../semilinear/operators/taps.js";
import type { Linearised } from "../semilinear/schemes/one-solve.js";
import { adding, type Step } from "../semilinear/schemes/system.js";
import type { Blocks } from "./blocks.js";
import { Chebyshev, type Iteration } from "./chebyshev.js";

/** `rate` has g(Π u) for its reaction, and `solve` is that of scheme II. */
export interface Primed extends Linearised {
  readonly grid: Grid;
  readonly viscosity: number;
  readonly blocks: Blocks;
  /** Binds the solve on another field. */
  solver(field: Field): Linearised["solve"];
  /** Sets u on the walls. */
  impose(time: number): void;
}

/** result (+)= scale ∂²x along an axis, for an x that is 0 on the walls. */
function second(space: Workspace, grid: Grid, along: "x" | "y", x: Field, result: Field, add: boolean): Scaled {
  const walls = { x: !grid.x.periodic, y: !grid.y.periodic };
  return stencil(space, scaled(grid[along].spacing ** -2, [1, -2, 1]), { along, walls }, x, result, add);
}

/** Binds the solve that gives Z the value at which diffusion and forcing leave it at rest, for the present Y. */
export function slaveDetails({ space, u, delta, rate, grid, viscosity, blocks }: Primed): (time: number) => void {
  const chebyshev = new Chebyshev(space, delta);
  const { preconditioned, direction, solution } = chebyshev;
  const [copy, removeMeans] = [
    combine(space, preconditioned, { x: delta }),
    blocks.project(delta, preconditioned, true),
  ];
  const diffusion = axesOf(grid).map((along) => second(space, grid, along, direction, delta, true));
  const advance = adding(space, solution, u);
  const iteration: Iteration = {
    precondition() {
      copy.run();
      removeMeans(-1);
    },
    subtract() {
      for (const along of diffusion) along(1);
    },
  };
  const fastest = sumOverAxes(grid, ({ spacing }) => 4 / spacing ** 2);
  return (time) => {
    rate(time, 1 / viscosity);
    chebyshev.run(iteration, blocks.slowestDetail, fastest);
    advance(1);
  };
}

/** Scheme I′: an explicit step for Y, which Z then follows. */
export function explicitPrimed(system: Primed, slave: (time: number) => void): Step {
  const advance = system.blocks.project(system.delta, system.u, true);
  return (time, dt) => {
    system.rate(time, dt);
    advance(1);
    system.impose(time + dt);
    slave(time + dt);
  };
}

/**
 * Scheme II′: (M − (I − Π)) δ = dt F(u), with M = I − dt ν Δ as scheme II factorises it. Let σ be dt ν times the slowest
 * rate of Z. The preconditioner is Π + σ (I − Π) for short steps, and M for long ones.
 */
export function semiImplicitPrimed(system: Primed): Step {
  const { space, u, delta, grid, viscosity, blocks } = system;
  const chebyshev = new Chebyshev(space, delta);
  const { preconditioned, direction, solution } = chebyshev;
  const [copy, addMeans] = [combine(space, preconditioned, { x: delta }), blocks.project(delta, preconditioned, true)];
  const solve = system.solver(preconditioned);
  const takeMeans = blocks.project(direction, delta, true);
  // I − M = ∂y² + ∂x² (I − ∂y²), each derivative times dt ν.
  const across = space.field(u.shape);
  const alongY = second(space, grid, "y", direction, across, false);
  const [takeY, turn] = [adding(space, across, delta), combine(space, across, { x: direction, c: -1 })];
  const takeX = second(space, grid, "x", across, delta, true);
  const advance = adding(space, solution, u);
  let [step, sigma, isShort] = [0, 0, true];
  const iteration: Iteration = {
    precondition() {
      copy.scalars.a = isShort ? 1 / sigma : 1;
      copy.run();
      if (isShort) addMeans(1 - 1 / sigma);
      else solve(step);
    },
    subtract() {
      takeMeans(-1);
      alongY(viscosity * step);
      takeY(1);
      turn.run();
      takeX(viscosity * step);
    },
  };
  const [stiffX, stiffY] = [grid.x.spacing, grid.dimensions === 2 ? grid.y.spacing : Infinity].map((h) => 4 / h ** 2);
  return (time, dt) => {
    const weight = viscosity * dt;
    const fastest = weight * (stiffX + stiffY + weight * stiffX * stiffY);
    step = dt;
    sigma = weight * blocks.slowestDetail;
    const shortCondition = Math.max(1 + fastest, fastest / sigma);
    isShort = shortCondition < 1 + 1 / sigma;
    system.impose(time + dt);
    system.rate(time, dt);
    chebyshev.run(iteration, isShort ? 1 : sigma / (1 + sigma), isShort ? shortCondition : 1);
    advance(1);
  };
}
