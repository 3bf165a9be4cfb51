import type { Field, Operation } from "../../backend/kernel.js";
import { runAll, Workspace } from "../../backend/workspace.js";
import { cornersOf, type Layout } from "../../grid/grid.js";
import type { Engine } from "../../simulation/simulation.js";
import { onCorners, type Part } from "./corners.js";
import type { Facts } from "./facts.js";
import { lengthKernel, rangeKernel, surveyKernel } from "./kernels.js";

export interface Subject extends Part {
  readonly field: string;
  readonly range: readonly [number, number] | "auto";
}

const SURVEY_WIDTH = 1024;
/** The share of their span by which the ends of the range may lag behind values that shrink. */
const SLACK = 0.15;
/** Vorticity and pressure are singular in the corners of a cavity: their range stops at this many mean magnitudes. */
const CLIP = 4;
const NO_CLIP = 1e6;

export type Drawable = Pick<Facts, "fields">;

/** The fields that can be drawn, the default one first. */
export function drawable({ fields }: Drawable): string[] {
  const speed = fields.includes("v") ? ["speed"] : [];
  return [...new Set([...fields.filter((name) => name === "omega"), ...speed, ...fields])];
}

/** Whether the sign of what is shown matters, so that 0 belongs in the middle of the colours. */
export function isCentred({ fields }: Drawable, { field, scales }: Subject): boolean {
  if (field === "speed") return false;
  return scales === "small" || (fields.includes("v") && ["u", "v", "p", "omega"].includes(field));
}

/** What is drawn: values on the corners of the cells, and the range of their colours. Both stay on the backend. */
export class Picture {
  readonly layout: Layout;
  readonly values: Field;
  /** The ends of the colour map, then the least and the greatest value. */
  readonly range: Field;
  private readonly space: Workspace;
  private readonly sources: { name: string; operations: Operation[] }[] = [];
  private readonly finishing: Operation[] = [];
  private readonly fitting: Operation<typeof rangeKernel.scalars>;
  /** The moment that it shows: nothing is computed again for a pan or a zoom. */
  private shown: object | undefined;

  constructor(
    private readonly engine: Engine,
    readonly subject: Subject,
  ) {
    const space = new Workspace(engine.backend);
    this.space = space;
    this.layout = cornersOf(engine.equation.grid);
    try {
      const [values, other] = (subject.field === "speed" ? ["u", "v"] : [subject.field]).map((name) => {
        const { field, operations } = onCorners(space, engine.view(name), this.layout, subject);
        this.sources.push({ name, operations });
        return field;
      });
      const count = values.length;
      const width = Math.min(count, SURVEY_WIDTH);
      const partials = space.field([3 * width, 1]);
      const { x, y } = engine.equation.grid;
      const hasSpikes = ["omega", "p"].includes(subject.field) || subject.scales === "small";
      const clip = hasSpikes && !(x.periodic && y.periodic) ? CLIP : NO_CLIP;
      const scalars = { count, width, slack: 0, clip, CENTRED: isCentred(engine, subject) };
      this.values = values;
      this.range = space.field([4, 1]);
      this.fitting = space.bind(rangeKernel, { partials, range: this.range }, scalars);
      if (other) this.finishing.push(space.bind(lengthKernel, { other, result: values }, { count }));
      this.finishing.push(space.bind(surveyKernel, { values, partials }, { count, width }), this.fitting);
    } catch (error) {
      space.dispose();
      throw error;
    }
  }

  /** Records the computation from the present state. Call it in the engine's turn. */
  update(): void {
    const { engine, subject } = this;
    if (this.shown === engine.driver.clock) return;
    this.shown = engine.driver.clock;
    for (const { name, operations } of this.sources) {
      engine.view(name);
      runAll(operations);
    }
    runAll(this.finishing);
    this.fitting.scalars.slack = SLACK;
    if (subject.range !== "auto") engine.backend.write(this.range, subject.range);
  }

  dispose(): void {
    this.space.dispose();
  }
}
