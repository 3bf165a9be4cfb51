// p, ψ and ω, from the modes of the velocity.
import { runAll } from "../../backend/workspace.js";
import { cornersOf } from "../../grid/grid.js";
import type { Context, Variable, View } from "../../stepping/equation.js";
import { deriveKernel, rateKernel } from "./kernels/modes.js";
import { cornersKernel, pressureKernel } from "./kernels/points.js";
import type { Level } from "./level.js";
import type { Store } from "./store.js";

export const DERIVED = ["p", "psi", "omega"];

/** Binds one of them, and returns the function that records it. For p, `store.force` must be that of the time. */
export function bindView(
  { space, grid }: Context,
  name: string,
  finest: Level,
  store: Store,
  [u, v]: readonly Variable[],
): () => View {
  const { state, rate, wide, values, force, buoyancy, pitch } = store;
  const { modes, count, cells } = finest.basis;
  const isPressure = name === "p";
  const layout = isPressure ? u.layout : cornersOf(grid);
  const field = space.field(layout.shape);
  const spacings = { nx: cells[0], ny: cells[1], dx: grid.x.spacing, dy: grid.y.spacing };
  const terms = { products: wide, w: state, force, buoyancy, rate };
  const operations = [
    ...(isPressure
      ? [
          finest.load,
          ...finest.products,
          space.bind(rateKernel, terms, { ...modes, pitch, FLUXES: true, PROJECT: false }),
        ]
      : []),
    space.bind(
      deriveKernel,
      { w: isPressure ? rate : state, result: wide },
      { ...modes, CURL: !isPressure, INVERT: name !== "omega" },
    ),
    finest.basis.plane(1).inverse(wide, values),
    isPressure
      ? space.bind(pressureKernel, { values, u: u.field, v: v.field, p: field }, { count })
      : space.bind(cornersKernel, { values, modes: name === "psi" ? state : undefined, result: field }, spacings),
  ];
  return () => {
    runAll(operations);
    return { name, layout, field, floating: isPressure };
  };
}
