// The time step of the Fourier-Galerkin method. Each mode of each carried variable w obeys
//
//   ∂w/∂t = N − λ w,   N = source − (u · ∇) w − ∇p,   λ = diffusivity k² + drag.
//
// Products are formed at the points, and the pressure is a projection, mode by mode.
import type { Operation } from "../../backend/kernel.js";
import { runAll, type Workspace } from "../../backend/workspace.js";
import type { Basis } from "./basis.js";
import { gradientKernel, rateKernel } from "./kernels/modes.js";
import { advectionKernel, blockKernel, fluxesKernel } from "./kernels/points.js";
import { stageKernel } from "./kernels/stage.js";
import type { SpectralProblem } from "./problem.js";
import type { Sources } from "./sources.js";
import { type Store, transformedLayers } from "./store.js";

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
    const [there, back] = transformedLayers(isIncompressible, layers).map((planes) => basis.transform(planes));
    const block = { width: mx * layers, rows: my, pitch: pitch * layers, start: 0, offset: 0 };
    this.load = space.bind(blockKernel, { source: state, result: next }, block);
    this.products = [
      ...(isIncompressible
        ? [there.inverse(next, values)]
        : [space.bind(gradientKernel, { w: next, result: wide }, modes), there.inverse(wide, values)]),
      space.bind(isIncompressible ? fluxesKernel : advectionKernel, { values }, { count, layers }),
      back.forward(values, wide),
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
