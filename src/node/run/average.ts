// `output.average`: the mean of each field over time, summed on the host in float64.
import type { FieldData } from "../../grid/grid.js";
import type { Checkpoint } from "../../simulation/checkpoint.js";
import type { Engine } from "../../simulation/simulation.js";
import { namesIn } from "../../simulation/update.js";
import { evolvingOf } from "../../stepping/fields.js";

export const MEAN = "_mean";

/** The error of the trapezoidal rule that sets the interval, over the field's rms. The parabola leaves about a tenth. */
const TOLERANCE = 4e-3;
/** The most steps between two samples. A side or a forcing that depends on t may stir a quiet flow at any moment. */
const MOST_STEPS = { free: 64, driven: 8 };
/** An interval is at most this many times the last. After a shorter one, a parabola would magnify noise. */
const GROWTH = 2;

export interface AverageMemory {
  /** The times of the first and the last sample, and the interval before the last. */
  readonly start: number;
  readonly time: number;
  readonly interval: number;
  /** The next interval has at most `steps` steps of `dt`. */
  readonly steps: number;
  readonly dt: number;
}

/** For each point of a field: its integral so far, its last value, and its slope over the last interval. */
type Sums = Record<(typeof PARTS)[number], Float64Array>;
const PARTS = ["integral", "last", "slope"] as const;

/**
 * Adds an interval h, after one of length `before`, by the parabola through the last three samples:
 * ∫ f = h (f₁ + f₂) / 2 − h³ f[t₀, t₁, t₂] / 6. Returns the mean squares of the second term over h, and of f.
 */
function addInterval({ integral, last, slope }: Sums, values: ArrayLike<number>, h: number, before: number): number[] {
  const bend = before > 0 ? (h * h) / (6 * (h + before)) : 0;
  const weight = h <= 1.1 * GROWTH * before ? 1 : 0;
  let [errors, squares] = [0, 0];
  for (let k = 0; k < values.length; k++) {
    const next = (values[k] - last[k]) / h;
    const error = bend * (next - slope[k]);
    integral[k] += h * ((values[k] + last[k]) / 2 - weight * error);
    errors += error * error;
    squares += values[k] * values[k];
    last[k] = values[k];
    slope[k] = next;
  }
  return [errors / values.length, squares / values.length];
}

/** Integrates fields over time. It says when it wants the next sample, by how fast they have been changing. */
export class TimeAverage {
  /** The fields asked for, and those that evolve, which set the pace. */
  readonly names: readonly string[];
  private readonly evolving: readonly string[];
  private readonly mostSteps: number;
  private readonly sums = new Map<string, Sums>();

  constructor(
    private readonly engine: Engine,
    wanted: readonly string[],
    /** Absent until the first sample. */
    public memory?: AverageMemory,
    saved: Checkpoint["sums"] = [],
  ) {
    this.evolving = evolvingOf(engine.equation).map(({ name }) => name);
    this.names = [...new Set([...this.evolving, ...wanted])];
    const isDriven = namesIn(engine.case, (table) => !["title", "output", "initial"].includes(table)).has("t");
    this.mostSteps = isDriven ? MOST_STEPS.driven : MOST_STEPS.free;
    const arrays = new Map(saved.map(({ name, values }) => [name, values]));
    for (const name of memory ? this.names : []) {
      this.sums.set(name, Object.fromEntries(PARTS.map((part) => [part, arrays.get(`${name}.${part}`)])) as Sums);
    }
  }

  /** The time of the next sample, on the way to `stop`: a whole number of the steps that lead there. */
  nextTime(stop: number): number {
    if (!this.memory) return stop;
    const { time, steps, dt } = this.memory;
    const left = Math.ceil(((stop - time) / dt) * (1 - 1e-9));
    if (left <= steps) return stop;
    return time + ((stop - time) * Math.ceil(left / Math.ceil(left / steps))) / left;
  }

  /** Takes in the present state. */
  async sample(): Promise<void> {
    const { engine, memory } = this;
    const { time } = engine;
    if (memory && time <= memory.time) return;
    const h = memory ? time - memory.time : 0;
    // The components of the velocity are measured together, since one of them may be nothing but rounding.
    const groups = new Map<string, number[]>();
    for (const name of this.names) {
      const { values } = await engine.read(name);
      const zeros = (): Float64Array => new Float64Array(values.length);
      const sums = this.sums.get(name) ?? { integral: zeros(), last: Float64Array.from(values), slope: zeros() };
      this.sums.set(name, sums);
      if (!memory) continue;
      const sizes = addInterval(sums, values, h, memory.interval);
      const group = name === "v" ? "u" : name;
      if (this.evolving.includes(name))
        groups.set(
          group,
          sizes.map((size, k) => size + (groups.get(group)?.[k] ?? 0)),
        );
    }
    const error = Math.max(0, ...Array.from(groups.values(), ([errors, squares]) => Math.sqrt(errors / squares) || 0));
    const dt = Math.min(engine.driver.controller.memory.dt, Number.MAX_VALUE);
    const wanted = memory?.interval ? h * Math.min(GROWTH, Math.sqrt(TOLERANCE / error)) : 0;
    const steps = Math.max(1, Math.min(this.mostSteps, Math.round(wanted / dt)));
    this.memory = { start: memory?.start ?? time, time, interval: h, steps, dt };
  }

  /** The mean from the first sample to the last. Over no time at all, it is the field itself. */
  async read(name: string): Promise<FieldData> {
    const field = await this.engine.read(name);
    const span = this.memory ? this.memory.time - this.memory.start : 0;
    const sums = this.sums.get(name);
    return sums && span > 0 ? { ...field, values: sums.integral.map((value) => value / span) } : field;
  }

  /** The arrays for a checkpoint. They are not copied. */
  save(): Checkpoint["sums"] {
    return [...this.sums].flatMap(([name, sums]) =>
      PARTS.map((part) => ({ name: `${name}.${part}`, values: sums[part] })),
    );
  }
}
