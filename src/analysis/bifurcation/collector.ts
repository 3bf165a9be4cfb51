import type { Branch, SpecialPoint, SteadyState } from "./diagram.js";
import type { System } from "./system.js";
import { distance, dot, lengthOf, type Vector } from "./vectors.js";

/** A fold this close to a branch point, as a share of the diagram, is the turn of the pitchfork itself. */
const SAME_TURN = 2e-4;

const short = (value: number): number => Number(value.toPrecision(6));

/** A solution, in words. */
export function placeOf({ parameter, norm }: SteadyState): string {
  return `θ = ${short(parameter)}, ‖u‖ = ${short(norm)}`;
}

/** Collects the parts of the traced curves that lie within the range. */
export class Collector {
  readonly branches: Branch[] = [];
  points: SpecialPoint[] = [];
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
    const solutions = this.withoutFalseFolds(this.piece);
    this.piece = [];
    if (solutions.length < (reason ? 1 : 2)) return;
    const branch = { id: this.branches.length, solutions, end, ...(reason && { reason }) };
    this.branches.push(branch);
    this.onBranch?.(branch);
  }

  /** At the tip of a pitchfork an eigenvalue touches zero, and rounding can take it across and back. */
  private withoutFalseFolds(piece: readonly SteadyState[]): SteadyState[] {
    const { amplitude, width } = this.system;
    const isClose = (a: SteadyState, b: SteadyState): boolean =>
      Math.abs(a.parameter - b.parameter) < SAME_TURN * width &&
      distance(a.u, b.u) < SAME_TURN * Math.max(amplitude * Math.sqrt(a.u.length), lengthOf(a.u));
    const crossings = piece.filter(({ type }) => type === "branch");
    const tips = crossings.filter((tip) => piece.some((state) => state.type === "fold" && isClose(state, tip)));
    const isFalse = (state: SteadyState): boolean =>
      (state.type ?? "fold") === "fold" && tips.some((tip) => isClose(state, tip));
    this.points = this.points.filter((point) => !isFalse(point));
    return piece.filter((state) => !isFalse(state));
  }

  private holds({ parameter }: SteadyState): boolean {
    return parameter >= this.range[0] && parameter <= this.range[1];
  }
}
