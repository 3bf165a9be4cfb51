// Exact and manufactured solutions, for the order of the schemes. The tests use them too.
import type { Backend } from "../src/backend/backend.js";
import { driftingFlows, type ExactCase, errorOf, exactCase, velocityError } from "../src/benchmark/exact.js";
import { resized, separation, velocityOf, withRun } from "../src/benchmark/race.js";
import { constantsOf, gridOf } from "../src/case/resolved.js";
import type { Case } from "../src/index.js";

const FRONT = "1 / (4 * (1 + exp((4*y - 4*x - t) * reynolds / 32)))";

/** A front that crosses the domain (Fletcher, Int. J. Numer. Meth. Fluids 3 (1983) 213). */
export const front = { u: `3/4 - ${FRONT}`, v: `3/4 + ${FRONT}` };

function timed({ case: base, solution }: ExactCase, changes: Partial<Case>): ExactCase {
  return { case: { ...base, method: "classical", ...changes }, solution };
}

const short = { end: 0.25, dt: 1 / 128 };

export const burgersSolutions: Record<string, ExactCase> = {
  "a front, with moving boundary values and cells of 3 by 2": exactCase(
    { equation: "burgers", method: "classical", reynolds: 40, grid: { cells: [32, 24], x: [-1, 1] }, time: short },
    front,
  ),
  "a drifting Cole-Hopf solution, periodic": timed(driftingFlows.burgers, {
    grid: { cells: [32, 48], periodic: ["x", "y"] },
    time: short,
  }),
  // With w = sin(2πx + t) cos(y), both components are w.
  "a manufactured wave, with forcing that varies in time, periodic along x": exactCase(
    {
      equation: "burgers",
      method: "classical",
      reynolds: 10,
      grid: { cells: [32, 16], periodic: ["x"] },
      forcing: Object.fromEntries(
        ["u", "v"].map((name) => [
          name,
          "cos(2*pi*x + t) * cos(y) + sin(2*pi*x + t) * cos(y) * " +
            "(2*pi*cos(2*pi*x + t) * cos(y) - sin(2*pi*x + t) * sin(y) + viscosity * (4*pi^2 + 1))",
        ]),
      ),
      time: short,
    },
    { u: "sin(2*pi*x + t) * cos(y)", v: "sin(2*pi*x + t) * cos(y)" },
  ),
};

const flow = { equation: "navier-stokes", method: "classical", pressure: { tolerance: 1e-10 }, time: short } as const;

/** ψ = a(t) sin²(πx) sin²(πy) / π and p = 0, with a = cos 3t. */
const [A, SX, SY] = ["cos(3*t)", "sin(pi*x)^2", "sin(pi*y)^2"];
const [S2X, S2Y, C2X, C2Y] = ["sin(2*pi*x)", "sin(2*pi*y)", "cos(2*pi*x)", "cos(2*pi*y)"];
const boxed = { u: `${A} * ${SX} * ${S2Y}`, v: `-${A} * ${S2X} * ${SY}` };
const boxForcing = {
  u:
    `-3*sin(3*t) * ${SX} * ${S2Y} + pi * ${A}^2 * ${SX} * ${S2X} * (${S2Y}^2 - 2 * ${SY} * ${C2Y})` +
    ` - 2*pi^2*viscosity * ${A} * ${S2Y} * (${C2X} - 2 * ${SX})`,
  v:
    `3*sin(3*t) * ${S2X} * ${SY} + pi * ${A}^2 * ${SY} * ${S2Y} * (${S2X}^2 - 2 * ${SX} * ${C2X})` +
    ` + 2*pi^2*viscosity * ${A} * ${S2X} * (${C2Y} - 2 * ${SY})`,
};
const walls = (grid: Case["grid"]): ExactCase => {
  const { case: base, solution } = exactCase({ ...flow, reynolds: 50, grid, forcing: boxForcing }, boxed);
  return { case: { ...base, boundary: undefined }, solution };
};

const DECAY = "exp(-2*pi^2*viscosity*t)";
const vortices = { u: `${DECAY} * sin(pi*x) * cos(pi*y)`, v: `-${DECAY} * cos(pi*x) * sin(pi*y)` };

