import { runAll, type Workspace } from "../backend/workspace.js";
import { fastestOn, LineSolver } from "../banded/lines.js";
import type { LineOperator } from "./line-operator.js";
import type { Bounded } from "./sides/boundary.js";

/** The implicit half of one stage: values += (I − weight ∂y²)⁻¹ (I − weight ∂x²)⁻¹ delta. */
export class Diffusion {
  private readonly sweeps: { solver: LineSolver; operator: LineOperator; axis: number }[];
  private readonly solves: { run(): void }[];
  private weight = Number.NaN;

  constructor(space: Workspace, components: readonly Bounded[], operators: readonly (readonly LineOperator[])[]) {
    // Components on the same points have the same matrices, and are solved together.
    const together = components.every(({ boundary }) => boundary.layout === components[0].boundary.layout);
    const groups = together ? [components] : components.map((component) => [component]);
    this.sweeps = groups.flatMap((group, k) =>
      operators[k].map((operator, axis) => {
        const solver = new LineSolver(space, {
          fields: group.map(({ delta }) => delta),
          along: axis === 0 ? "x" : "y",
          bands: operator.reach === 1 ? 3 : 5,
          periodic: operator.line.axis.periodic,
          shared: true,
          addTo: axis < operators[k].length - 1 ? undefined : group.map(({ values }) => values),
          // Five bands are not diagonally dominant, but they are definite, and need no pivots.
          algorithm: fastestOn(space.backend),
        });
        return { solver, operator, axis };
      }),
    );
    const along = (wanted: number): LineSolver[] =>
      this.sweeps.filter(({ axis }) => axis === wanted).map(({ solver }) => solver);
    this.solves = [0, 1].flatMap((axis) => LineSolver.together(space, along(axis)));
  }

  run(weight: number): void {
    if (weight !== this.weight) {
      for (const { solver, operator } of this.sweeps) solver.factorise(operator.bands(weight));
    }
    runAll(this.solves);
    this.weight = weight;
  }
}
