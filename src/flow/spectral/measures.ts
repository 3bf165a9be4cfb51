// The reductions of the spectral method, and what they say.
import type { Field } from "../../backend/kernel.js";
import { runAll } from "../../backend/workspace.js";
import { HUGE } from "../../kernels/reduce.js";
import type { Norms, Reading, Reduction } from "../../kernels/reductions.js";
import type { Assessment, Context, Variable } from "../../stepping/equation.js";
import { LARGEST_VALUE } from "../../stepping/tabulate.js";
import type { Basis } from "./basis.js";
import { deriveKernel } from "./kernels/modes.js";
import { speedsKernel } from "./kernels/points.js";
import { wavesOf } from "./kernels/stage.js";
import type { SpectralProblem } from "./problem.js";
import type { Sources } from "./sources.js";
import type { Store } from "./store.js";

/** The waves above this share of the highest are the tail. The error in space is about the second number times its rms. */
const [TAIL, BEYOND_TAIL] = [0.85, 0.25];

/** The least speed that counts, as a share of that which the force would give over one cell. */
const AT_REST = 0.1;

export interface SpectralAssessment extends Assessment {
  /** The largest magnitude of each layer; u and v share theirs. */
  readonly scales: readonly number[];
  /** The error in space that the tail shows, over that magnitude: the worst of the velocity's and the scalars'. */
  readonly truncation: number;
  /** The rate at which the waves that hold the energy turn as they are carried. */
  readonly frequency: number;
}

type Weight = (wave: number) => number;

/** The weights with which `norms` of the state is a mean square over the domain, of some of its waves and layers. */
export function spectrumWeights({ modes }: Basis, ofLayer: Weight, alongX: Weight, alongY: Weight): Float64Array {
  const { mx, my, layers } = modes;
  const meanSquare = (m: number, weight: Weight): number => (m > 0 ? 0.5 : 1) * weight(wavesOf(m));
  const columns = mx * layers;
  return new Float64Array(columns + my).map((_, k) =>
    k < columns ? ofLayer(k % layers) * meanSquare(Math.floor(k / layers), alongX) : meanSquare(k - columns, alongY),
  );
}

/** The weights of the waves above a number along x, and of the rest of those above one along y. */
export function beyond([x, y]: readonly number[]): [Weight, Weight][] {
  return [
    [(i) => Number(i > x), () => 1],
    [(i) => Number(i <= x), (j) => Number(j > y)],
  ];
}

export class Measures {
  private readonly speeds: Reduction<"u" | "v" | "cflRate" | "amplitude">;
  private readonly spacing: number;
  private readonly divergence: Norms | undefined;
  private readonly scalars: readonly Norms[];
  /** For the velocity and then each scalar: the mean squares of its slopes along x and y, and of its tail. */
  private readonly spectra: readonly { readonly slopes: Norms[]; readonly tails: Norms[] }[];
  private readonly operations: { run(): void }[];

  constructor(
    { space, reductions, grid }: Context,
    private readonly problem: SpectralProblem,
    private readonly basis: Basis,
    store: Store,
    private readonly sources: Sources,
    [u, v, ...scalars]: readonly Variable[],
  ) {
    const { mx, my, unitX, unitY } = basis.modes;
    const [nx, ny] = basis.cells;
    this.spacing = grid.x.spacing;
    // Every scheme's Courant number is scaled to be stable up to √3.
    const scale = Math.sqrt(3) / problem.scheme.limit;
    const rates = { nx, ny, perX: scale * unitX * (mx >> 1), perY: scale * unitY * (my >> 1) };
    const totals = { sums: ["u", "v"], maxima: ["cflRate", "amplitude"] } as const;
    this.speeds = reductions.add("motion", totals, speedsKernel, { u: u.field, v: v.field }, rates);
    this.scalars = scalars.map(({ name, field }) => reductions.norms(`scalar ${name}`, field));
    this.spectra = [u, ...scalars].map(({ name }, group) => {
      const norms = (title: string, ...along: [Weight, Weight]): Norms => {
        const weights = space.table(spectrumWeights(basis, (l) => Number(Math.max(0, l - 1) === group), ...along));
        return reductions.norms(`${title} of ${name}`, store.state, { weights });
      };
      return {
        slopes: [
          norms(
            "slope x",
            (i) => (unitX * i) ** 2,
            () => 1,
          ),
          norms(
            "slope y",
            () => 1,
            (j) => (unitY * j) ** 2,
          ),
        ],
        tails: beyond([mx, my].map((m) => TAIL * (m >> 1))).map((along, k) => norms(`tail ${k}`, ...along)),
      };
    });
    this.operations = [
      this.speeds,
      ...this.scalars,
      ...this.spectra.flatMap(({ slopes, tails }) => [...slopes, ...tails]),
    ];
    if (!problem.isIncompressible) return;
    const result: Field = space.field([mx, my]);
    this.divergence = reductions.norms("divergence", result);
    const derive = space.bind(deriveKernel, { w: store.state, result }, { ...basis.modes, CURL: false, INVERT: false });
    this.operations.push(derive, this.divergence);
  }

  run(time: number): void {
    this.sources.measure(time);
    runAll(this.operations);
  }

  assess(reading: Reading): SpectralAssessment {
    const { count } = this.basis;
    const { layers } = this.problem;
    const { u, v, cflRate, amplitude } = this.speeds.of(reading);
    const scalars = this.scalars.map((norms) => norms.of(reading));
    const sources = this.sources.largest(reading);
    const lift = scalars.reduce((sum, { largest }, k) => sum + Math.hypot(...layers[k + 2].buoyancy) * largest, 0);
    const forcing =
      Math.max(...sources) < LARGEST_VALUE ? sources[0] + sources[1] + Math.min(lift, LARGEST_VALUE / 2) : HUGE;
    // A fluid at rest under a force that the pressure balances has no speed of its own to measure against.
    const speed = Math.max(amplitude, AT_REST * Math.sqrt(forcing * this.spacing));
    const scales = [speed, speed, ...scalars.map(({ largest }) => largest)];
    const squares = (all: readonly Norms[]): number[] => all.map((norms) => norms.of(reading).squares);
    const groups = this.spectra.map(({ slopes, tails }, group) => {
      const [[slopeX, slopeY], [tailX, tailY]] = [squares(slopes), squares(tails)];
      const scale = scales[group + 1] || 1;
      const frequency = (Math.sqrt((u / count) * slopeX) + Math.sqrt((v / count) * slopeY)) / scale;
      return { frequency, truncation: (BEYOND_TAIL * Math.sqrt(tailX + tailY)) / scale, slopes: slopeX + slopeY };
    });
    return {
      amplitude: Math.max(amplitude, ...scales.slice(2)),
      cflRate,
      forcing,
      solverError: 0,
      scales,
      truncation: Math.max(...groups.map(({ truncation }) => truncation)),
      frequency: Math.max(...groups.map(({ frequency }) => frequency)),
      diagnostics: {
        energy: (u + v) / (2 * count),
        ...(this.divergence && { enstrophy: groups[0].slopes / 2, divergence: this.divergence.of(reading).largest }),
        ...Object.fromEntries(scalars.map(({ sum }, k) => [`${layers[k + 2].name}.mean`, sum / count])),
      },
    };
  }
}