export const navierStokesSolutions: Record<string, ExactCase> = {
  "Taylor-Green vortices, drifting": timed(driftingFlows["navier-stokes"], {
    ...flow,
    reynolds: 50,
    grid: { cells: 32, periodic: ["x", "y"] },
  }),
  "a manufactured vortex between walls": walls({ cells: 32 }),
  "the same on a stretched grid": walls({ cells: [32, 24], stretch: [1, 1.3] }),
  "vortices that drift through the sides": timed(driftingFlows["navier-stokes"], {
    ...flow,
    reynolds: 50,
    grid: { cells: [32, 24], x: [0, 0.8], y: [0.1, 0.8] },
  }),
  "a vortex between slip walls": exactCase(
    { ...flow, reynolds: 10, grid: { cells: 32 }, boundary: { all: { type: "slip" } } },
    vortices,
  ),
  "a pulsing channel flow with an open end": exactCase(
    {
      ...flow,
      reynolds: 20,
      grid: { cells: [32, 16], x: [0, 2] },
      forcing: { u: "sin(pi*y) * (3*cos(3*t) + viscosity * pi^2 * (2 + sin(3*t))) / 2" },
      boundary: { right: { type: "outflow" } },
    },
    { u: "sin(pi*y) * (2 + sin(3*t)) / 2", v: "0" },
  ),
};

/** A solution at order 4, with the default step. */
export function atOrder4({ case: base, solution }: ExactCase): ExactCase {
  return { case: { ...base, space: { order: 4 }, time: { end: base.time?.end } }, solution };
}

/** The errors on a solution's own grid, of 32 cells, and on finer ones; dt shrinks with the cells. */
export async function errorsInSpace(
  exact: ExactCase,
  backend: Backend,
  sizes: readonly number[],
  field?: string,
): Promise<number[]> {
  const errors: number[] = [];
  for (const cells of sizes) {
    const error = await withRun(resized(exact.case, cells), backend, async (run) =>
      field ? errorOf(exact, field, await run.read(field), run.time) : velocityError(exact, run),
    );
    errors.push(error);
  }
  return errors;
}

/**
 * The differences between runs on one grid, as dt is halved twice. A short enough step takes diffusion explicitly, with
 * another error. So that all three take it in one way, `explicit` starts from an eighth of dt, and `implicit` raises the
 * viscosity until ν dt / h² is 0.35 in the shortest step.
 */
export async function differencesInTime(
  input: Case,
  backend: Backend,
  way: "explicit" | "implicit",
): Promise<number[]> {
  const { x, y } = gridOf(input, 2, constantsOf(input));
  const reynolds = ((input.time?.dt ?? 0) / 4 / 0.35 / 2) * (x.widths[0] ** -2 + y.widths[0] ** -2);
  const base = way === "implicit" ? { ...input, reynolds } : input;
  const runs = [];
  for (const halvings of [0, 1, 2]) {
    const time = { ...input.time, dt: (input.time?.dt ?? 0) / 2 ** (halvings + (way === "explicit" ? 3 : 0)) };
    runs.push(await withRun({ ...base, time }, backend, velocityOf));
  }
  return [separation(runs[0], runs[1]), separation(runs[1], runs[2])];
}

/** The order that the last two of a list of errors show, each at half the step of the one before. */
export function orderOf(errors: readonly number[]): number {
  return Math.log2(errors[errors.length - 2] / errors[errors.length - 1]);
}

/** The relative changes of energy in an inviscid periodic flow, with three values of dt. */
export async function energyDrifts(backend: Backend, pressure?: Case["pressure"]): Promise<number[]> {
  const drifts: number[] = [];
  for (const dt of [1 / 64, 1 / 128, 1 / 256]) {
    const input: Case = {
      ...flow,
      pressure,
      viscosity: 0,
      grid: { cells: 32, periodic: ["x", "y"] },
      initial: { random: { peak: 2, speed: 0.5 } },
    };
    const [before, after] = await Promise.all(
      [0, 0.5].map((end) => withRun({ ...input, time: { end, dt } }, backend, async (run) => run.diagnostics.energy)),
    );
    drifts.push(Math.abs(after / before - 1));
  }
  return drifts;
}
