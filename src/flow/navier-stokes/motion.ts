// What a reading says of an incompressible velocity.
import type { Field } from "../../backend/kernel.js";
import type { Grid } from "../../grid/grid.js";
import type { Reading, Reduction, Reductions } from "../../kernels/reductions.js";
import { continuityKernel, motionKernel } from "./derivatives.js";
import { staggeredOf } from "./metrics.js";
import type { Rotational } from "./rotational/rotational.js";

type Kinematic = "energy" | "enstrophy" | "cflRate" | "amplitude";
type Continuity = "divergence" | "imbalance";

export class Motion {
  private readonly kinematic: Reduction<Kinematic>;
  private readonly continuity: Reduction<Continuity>;

  constructor(
    reductions: Reductions,
    private readonly grid: Grid,
    fields: Readonly<Record<"metrics" | "u" | "v", Field>>,
    private readonly rotational: Rotational | undefined,
  ) {
    const geometry = staggeredOf(grid);
    const totals = { sums: ["energy", "enstrophy"], maxima: ["cflRate", "amplitude"] } as const;
    this.kinematic = reductions.add("motion", totals, motionKernel, fields, geometry);
    this.continuity = reductions.add(
      "continuity",
      { maxima: ["divergence", "imbalance"] },
      continuityKernel,
      fields,
      geometry,
    );
  }

  measure(): void {
    this.kinematic.run();
    this.continuity.run();
    this.rotational?.measure();
  }

  /** The energy and the enstrophy are means over the domain, and the rest are the largest values. */
  of(reading: Reading): Record<Kinematic | Continuity, number> {
    const area = this.grid.x.length * this.grid.y.length;
    const { energy, enstrophy, ...largest } = this.kinematic.of(reading);
    const means = this.rotational?.diagnostics(reading) ?? { energy: energy / area, enstrophy: enstrophy / area };
    return { ...means, ...largest, ...this.continuity.of(reading) };
  }
}
