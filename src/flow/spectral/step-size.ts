import { HORIZON, type Lookahead } from "../lookahead.js";
import { chooseStep } from "../step-size.js";
import type { SpectralAssessment } from "./measures.js";
import type { SpectralProblem } from "./problem.js";

/** The least error in time that the step aims at, by bytes a value. A smooth flow may have none at all in space. */
export const LEAST_ERROR = { 4: 1e-6, 8: 1e-8 };
/** The radians that a wave is taken to turn in a run, times the factor by which waves above the mean one add to its error. */
const TURNS = 30;
/** Accuracy shortens the stable step by this factor at most. */
const MOST_SHORTENING = 8;
/** The error that is left by a step which only just follows a forcing that varies. */
const FOLLOWING_ERROR = 1e-5;

/** A step that is stable, and short enough to keep the error in time under that of the waves which the grid drops. */
export function spectralStep(
  { flow, scheme, layers }: SpectralProblem,
  lookahead: Lookahead,
  assessment: SpectralAssessment,
  time: number,
  precision: 4 | 8,
): number {
  const viscosity = Math.max(...layers.map(({ diffusivity }) => diffusivity));
  const stable = chooseStep({ ...flow, viscosity }, lookahead, assessment, time);
  const allowed = Math.max(assessment.truncation, LEAST_ERROR[precision]);
  const angle = (allowed / (TURNS * scheme.errorConstant)) ** (1 / scheme.order);
  const accurate = Math.max(stable / MOST_SHORTENING, Math.min(stable, (flow.cfl * angle) / assessment.frequency));
  const margin = Math.max(1, (FOLLOWING_ERROR / allowed) ** (1 / scheme.order));
  return Number.isFinite(accurate) ? lookahead.resolving(time, margin * accurate, HORIZON) / margin : accurate;
}
