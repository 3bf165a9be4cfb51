import type { Field } from "../backend/kernel.js";
import type { Workspace } from "../backend/workspace.js";
import { bindProgram } from "../case/expression/kernel.js";
import { Program } from "../case/expression/program.js";
import { dependsOn, type Expression, isZero } from "../case/expression/tree.js";
import { combine } from "../kernels/pointwise.js";
import type { Variable } from "../stepping/equation.js";
import { tabulate } from "../stepping/tabulate.js";

const nothing = (): void => {};

/**
 * The source of one variable: the case's forcing, plus the frozen source on a coarse grid. A forcing that is constant
 * in time is tabulated once on the host; one that varies is computed on the device.
 */
export class Forcing {
  /** The forcing alone, after `updateForcing`. Undefined if it is zero. */
  readonly forcing: Field | undefined;
  /** The forcing plus `frozen`, after `updateSource`. Undefined if both are absent. */
  readonly source: Field | undefined;
  readonly frozen: Field | undefined;
  readonly varies: boolean;
  readonly updateForcing: (time: number) => void = nothing;
  readonly updateSource: (time: number) => void = nothing;
  /** Call it after writing `frozen`. */
  readonly freeze: () => void = nothing;

  constructor(space: Workspace, expression: Expression, { name, layout }: Variable, isCoarse: boolean) {
    const frozen = isCoarse ? space.field(layout.shape) : undefined;
    this.frozen = this.source = frozen;
    this.varies = dependsOn(expression, "t");
    if (isZero(expression)) return;

    const forcing = space.field(layout.shape);
    space.backend.write(forcing, tabulate(`forcing.${name}`, expression, layout));
    this.forcing = this.source = forcing;
    if (this.varies) {
      const program = new Program(expression, layout.x.points, layout.y.points);
      this.updateForcing = bindProgram(space, program, forcing);
      this.updateSource = frozen ? bindProgram(space, program, forcing, frozen) : this.updateForcing;
    } else if (frozen) {
      this.source = space.field(layout.shape);
      const sum = combine(space, this.source, { x: forcing, y: frozen });
      this.freeze = () => sum.run();
    }
  }
}
