import type { Operation } from "../../backend/kernel.js";
import type { Workspace } from "../../backend/workspace.js";
import { secondDifference } from "../../grid/axis.js";
import { SparseMap } from "../../kernels/sparse.js";
import { GIVEN } from "../sides/kernel.js";
import type { Unknown } from "../unknown.js";

/** The share of a wall's truncation error that counts towards D. The velocity's D has all of it, and the pressure's hardly any. */
const WALL_SHARE = 0.5;

/**
 * In the rows beside the walls, delta += that share of the truncation error that matching takes out: ν times the matched
 * second difference of the tangential velocity, less the plain one.
 */
export function bindWallError(
  space: Workspace,
  velocity: readonly Unknown[],
  viscosity: number,
  matching: number,
): Operation[] {
  return velocity.flatMap(({ boundary: { layout, edges }, values, delta }, axis) => {
    const [along, across] = axis === 0 ? [layout.x, layout.y] : [layout.y, layout.x];
    const [stride, step] = axis === 0 ? [1, layout.shape[0]] : [layout.shape[0], 1];
    const [plain, matched] = [0, matching].map((share) => secondDifference(across, [share, share]));
    const inset = along.axis.periodic ? 0 : 1;
    const map = new SparseMap();
    for (const [end, row] of [1, across.axis.cells].entries()) {
      if (edges[2 * (1 - axis) + end].mode !== GIVEN) continue;
      const [lower, upper] = (["lower", "upper"] as const).map(
        (to) => WALL_SHARE * viscosity * (matched[to][row] - plain[to][row]),
      );
      for (let i = inset, k = row * step + i * stride; i < along.points.length - inset; i++, k += stride) {
        map
          .row(k)
          .add(k - step, lower)
          .add(k, -lower - upper)
          .add(k + step, upper);
      }
    }
    return map.bind(space, { x: values, y: delta }, true);
  });
}
