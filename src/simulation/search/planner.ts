// Judges each trial, and chooses the next. It goes by errors and counts alone, so a search repeats.
import type { Case } from "../../case/schema/index.js";
import type { Resolved } from "../resolve.js";
import { variesInTime } from "./detail.js";
import { estimateError, exponentialFall, LEAST_ORDER, type Refinement, trustIn } from "./estimate.js";
import { differenceOf, type Outcome } from "./outcome.js";
import { refined, type Setting, sizeOf } from "./settings.js";
import { Settling } from "./settling.js";

/** Why an accuracy was not reached. */
export interface Shortfall {
  readonly cause: "no-convergence" | "slow-convergence" | "rounding" | "memory" | "wall-time" | "interrupted";
  readonly message: string;
}

export type Verdict =
  | { readonly next: Setting; readonly shortfall?: undefined }
  | { readonly next?: undefined; readonly shortfall?: Shortfall };

/** Ratios of one grid to the last: the least that tells anything, and the usual. */
const [LEAST_RATIO, RATIO] = [1.25, 1.5];
/** The next grid aims at this share of the accuracy, since a near miss costs a whole trial more. */
const AIM = 0.75;
/** The search gives up on no grid coarser than this, or than the case's own: coarse grids disagree on any hard flow. */
const PATIENT_CELLS = { 1: 2048, 2: 128 };
/** An order under this marks a singularity, which is followed to this many times that grid at most. */
const [SLOW_ORDER, SLOW_REACH] = [1.6, 4];
/** `multilevel` adds up to three quarters to a grid's error, by no smooth law. */
const MULTILEVEL_MARGIN = 1.75;

const short = (value: number): string => value.toExponential(1);

export class Planner {
  /** The last trial that counts, its estimated error, and its distance from the one before. */
  last: Outcome | undefined;
  error = Number.POSITIVE_INFINITY;
  difference = Number.POSITIVE_INFINITY;
  private sequence: Refinement[] = [];
  private readonly settling: Settling;

  constructor(
    private readonly input: Case,
    private readonly resolved: Resolved,
    private readonly accuracy: number,
    /** Why the device cannot hold a trial, if it cannot. */
    private readonly refusal: (setting: Setting) => string | undefined,
  ) {
    this.settling = new Settling(resolved.case);
  }

  /** `mostRatio` is the refinement that there is time for. */
  judge(outcome: Outcome, mostRatio: number): Verdict {
    const before = this.last;
    const { setting } = outcome;
    const difference = before ? differenceOf(before, outcome) : Number.POSITIVE_INFINITY;
    if (!this.settling.accepts(outcome, setting.warm ? difference : 1)) {
      this.sequence = [];
      return { next: { ...setting, warm: false, ...this.settling.after(outcome, this.accuracy) } };
    }
    [this.last, this.difference] = [outcome, difference];
    const ratio = before ? sizeOf(setting.cells) / sizeOf(before.setting.cells) : 1;
    if (!before || ratio === 1) return this.refine(RATIO, 0.01);

    const { sequence, accuracy } = this;
    sequence.push({ ratio, difference });
    const trust = trustIn(setting.order);
    if (this.input.bodies) trust.order = Math.min(trust.order, 2);
    if (this.resolved.case.time.scheme === "euler") trust.order = 1;
    const { error: extrapolated, observed, assumed, likely } = estimateError(sequence, trust);
    const margin = this.input.method === "multilevel" && setting.order !== "spectral" ? MULTILEVEL_MARGIN : 1;
    const fall = setting.order === "spectral" ? exponentialFall(sequence, before, outcome) : undefined;
    const ofGrid = Math.max(Math.min(margin * extrapolated, fall?.error ?? Infinity), outcome.truncation);
    const stopping = this.settling.errorOf(outcome);
    const floor = outcome.rounding + stopping.rounding;
    this.error = ofGrid + outcome.rounding + stopping.error;
    if (sequence.length < 2) return this.refine(RATIO, difference / 10);

    if (this.error <= accuracy) {
      const dt = this.shorterStep(before, outcome, ratio);
      if (dt === undefined) return {};
      if (setting.order === "spectral" && !variesInTime(this.input) && this.error + outcome.ofStep <= accuracy) {
        this.error += outcome.ofStep;
        return {};
      }
      // The differences so far say nothing of the error in time.
      this.error = Number.POSITIVE_INFINITY;
      return this.refine(LEAST_RATIO, accuracy, dt);
    }
    const isFlat = observed < LEAST_ORDER && difference < 30 * floor;
    if (isFlat || (floor > AIM * accuracy && ofGrid < floor)) {
      const cure = floor > 1e-9 ? "The GPU computes in f32: use the CPU backend" : "Ask for less";
      return { shortfall: { cause: "rounding", message: `Rounding keeps the error from falling further. ${cure}.` } };
    }
    const stalled = this.stalled(outcome);
    if (stalled) return { shortfall: stalled };

    // The ratio that should do, by the order that the next estimate may assume.
    const goal = Math.max(AIM * accuracy - floor - Math.min(stopping.error, accuracy / 5), floor, accuracy / 4);
    if (fall && fall.error < extrapolated && outcome.dropped < goal) {
      const next = 1 + Math.log(ofGrid / goal) / fall.rate;
      return this.refine(next > 1.2 * RATIO ? RATIO : Math.max(LEAST_RATIO, next), accuracy);
    }
    const isSpectral = setting.order === "spectral";
    const present = isSpectral
      ? ofGrid
      : (ofGrid * (Math.min(ratio, trust.ratio) ** assumed - 1)) / (ratio ** likely - 1);
    const wanted = (present / goal) ** (1 / likely);
    const isSettled = !isSpectral && sequence.length > 2 && observed > LEAST_ORDER && likely <= observed;
    const hopeless = isSettled ? this.outOfReach(setting, wanted, observed, trust.order) : undefined;
    if (hopeless) return { shortfall: hopeless };
    // An estimate needs a near neighbour, so a long way is gone in steps. Those before the last cost little.
    const most = Math.min(mostRatio, isSpectral || observed < SLOW_ORDER / 2 ? RATIO : trust.ratio);
    const next = Math.max(
      LEAST_RATIO,
      Math.min(most, wanted <= 0.9 * trust.ratio || isSpectral ? wanted : wanted / RATIO),
    );
    return this.refine(next, Math.max(accuracy, present / next ** likely));
  }

