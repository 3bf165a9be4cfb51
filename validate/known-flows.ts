// Flows whose answer is known, by which the search for an accuracy is judged. The benchmark and the tests use them too.
import { type Case, cases, type Simulation, sample } from "../src/index.js";
import burgersForced from "./data/burgers-forced.json";
import cavity from "./data/cavity.json";
import cavityRegularised from "./data/cavity-regularised.json";
import shearLayer from "./data/shear-layer.json";

/** A field's name, a point, and the value there. */
type Known = readonly [name: string, x: number, y: number, value: number];

export interface KnownFlow {
  readonly case: Case;
  readonly known: readonly Known[];
  /** The least accuracy that is quick to reach, and the least that is asked for with `--full`. */
  readonly least: readonly [quick: number, full: number];
  /** It has a singular corner, so the search may fall short. */
  readonly isSingular?: boolean;
}

const { sin, cos, exp, sqrt, PI } = Math;
const PERIODIC = { cells: 64, periodic: ["x", "y"] } as const;

/** The points (i / 32, j / 32) inside the unit square, with x varying fastest. */
const POINTS = Array.from({ length: 31 * 31 }, (_, k) => [((k % 31) + 1) / 32, (Math.floor(k / 31) + 1) / 32]);

export function tabulated({ u, v = [] }: { u: readonly number[]; v?: readonly number[] }): Known[] {
  return Object.entries({ u, v }).flatMap(([name, values]) =>
    values.map((value, k): Known => [name, POINTS[k][0], POINTS[k][1], value]),
  );
}

/** An exact solution, on points that share no pattern with a grid. */
function exact(fields: Record<string, (x: number, y: number) => number>): Known[] {
  const points = POINTS.map((_, k) => [(k + 0.5) / POINTS.length, (k * 0.6180339887) % 1]);
  return Object.entries(fields).flatMap(([name, value]) => points.map(([x, y]): Known => [name, x, y, value(x, y)]));
}

/** Σ term(n) over the odd n. */
function oddSum(term: (n: number) => number): number {
  let sum = 0;
  for (let n = 1; n < 200; n += 2) sum += term(n);
  return sum;
}

/** Burgers from u = sin 2πx, by Cole and Hopf's integral. */
function steepened(x: number, t: number, viscosity: number): number {
  let [above, below] = [0, 0];
  for (let s = -1; s <= 1; s += 1 / 1024) {
    const weight = exp((cos(2 * PI * (x - s)) / (2 * PI) - (s * s) / (2 * t)) / (2 * viscosity));
    [above, below] = [above + (weight * s) / t, below + weight];
  }
  return above / below;
}

const KOVASZNAY = 20 - sqrt(400 + 4 * PI * PI);
const FRONT = "1 / (4 * (1 + exp((4*y - 4*x - t) * reynolds / 32)))";
const front = (x: number, y: number): number => 1 / (4 * (1 + exp(((4 * y - 4 * x - 0.5) * 100) / 32)));

