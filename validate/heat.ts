// Measurements of flows with scalars, for the tests and for sections/heat.ts.
import { withRun } from "../src/benchmark/race.js";
import { type Backend, type Case, cases, createSimulation } from "../src/index.js";

/** The wavenumber at which convection between rigid plates sets in (Chandrasekhar 1961). */
const WAVENUMBER = 3.117;

export function heatedCavity(Ra: number, cells: number, order: 2 | 4, stretch = 1.5): Case {
  const time = { end: 2, steady: Ra / 1e8 };
  return { ...cases["heated-cavity"], constants: { Ra }, grid: { cells, stretch }, space: { order }, time };
}

/** The Rayleigh number at which one pair of rolls neither grows nor decays, from their growth on either side of it. */
export async function onset(backend: Backend, cells: number, order: 2 | 4): Promise<number> {
  const growth = (Ra: number): Promise<number> => {
    const T = { ...cases.convection.scalars?.T, initial: `0.5 - y + 1e-5 * sin(pi * y) * cos(${WAVENUMBER} * x)` };
    const grid = { cells, x: [0, (2 * Math.PI) / WAVENUMBER], periodic: ["x"] } as const;
    const input = { ...cases.convection, method: "classical", constants: { Ra }, grid, space: { order } };
    return withRun({ ...input, scalars: { T }, time: { end: 0.4, dt: 0.004 } }, backend, async (run) => {
      const before = run.diagnostics.energy;
      await run.advanceTo(0.6);
      return Math.log(run.diagnostics.energy / before);
    });
  };
  const [low, high] = [1690, 1720];
  const [slower, faster] = [await growth(low), await growth(high)];
  return low + ((high - low) * slower) / (slower - faster);
}

/** Over the cycles of a run: the most by which T's fluxes miss the change of its amount, the largest such change, and the deepest level. */
export async function imbalance(
  backend: Backend,
  input: Case,
): Promise<{ missed: number; change: number; depth: number }> {
  const run = await createSimulation(input, backend);
  const area = [input.grid.x, input.grid.y].reduce(
    (product, ends = [0, 1]) => product * (Number(ends[1]) - Number(ends[0])),
    1,
  );
  const amountOf = (figures: typeof run.diagnostics): number => figures["T.total"] ?? area * figures["T.mean"];
  const worst = { missed: 0, change: 0, depth: 0 };
  let last = { time: 0, amount: amountOf(run.diagnostics) };
  await run.advanceTo(input.time?.end ?? 1, {
    onCycle({ time, depth, diagnostics }) {
      const entering = Object.entries(diagnostics).reduce(
        (sum, [key, flux]) => sum + (key.startsWith("T.flux.") ? flux : 0),
        0,
      );
      const change = amountOf(diagnostics) - last.amount;
      worst.missed = Math.max(worst.missed, Math.abs(entering * (time - last.time) - change));
      worst.change = Math.max(worst.change, Math.abs(change));
      worst.depth = Math.max(worst.depth, depth);
      last = { time, amount: amountOf(diagnostics) };
    },
  });
  run.dispose();
  return worst;
}

const box = {
  equation: "navier-stokes",
  viscosity: 0.01,
  grid: { cells: 32, stretch: 1 },
  time: { end: 1.5 },
} as const;
const warmed = {
  diffusivity: 0.02,
  buoyancy: [0, 1],
  boundary: { left: { value: "1 + 0.3 * sin(3 * t + y)" }, top: { flux: "-0.02 * x * t" }, bottom: { value: 0 } },
};
const stream = {
  initial: { u: 1 },
  boundary: { all: { type: "slip" }, left: { u: 1 }, right: { type: "outflow" } },
} as const;

/** Cases in which T has no source, so that its fluxes must account for all of its change. */
export const BALANCED: Readonly<Record<string, Case>> = {
  "a box with sides that vary": { ...box, method: "classical", scalars: { T: warmed } },
  "the same at order 4": { ...box, grid: { cells: 16, stretch: 1 }, space: { order: 4 }, scalars: { T: warmed } },
  "a heated box, by multilevel": {
    ...heatedCavity(1e4, 32, 2, 1),
    method: "multilevel",
    scalars: { T: { ...cases["heated-cavity"].scalars?.T, initial: -0.5 } },
    time: { end: 0.3 },
  },
  "dye through a channel": { ...box, ...stream, scalars: { T: { boundary: { left: { value: "y > 0.5" } } } } },
  "a hot rod and a heated plate in a stream": {
    ...box,
    ...stream,
    time: { end: 0.5 },
    bodies: {
      rod: { shape: "hypot(x - 0.3, y - 0.5) - 0.15" },
      plate: { shape: "max(abs(x - 0.7) - 0.1, abs(y - 0.25) - 0.002)" },
    },
    scalars: { T: { diffusivity: 0.05, boundary: { rod: { value: "1 + t" }, plate: { flux: 0.1 } } } },
  },
};
