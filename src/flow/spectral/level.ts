// The time step of the Fourier-Galerkin method. Each mode of each carried variable w obeys
//
//   ∂w/∂t = N − λ w,   N = source − (u · ∇) w − ∇p,   λ = diffusivity k² + drag.
//
// Products are formed at the points, and the pressure is a projection, mode by mode.
import type { Operation } from "../../backend/kernel.js";
import { runAll, type Workspace } from "../../backend/workspace.js";
import type { Basis } from "./basis.js";
import { gradientKernel, rateKernel } from "./kernels/modes.js";
import { advectionKernel, copyBlock, fluxesKernel } from "./kernels/points.js";
import { stageKernel } from "./kernels/stage.js";
import type { SpectralProblem } from "./problem.js";
import type { Sources } from "./sources.js";
import { type Store, stagePlanes } from "./store.js";

/** Steps the modes of one basis. The state's other modes stay as they are. */
export class Level {
  /** Takes the level's modes from the state. Call it before the first of a run of steps. */
  readonly load: Operation;
  /** These leave the modes of the products in `store.wide`. */
  readonly products: readonly { run(): void }[];
  private readonly rate: Operation;
  private readonly stages: readonly { readonly at: number; readonly advance: Operation }[];

  constructor(
    space: Workspace,
    { isIncompressible, scheme }: SpectralProblem,
    readonly basis: Basis,
    store: Store,
    private readonly sources: Sources,
  ) {
    const { state, next, rate, wide, values, force, buoyancy, pitch } = store;
    const { modes, count } = basis;
    const { mx, my, layers } = modes;
    const [there, back] = stagePlanes(isIncompressible);
    this.load = copyBlock(space, state, next, { width: mx * layers, rows: my, fromPitch: pitch * layers });
    // Slopes share a transform with their variable, so they go in units of the longest wave.
    const scale = my > 1 ? Math.max(modes.unitX, modes.unitY) : modes.unitX;
    const scaled = { ...modes, unitX: modes.unitX / scale, unitY: modes.unitY / scale };
    this.products = isIncompressible
      ? [
          basis.inverse(next, values, there),
          space.bind(fluxesKernel, { values }, { count, layers }),
          basis.forward(values, wide, back),
        ]
      : [
          space.bind(gradientKernel, { w: next, result: wide }, scaled),
          basis.inverse(wide, values, there),
          space.bind(advectionKernel, { values }, { count, layers, scale }),
          basis.forward(values, wide, back),
        ];
    const terms = { ...modes, pitch, FLUXES: isIncompressible, PROJECT: isIncompressible };
    this.rate = space.bind(rateKernel, { products: wide, w: next, force, buoyancy, rate }, terms);
    const { table, opening, sum } = store;
    const fields = { rate, table, scheme: store.scheme, state, opening, sum, next };
    this.stages = scheme.stages.map(({ at }, stage) => ({
      at,
      advance: space.bind(stageKernel, fields, {
        mx,
        my,
        layers,
        pitch,
        stage,
        LAST: stage === scheme.stages.length - 1,
      }),
    }));
  }

  /** Records one step. The store's table must be that of dt. */
  step(time: number, dt: number): void {
    for (const { at, advance } of this.stages) {
      this.sources.update(time + at * dt);
      runAll(this.products);
      this.rate.run();
      advance.run();
    }
  }
}
