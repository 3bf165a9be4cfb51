import type { Branch, SpecialPoint, SteadyState } from "./diagram.js";
import type { System } from "./system.js";
import { dot, type Vector } from "./vectors.js";

const short = (value: number): number => Number(value.toPrecision(6));

/** A solution, in words. */
export function placeOf({ parameter, norm }: SteadyState): string {
  return `θ = ${short(parameter)}, ‖u‖ = ${short(norm)}`;
}

/** Collects the parts of the traced curves that lie within the range. */
export class Recorder {
  readonly branches: Branch[] = [];
  readonly points: SpecialPoint[] = [];
  readonly notices: string[] = [];
  private piece: SteadyState[] = [];

  constructor(
    private readonly system: System,
    readonly range: readonly [number, number],
    private readonly onBranch?: (branch: Branch) => void,
  ) {}

  stateAt(z: Vector, unstable: number): SteadyState {
    const { system } = this;
    const u = system.solution(z);
    const norm = Math.sqrt(dot(u, u) * system.form.problem.layout.x.axis.spacing);
    return { parameter: system.theta(z), norm, unstable, u };
  }

  /** Adds a solution to the present curve. */
  add(state: SteadyState): void {
    if (this.holds(state)) this.piece.push(state);
    else this.close("range");
  }

  /** Lists a special point, which the present curve is the first to meet. */
  list(point: Omit<SpecialPoint, "branch">): void {
    if (this.holds(point)) this.points.push({ ...point, branch: this.branches.length });
  }

  notify(message: string): void {
    if (!this.notices.includes(message)) this.notices.push(message);
  }

  /** Ends the present curve at `last`, short of where it leads. */
  abandon(end: "limit" | "failed", last: SteadyState, cause: string): void {
    const name = this.piece.length > 0 ? `Branch ${this.branches.length}` : "A branch outside the range";
    const reason = `${name} stops at ${placeOf(last)}: ${cause}.`;
    this.notify(reason);
    this.close(end, reason);
  }

  close(end: Branch["end"], reason?: string): void {
    const solutions = this.piece;
    this.piece = [];
    if (solutions.length < (reason ? 1 : 2)) return;
    const branch = { id: this.branches.length, solutions, end, ...(reason && { reason }) };
    this.branches.push(branch);
    this.onBranch?.(branch);
  }

  private holds({ parameter }: SteadyState): boolean {
    return parameter >= this.range[0] && parameter <= this.range[1];
  }
}
