// Tells when a grid is too coarse for a flow, by the share of the velocity that lies on its smallest scales.
import type { Values } from "../backend/backend.js";
import { axesOf, type Layout } from "../grid/grid.js";
import type { Assessment, Context, Equation, Variable } from "../stepping/equation.js";

/** The share from which a flow is under-resolved. A wave of seven cells has about that. */
const TOO_ROUGH = 0.03;
/** Points within this many cells of two sides are left out: no grid resolves the corner of a lid. */
const CORNER = 3;
/** Variations under this share of the largest speed are taken for rounding errors. */
const FAINT = 1e-4;
/** The flow is looked at once it has travelled this many cells, and then whenever it has come this much further. */
const [FIRST_LOOK, LATER] = [16, 1.3];

export interface Roughness {
  /** The rms of the smallest scales, over that of the velocity about its mean. */
  readonly share: number;
  /** Where they are largest. */
  readonly place: readonly [number, number];
}

/** The fourth difference over 16 at index k, which is point `at` of a line of `count`; 0 within `inset` of a side. */
function fourth(values: Values, k: number, at: number, count: number, stride: number, inset: number): number {
  if (count < 5 || (inset > 0 && (at < 2 + inset || at >= count - 2 - inset))) return 0;
  let sum = 6 * values[k];
  for (let by = 1; by <= 2; by++) {
    const behind = at < by ? count - by : -by;
    const ahead = at + by >= count ? by - count : by;
    sum += (by === 1 ? -4 : 1) * (values[k + behind * stride] + values[k + ahead * stride]);
  }
  return sum / 16;
}

/** The smallest scales are the fourth differences along each axis over 16, which keep a wave of two cells whole. */
export function roughnessOf(components: readonly { layout: Layout; values: Values }[], amplitude = 0): Roughness {
  let [small, all, largest] = [0, 0, 0];
  let place: Roughness["place"] = [0, 0];
  for (const { layout, values } of components) {
    const { x, y } = layout;
    const [nx, ny] = layout.shape;
    // The values on a side lie half a cell from their neighbours, so the differences keep clear of them.
    const [inX, inY] = [x, y].map(({ axis }) => (axis.periodic ? 0 : 1));
    let [sum, squares, rough] = [0, 0, 0];
    for (let j = 0; j < ny; j++) {
      const isEdgeRow = ny > 1 && inY > 0 && Math.min(j, ny - 1 - j) <= CORNER;
      for (let i = 0, k = j * nx; i < nx; i++, k++) {
        const weight = (x.weights[i] * y.weights[j]) / (x.axis.length * y.axis.length);
        sum += weight * values[k];
        squares += weight * values[k] ** 2;
        if (isEdgeRow && inX > 0 && Math.min(i, nx - 1 - i) <= CORNER) continue;
        const size = fourth(values, k, i, nx, 1, inX) ** 2 + fourth(values, k, j, ny, nx, inY) ** 2;
        rough += weight * size;
        if (size > largest) [largest, place] = [size, [x.points[i], y.points[j]]];
      }
    }
    small += rough;
    all += squares - sum ** 2;
  }
  return { share: Math.sqrt(small / Math.max(all, (FAINT * amplitude) ** 2)) || 0, place };
}

export interface ResolutionMemory {
  /** The cells that the flow has travelled, and the number at which it is next looked at: null once the user is told. */
  travelled: number;
  next: number | null;
  /** The fewest cells that it counts as travelling in a unit of time. */
  pace?: number;
}

/** Looks at a flow on the host, ever more rarely, and gives one notice if it is under-resolved. */
export class ResolutionWatch {
  memory: ResolutionMemory = { travelled: 0, next: FIRST_LOOK };
  private readonly velocity: Variable[];

  constructor(
    private readonly context: Context,
    private readonly equation: Equation,
  ) {
    const { state, nesting } = equation;
    this.velocity = nesting ? state.filter(({ name }) => name === "u" || name === "v") : [];
  }

  /** Starts to read the velocity, if a look is due. The end of a run always gets one, unless it has barely begun. */
  read(time: number, isReading: boolean): Promise<Values[]> | undefined {
    const { travelled, next } = this.memory;
    if (next === null || this.velocity.length === 0) return undefined;
    const isDue = time === this.context.case.time.end ? travelled >= FIRST_LOOK : travelled >= next && !isReading;
    if (!isDue) return undefined;
    return Promise.all(this.velocity.map(({ field }) => this.context.space.backend.read(field)));
  }

  /** Takes in a cycle, with what `read` gave at its end. */
  learn(time: number, duration: number, assessment: Assessment, read?: readonly Values[]): void {
    const { memory } = this;
    if (memory.next === null || this.velocity.length === 0) return;
    // A lid may move fast over a fluid that barely follows: the first step that the case would allow tells of that.
    memory.pace ??= 1 / this.equation.stepSize(assessment, time);
    memory.travelled += Math.max(assessment.cflRate, memory.pace) * duration;
    if (!read) return;
    const components = this.velocity.map(({ layout }, k) => ({ layout, values: read[k] }));
    const { share, place } = roughnessOf(components, assessment.amplitude);
    const { grid } = this.context;
    memory.next = LATER * memory.travelled + Math.max(grid.x.cells, grid.y.cells) / 2;
    // The velocity has a kink on a body's surface, which counts among its smallest scales on any grid.
    const limit = TOO_ROUGH * (Object.keys(this.context.case.bodies ?? {}).length > 0 ? 2 : 1);
    if (share < limit) return;
    memory.next = null;
    const short = (value: number): number => Number(value.toPrecision(3));
    const axes = axesOf(grid);
    const where = axes.map((axis, k) => `${axis} = ${short(place[k])}`).join(", ");
    const finer = axes.map((axis) => grid[axis].cells * (share < 2 * limit ? 2 : 4));
    this.context.notify(
      `The flow is under-resolved at t = ${short(time)}: its smallest scales hold ${Math.round(100 * share)}% of the ` +
        `rms velocity, and are largest near ${where}. Try grid.cells = [${finer.join(", ")}], and compare.`,
    );
  }
}