/** Each is on the unit square. They are made on demand, since some take a while. */
export const knownFlows: Record<string, () => KnownFlow> = {
  "Taylor-Green vortices in a mean flow": () => ({
    case: {
      equation: "navier-stokes",
      viscosity: 0.002,
      grid: PERIODIC,
      initial: { u: "1 + sin(2*pi*x) * cos(2*pi*y)", v: "-cos(2*pi*x) * sin(2*pi*y)" },
      time: { end: 1.3 },
    },
    known: exact({
      u: (x, y) => 1 + exp(-0.0208 * PI * PI) * sin(2 * PI * (x - 1.3)) * cos(2 * PI * y),
      v: (x, y) => -exp(-0.0208 * PI * PI) * cos(2 * PI * (x - 1.3)) * sin(2 * PI * y),
    }),
    least: [1e-6, 1e-6],
  }),
  "A periodic shear with kinks": () => ({
    case: { equation: "navier-stokes", viscosity: 0.005, grid: PERIODIC, initial: { u: "abs(4*y - 2) - 1" } },
    known: exact({
      u: (_, y) => oddSum((n) => (8 / (PI * n) ** 2) * cos(2 * PI * n * y) * exp(-0.02 * (PI * n) ** 2)),
      v: () => 0,
    }),
    least: [1e-4, 1e-5],
  }),
  "A Burgers wave that steepens, on a line": () => ({
    case: {
      equation: "burgers",
      viscosity: 0.005,
      grid: { cells: 64, dimensions: 1, periodic: ["x"] },
      initial: { u: "sin(2*pi*x)" },
      time: { end: 0.4 },
    },
    known: exact({ u: (x) => steepened(x, 0.4, 0.005) }),
    least: [1e-6, 1e-6],
  }),
  "A Burgers front that crosses the sides": () => ({
    case: {
      equation: "burgers",
      reynolds: 100,
      grid: { cells: 64 },
      initial: { u: `3/4 - ${FRONT.replace(" - t", "")}`, v: `3/4 + ${FRONT.replace(" - t", "")}` },
      boundary: { all: { u: `3/4 - ${FRONT}`, v: `3/4 + ${FRONT}` } },
      time: { end: 0.5 },
    },
    known: exact({ u: (x, y) => 3 / 4 - front(x, y), v: (x, y) => 3 / 4 + front(x, y) }),
    least: [1e-6, 1e-6],
  }),
  "Kovasznay's steady wake, from rest": () => ({
    case: {
      equation: "navier-stokes",
      reynolds: 40,
      constants: { a: KOVASZNAY },
      grid: { cells: 64, periodic: ["y"] },
      boundary: { all: { u: "1 - exp(a*x) * cos(2*pi*y)", v: "a / (2*pi) * exp(a*x) * sin(2*pi*y)" } },
      time: { end: 100, steady: 1e-5 },
    },
    known: exact({
      u: (x, y) => 1 - exp(KOVASZNAY * x) * cos(2 * PI * y),
      v: (x, y) => (KOVASZNAY / (2 * PI)) * exp(KOVASZNAY * x) * sin(2 * PI * y),
    }),
    least: [1e-5, 1e-6],
  }),
  "A channel that a force starts": () => ({
    case: { equation: "navier-stokes", viscosity: 0.02, grid: { cells: [16, 64], periodic: ["x"] }, forcing: { u: 1 } },
    known: exact({
      u: (_, y) =>
        25 * y * (1 - y) - oddSum((n) => (200 / (PI * n) ** 3) * sin(PI * n * y) * exp(-0.02 * (PI * n) ** 2)),
      v: () => 0,
    }),
    least: [1e-6, 1e-6],
  }),
  "Stokes's layer on a wall that oscillates": () => ({
    case: {
      equation: "navier-stokes",
      viscosity: 0.02,
      grid: { cells: [16, 64], periodic: ["x"] },
      initial: { u: "exp(-10*y) * cos(10*y)" },
      boundary: { all: { u: "exp(-10*y) * cos(4*t - 10*y)" } },
      time: { end: 1.5 },
    },
    known: exact({ u: (_, y) => exp(-10 * y) * cos(6 - 10 * y), v: () => 0 }),
    least: [1e-5, 1e-6],
  }),
  "`shear-layer`": () => ({ case: cases["shear-layer"], known: tabulated(shearLayer), least: [1e-4, 1e-5] }),
  "`burgers-forced` at t = 1": () => ({
    case: { ...cases["burgers-forced"], time: { end: 1 } },
    known: tabulated(burgersForced),
    least: [1e-2, 1e-3],
  }),
  "`cavity-regularised` at t = 6, stretch 1.2": () => ({
    case: { ...cases["cavity-regularised"], grid: { cells: 256, stretch: 1.2 }, time: { end: 6 } },
    known: tabulated(cavityRegularised),
    least: [1e-3, 1e-4],
  }),
  "`cavity` on its centrelines, stretch 1.2": () => ({
    case: { ...cases.cavity, grid: { cells: 128, stretch: 1.2 } },
    known: [
      ...cavity[1000].u.slice(1, -1).map(([y, u]): Known => ["u", 0.5, y, u]),
      ...cavity[1000].v.slice(1, -1).map(([x, v]): Known => ["v", x, 0.5, v]),
    ],
    least: [1e-2, 1e-4],
    isSingular: true,
  }),
};

/** The rms and the largest error at the known points, and the largest magnitude of those fields. */
export async function errorsOf(
  simulation: Pick<Simulation, "read">,
  known: readonly Known[],
): Promise<Record<"rms" | "max" | "scale", number>> {
  let [squares, max, scale] = [0, 0, 0];
  for (const name of new Set(known.map(([one]) => one))) {
    const field = await simulation.read(name);
    for (const value of field.values) scale = Math.max(scale, Math.abs(value));
    for (const [one, x, y, value] of known) {
      const error = one === name ? Math.abs(sample(field, x, y) - value) : 0;
      [squares, max] = [squares + error * error, Math.max(max, error)];
    }
  }
  return { rms: Math.sqrt(squares / known.length), max, scale };
}
