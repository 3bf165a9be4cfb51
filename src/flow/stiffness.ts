// In a step much longer than the viscous time, Crank-Nicolson rings: a wave is damped only by a step near its own time.
// So such a step is taken in ever shorter parts, as in the iteration of Peaceman and Rachford (J. SIAM 3 (1955) 28).
import { axesOf, type Grid } from "../grid/grid.js";
import { sizesOf, VISCOUS_SPEED } from "./step-size.js";

/** The share of a step that each of its parts leaves. */
const SHRINK = 1 / 3;
/** A step is stiff if it is this many times the one that resolves diffusion across the domain. */
const VISCOUS_STEPS = 4;
/** And by ν dt / h² in the narrowest cell: always past the first, and past the second just after a disturbance. */
const [ALWAYS, AT_FIRST] = [500, 10];
const FIRST_STEPS = 8;
/** That number in the last part. */
const LAST = 4;
/** Past this number, a whole step takes less than a fifth off the shortest wave. */
const RINGING = 50;

export class Stiffness {
  private readonly longest: number;
  /** The viscous time of the narrowest cell. */
  private readonly cellTime: number;
  private readonly shortest: number;

  constructor(viscosity: number, grid: Grid) {
    const { length, spacing } = sizesOf(grid);
    const resolving = (length * spacing) / (VISCOUS_SPEED * viscosity);
    const narrowest = Math.min(...axesOf(grid).map((name) => grid[name].widths[0]));
    this.cellTime = narrowest ** 2 / viscosity;
    this.longest = Math.min(VISCOUS_STEPS * resolving, Math.max(ALWAYS, length / spacing) * this.cellTime);
    this.shortest = Math.min(resolving, LAST * this.cellTime);
  }

  /** The longest step that damps the shortest waves within a few steps. */
  get longestDamping(): number {
    return RINGING * this.cellTime;
  }

  /** `age` gives the time since the start, or since the data last jumped. */
  isStiff(dt: number, age: () => number): boolean {
    return dt > this.longest || (dt > AT_FIRST * this.cellTime && age() < FIRST_STEPS * dt);
  }

  inParts(time: number, dt: number, step: (start: number, part: number) => void): void {
    let left = dt;
    for (; left > this.shortest; left *= SHRINK) step(time + (dt - left), (1 - SHRINK) * left);
    step(time + (dt - left), left);
  }
}
