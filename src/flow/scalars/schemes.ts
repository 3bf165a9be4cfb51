// A scalar's step in time, beside the velocity's. N is its rate of change, with the velocity as it then is.
import type { Field } from "../../backend/kernel.js";
import type { Tableau } from "../../stepping/tableaux.js";
import { LineOperator } from "../line-operator.js";
import { SHORTEST_WAVE } from "../problem.js";
import { GIVEN, MIRROR } from "../sides/kernel.js";
import { longestExplicitStep } from "../stability.js";
import { type Balance, isLimited, type Pass } from "./balance.js";
import { ImplicitDiffusion } from "./implicit.js";
import { KEEP } from "./kernels/stage.js";

/** The largest dt times a decay rate that third-order Runge-Kutta takes, and that a short step of Euler's is given. */
const [STABLE_DECAY, EULER_DECAY] = [2.5, 1.5];
/** The rate at which order 4's upwind bias damps the shortest wave, over speed / h. */
const UPWIND_DECAY = 16 / 15;

export interface Scheme {
  /** Runs before a stage of the velocity, which starts at `time`. */
  stage(stage: number, time: number, dt: number): void;
  /** Runs after the velocity's last stage, which ends at `time`. */
  finish?(time: number, dt: number): void;
  /** The share of `previous` in the scalar at the start of a stage. The rest is of its values. */
  lag?(stage: number): number;
}

export interface Stepped {
  readonly balance: Balance;
  readonly tableau: Tableau;
  /** The largest Courant number that a step may have. */
  readonly courant: number;
  /** Room that lasts through a step. */
  readonly previous: Field;
  readonly source: Field | undefined;
  /** Brings the source and the given values to a time. */
  prepare(time: number): void;
}

export function schemeOf(stepped: Stepped): Scheme {
  const { balance, tableau } = stepped;
  const isThreeStage = isLimited(balance.scalar, balance.carrier.order) && tableau.stages.length === 3;
  return isThreeStage ? boundedScheme(stepped) : flowScheme(stepped);
}

/**
 * Three steps of Euler's, each of which keeps the bounds, and then a mean with the start, which does too. The velocity's
 * own scheme cannot be written so. They take the velocity at its first two stages and at the end:
 *
 *   c′ = c + a dt N(t),   c″ = c′ + (1 − a) dt N(t + a dt),   c ← α (c″ + b dt N(t + dt)) + (1 − α) c.
 *
 * α (1 + b) = 1 and b = 1 − 2 a (1 − a) make it of second order. With a = 8/15, none of the three is longer than a dt.
 */
function boundedScheme({ balance, tableau, previous, source, prepare }: Stepped): Scheme {
  const [{ gamma: a }, second] = tableau.stages;
  // In f32 too, α and 1 − α must add up to 1 exactly, or the amount drifts.
  const alpha = Math.fround(1 / (2 - 2 * a * (1 - a)));
  const options = { terms: "all", source, result: balance.values, previous, OWN: true } as const;
  const first = [balance.bind({ ...options, KEEPS: KEEP.START }), balance.bind(options)];
  const last = balance.bind({ ...options, RECALL: true });
  return {
    stage(stage, time, dt) {
      if (stage === 2) return;
      const span = (stage === 0 ? a : 1 - a) * dt;
      prepare(time);
      first[stage](span, 0, alpha * span);
    },
    finish(time, dt) {
      prepare(time);
      last((1 - alpha) * dt, 1 - alpha, (1 - alpha) * dt, alpha);
    },
    lag: (stage) => (stage === 2 ? 1 - (a + second.gamma + second.zeta) : 0),
  };
}

/** The velocity's scheme (../step.ts), with diffusion explicit wherever that is stable. */
function flowScheme({ balance, tableau, courant, previous, source, prepare }: Stepped): Scheme {
  const { scalar, carrier, weights, values } = balance;
  const { stages } = tableau;
  const operators = weights.map(({ axis, ends, order }) => {
    const modes = axis.periodic ? [] : ends.map((end) => (end?.type === "value" ? GIVEN : MIRROR));
    return new LineOperator(axis.line("centres"), modes, order);
  });
  const upwinding = carrier.order === 4 ? (UPWIND_DECAY * courant) / SHORTEST_WAVE[4] : 0;
  const longestExplicit =
    (1 - upwinding / STABLE_DECAY) *
    longestExplicitStep({ viscosity: scalar.diffusivity, drag: 0, tableau, courant }, [operators]);

  const bind = (terms: "all" | "advection", result: Field): Pass[] =>
    stages.map((_, k) => {
      const KEEPS = k + 1 < stages.length ? KEEP.RATE : KEEP.NOTHING;
      return balance.bind({ terms, source, result, previous, OWN: result === values, RECALL: k > 0, KEEPS });
    });
  const explicit = bind("all", values);
  const carry = scalar.diffusivity > 0 ? bind("advection", carrier.room) : [];
  const decay = scalar.diffusivity * (operators[0].radius + operators[1].radius);
  const diffuse =
    scalar.diffusivity === 0
      ? undefined
      : balance.solids
        ? inShortSteps(balance, decay)
        : bySolves(balance, stages.length);
  return {
    stage(stage, time, dt) {
      const { gamma, zeta } = stages[stage];
      const isExplicit = dt <= longestExplicit;
      prepare(time);
      (isExplicit ? explicit : carry)[stage](gamma * dt, zeta * dt, (gamma + (stages[stage + 1]?.zeta ?? 0)) * dt);
      if (!isExplicit) diffuse?.(stage, time, (gamma + zeta) * dt);
    },
  };
}

/** Adds to the scalar what advection and the source have left in the carrier's room, and diffusion over a stage. */
type Diffuse = (stage: number, time: number, span: number) => void;

/** By Crank-Nicolson. */
function bySolves(balance: Balance, stages: number): Diffuse {
  const conduct = balance.bind({ terms: "diffusion", result: balance.carrier.room, OWN: true });
  const solves = Array.from({ length: stages }, () => new ImplicitDiffusion(balance));
  return (stage, time, span) => {
    conduct(span, 0, span);
    solves[stage].run(time, span);
  };
}

/** By steps of Euler's that are short enough for the fastest `decay`. A line solve would conduct through the bodies. */
function inShortSteps(balance: Balance, decay: number): Diffuse {
  const { values, carrier } = balance;
  const conduct = balance.bind({ terms: "diffusion", result: values, previous: carrier.room, OWN: true, RECALL: true });
  return (_, time, span) => {
    const count = Math.ceil((span * decay) / EULER_DECAY);
    for (let k = 0; k < count; k++) {
      balance.given.set(time + (k * span) / count);
      conduct(span / count, 1 / count, span / count);
    }
  };
}
