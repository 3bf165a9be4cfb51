// What the search keeps of a run that has ended.
import { epsilonOf } from "../../backend/backend.js";
import type { SpectralAssessment } from "../../flow/spectral/measures.js";
import { Spectral } from "../../flow/spectral/spectral.js";
import { LEAST_ERROR } from "../../flow/spectral/step-size.js";
import type { FieldData } from "../../grid/grid.js";
import { evolvingOf } from "../../stepping/fields.js";
import type { Engine } from "../simulation.js";
import { largestOf, rmsBetween, type Tail } from "./estimate.js";
import type { Setting } from "./settings.js";

/** A quantity under this many roundings of the run's largest value is nothing but rounding. */
const NOISE = 100;
/** The error of a spectral step adds up over the radians that the flow turns, and is taken for no fewer than these. */
const LEAST_RADIANS = 30;

export interface Outcome extends Tail {
  readonly setting: Setting;
  readonly fields: Readonly<Record<string, FieldData>>;
  /** The velocity and each scalar, with its largest magnitude. Those that are nothing but rounding are left out. */
  readonly quantities: readonly { readonly names: readonly string[]; readonly scale: number }[];
  readonly time: number;
  /** The mean step on the finest grid. */
  readonly step: number;
  /** The largest magnitude at any time. */
  readonly peak: number;
  /** The relative error that rounding leaves. */
  readonly rounding: number;
  /** If it has settled: the rms rate of change that it may still have, and the part of that which rounding hides. */
  readonly settled?: { readonly rate: number; readonly hidden: number };
}

export async function outcomeOf(engine: Engine, setting: Setting): Promise<Outcome> {
  const names = evolvingOf(engine.equation).map(({ name }) => name);
  const fields: Record<string, FieldData> = {};
  for (const name of names) fields[name] = await engine.read(name);
  const { dt, peak, assessment } = engine.driver.controller.memory;
  const epsilon = epsilonOf(engine.backend);
  const isVelocity = (name: string): boolean => name === "u" || name === "v";
  const quantities = [names.filter(isVelocity), ...names.filter((name) => !isVelocity(name)).map((name) => [name])]
    .map((group) => ({ names: group, scale: largestOf(group.map((name) => fields[name])) }))
    .filter(({ scale }) => scale > NOISE * epsilon * peak);
  const hidden = (epsilon * assessment.amplitude) / (4 * dt);
  const { time, steps } = engine;
  const { truncation = 0, frequency = 0 } = assessment as Partial<SpectralAssessment>;
  const hasLongSteps = engine.method === "multilevel" && setting.order !== "spectral";
  return {
    setting,
    fields,
    quantities,
    time,
    step: hasLongSteps ? dt : time / Math.max(1, steps),
    peak,
    rounding: (epsilon * Math.sqrt(steps + 4)) / 2,
    truncation,
    ofStep: LEAST_ERROR[engine.backend.precision] * Math.max(LEAST_RADIANS, 3 * frequency * time),
    dropped: engine.equation instanceof Spectral ? engine.equation.dropped : 0,
    settled: engine.settled ? { rate: Math.max(engine.case.time.steady ?? 0, hidden), hidden } : undefined,
  };
}

/** The rms distance between two runs, relative to the finer one: the worst of the velocity's and the scalars'. */
export function differenceOf(coarse: Outcome, fine: Outcome): number {
  const distances = fine.quantities.map(({ names, scale }) => {
    const [a, b] = [coarse, fine].map(({ fields }) => names.map((name) => fields[name]));
    return rmsBetween(a, b) / scale;
  });
  return Math.max(0, ...distances);
}

/** The smallest of the magnitudes that errors are measured against. */
export function scaleOf({ quantities }: Outcome): number {
  return Math.min(...quantities.map(({ scale }) => scale));
}
