/** The time that a frame aims at. Where one step, or the wait for a reading, takes longer, it is twice that. */
const FRAME_MS = 25;
/** A machine that cannot keep up gives frames this long, if that lets a multilevel cycle reach `CYCLE_STEPS`. */
const LONG_FRAME_MS = 100;
const CYCLE_STEPS = 32;
/** The time that has passed counts up to this, so that a rest is not made up for. */
const LONGEST_GAP_MS = 250;

export interface Pace {
  /** Simulated time a second, at most. */
  readonly speed: number;
  /** The fewest steps of a frame. */
  readonly batch: number;
  readonly multilevel: boolean;
}

/** Chooses the steps of each frame, from the wall time that has passed and from what the last frames took. */
export class Pacer {
  /** The steps that fit in a frame. */
  private affordable = 1;
  private shortestMs = Number.POSITIVE_INFINITY;
  /** The simulated time that is due. */
  private owed = 0;
  private lastMs: number | undefined;

  /** The whole steps of length `dt` to take at the wall time `nowMs`; 0 if it is too early. */
  steps(nowMs: number, dt: number, { speed, batch }: Pace): number {
    const gapMs = Math.min(nowMs - (this.lastMs ?? Number.NEGATIVE_INFINITY), LONGEST_GAP_MS + 2 * this.quickestMs);
    const most = Math.max(Math.ceil(batch), Math.floor(this.affordable));
    this.owed = Math.min(this.owed + (speed * Math.max(gapMs, 1)) / 1000, (most + 1) * dt);
    this.lastMs = nowMs;
    const due = Math.min(most, Math.floor(this.owed / dt));
    if (due < batch) return 0;
    this.owed -= due * dt;
    return due;
  }

  /** Takes in the time of a frame. */
  learn(steps: number, elapsedMs: number, { multilevel }: Pace): void {
    this.shortestMs = Math.min(this.shortestMs, elapsedMs);
    const fitting = (budgetMs: number): number => (steps * budgetMs) / Math.max(elapsedMs, 0.1);
    const usual = fitting(Math.max(FRAME_MS, 2 * this.shortestMs));
    const wanted = multilevel ? Math.max(usual, Math.min(CYCLE_STEPS, fitting(LONG_FRAME_MS))) : usual;
    this.affordable = Math.max(1, Math.min(wanted, 2 * this.affordable));
  }

  private get quickestMs(): number {
    return Number.isFinite(this.shortestMs) ? this.shortestMs : 0;
  }
}
