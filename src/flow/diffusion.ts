import type { Workspace } from "../backend/workspace.js";
import { LineSolver } from "../banded/lines.js";
import { type Line, secondDifference } from "../grid/axis.js";
import { SINGLE_ROW } from "../grid/grid.js";
import type { Boundary, Bounded } from "./sides/boundary.js";
import { FREE, GIVEN, MIRROR } from "./sides/kernel.js";

/** I − weight ∂² along a line. Its row for a given end is that of I, and for a mirrored end w[0] − w[1]. */
export class LineOperator {
  /** A bound on the eigenvalues of −∂². */
  readonly radius: number;
  private readonly second: { lower: Float64Array; upper: Float64Array };
  private readonly matrix: Float64Array[];

  constructor(
    readonly line: Line,
    private readonly firstMode: number,
    private readonly lastMode: number,
  ) {
    this.second = secondDifference(line);
    const { lower, upper } = this.second;
    // A wall's centre is no unknown, so its neighbour's link to it counts once.
    const link = (weight: number, to: number): number => (line.weights[to] === 0 ? weight : 2 * weight);
    this.radius = lower.reduce((most, weight, i) => Math.max(most, link(weight, i - 1) + link(upper[i], i + 1)), 0);
    this.matrix = [0, 1, 2].map(() => new Float64Array(line.points.length));
  }

  /** The three bands, lowest first. The arrays are reused. */
  bands(weight: number): readonly Float64Array[] {
    const { matrix, second, firstMode, lastMode } = this;
    const last = matrix[0].length - 1;
    for (let i = 0; i <= last; i++) {
      const mode = i === 0 ? firstMode : i === last ? lastMode : FREE;
      const isStepped = mode !== GIVEN && mode !== MIRROR;
      const lower = isStepped ? weight * second.lower[i] : 0;
      const upper = isStepped ? weight * second.upper[i] : 0;
      matrix[0][i] = mode === MIRROR && i === last ? -1 : -lower;
      matrix[1][i] = 1 + lower + upper;
      matrix[2][i] = mode === MIRROR && i === 0 ? -1 : -upper;
    }
    return matrix;
  }

  /** result = (this) values, on the stretch of both that starts at `offset`. */
  apply(weight: number, values: Float64Array, result: Float64Array, offset: number): void {
    const bands = this.bands(weight);
    const n = bands[0].length;
    for (let i = 0; i < n; i++) {
      const neighbours =
        bands[0][i] * values[offset + ((i + n - 1) % n)] + bands[2][i] * values[offset + ((i + 1) % n)];
      result[offset + i] = bands[1][i] * values[offset + i] + neighbours;
    }
  }
}

/** A component's operators along x and, in 2D, along y. */
export function operatorsOf({ layout, edges }: Boundary): LineOperator[] {
  const lines = layout.y.axis === SINGLE_ROW ? [layout.x] : [layout.x, layout.y];
  return lines.map((line, axis) => new LineOperator(line, edges[2 * axis].mode, edges[2 * axis + 1].mode));
}

/** The implicit half of one stage: values += (I − weight ∂y²)⁻¹ (I − weight ∂x²)⁻¹ delta. */
export class Diffusion {
  private readonly sweeps: { solver: LineSolver; operator: LineOperator }[];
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
          bands: 3,
          periodic: operator.line.axis.periodic,
          shared: true,
          addTo: axis < operators[k].length - 1 ? undefined : group.map(({ values }) => values),
        });
        return { solver, operator };
      }),
    );
  }

  run(weight: number): void {
    for (const { solver, operator } of this.sweeps) {
      if (weight !== this.weight) solver.factorise(operator.bands(weight));
      solver.run();
    }
    this.weight = weight;
  }
}