  /** The trial after one that has failed, as coarse grids may. */
  afterFailure({ cells, time, ...rest }: Setting): Setting {
    return { ...rest, cells: refined(cells, RATIO), time: time.dt ? { ...time, dt: time.dt / (2 * RATIO) } : time };
  }

  /**
   * A step to fix, if the last one did not shrink with the grid, as where outputs or fast data set it; or if it is
   * longer than that which the case gives for its data.
   */
  private shorterStep(before: Outcome, { step, settled, time }: Outcome, ratio: number): number | undefined {
    if (settled || time === 0) return undefined;
    const own = (variesInTime(this.input) && this.input.time?.dt) || Number.POSITIVE_INFINITY;
    if (step > own) return Math.min(own, step / 2);
    return step * Math.sqrt(ratio) > before.step && !before.settled ? step / 2 : undefined;
  }

  private refine(ratio: number, expected: number, fixed?: number): Verdict {
    const last = this.last as Outcome;
    let refusal: string | undefined;
    for (const tried of [ratio, Math.sqrt(ratio * LEAST_RATIO), LEAST_RATIO]) {
      const cells = refined(last.setting.cells, tried);
      const { time, warm } = this.settling.after(last, Math.max(this.accuracy, expected));
      const dt = fixed ?? ((last.setting.time.dt ?? 0) * sizeOf(last.setting.cells)) / sizeOf(cells);
      const next = { order: last.setting.order, cells, time: dt ? { ...time, dt } : time, warm };
      refusal = this.refusal(next);
      if (!refusal) return { next };
    }
    return { shortfall: { cause: "memory", message: `Memory runs out: ${refusal}.` } };
  }

  private get patientSize(): number {
    return Math.max(PATIENT_CELLS[this.resolved.dimensions], sizeOf(this.resolved.cells));
  }

  /** Three refinements have not halved the difference, on grids that should see the flow. */
  private stalled({ setting, truncation }: Outcome): Shortfall | undefined {
    const { sequence, difference } = this;
    const isResolved = setting.order === "spectral" && truncation < difference / 1000;
    if (sequence.length < 4 || difference < sequence[sequence.length - 4].difference / 2) return undefined;
    if (!isResolved && sizeOf(setting.cells) < this.patientSize) return undefined;
    return {
      cause: "no-convergence",
      message:
        `The error does not fall: finer grids still differ by ${short(difference)}. The flow may be chaotic by this ` +
        "time: take an earlier time.end, or compare means. If it is only hard to resolve, as a shock is, raise grid.cells, which the " +
        "search passes before it gives up.",
    };
  }

  /** The grid that should do is too large to be worth approaching. */
  private outOfReach(setting: Setting, wanted: number, observed: number, nominal: number): Shortfall | undefined {
    const size = sizeOf(setting.cells);
    // A front that is not yet resolved looks like a singularity.
    if (size < this.patientSize) return undefined;
    const cells = setting.cells.map((count) => Number((count * wanted).toPrecision(2)));
    if (observed < Math.min(SLOW_ORDER, 0.8 * nominal) && size * wanted > SLOW_REACH * this.patientSize) {
      return {
        cause: "slow-convergence",
        message:
          `The error falls only at order ${observed.toFixed(1)}, as it does at a singular corner or a jump, and would ` +
          `need about ${cells.join(" × ")} cells. Smooth the data, use grid.stretch, or raise grid.cells to let the search go on.`,
      };
    }
    const refusal =
      observed > 0.75 * nominal && this.refusal({ ...setting, cells: cells.map((n) => Math.round(n / 2)) });
    if (!refusal) return undefined;
    return {
      cause: "memory",
      message: `Memory would run out before the ${cells.join(" × ")} cells that this needs: ${refusal}.`,
    };
  }
}
