import type { Field, Shape } from "../../backend/kernel.js";
import { runAll, type Workspace } from "../../backend/workspace.js";
import type { LineTransform } from "./lines.js";
import { type Basis, MatrixTransform } from "./product.js";
import { isSmooth, wavenumberOf } from "./tables.js";
import { FastTransform, workLength } from "./transform.js";

export interface PlaneOptions {
  /** Points along x and along y. A length with a factor other than 2, 3 and 5 takes a slower matrix product. */
  readonly cells: Shape;
  /** Modes kept along each: 2 K + 1 for the wavenumbers up to K. By default, all. */
  readonly modes?: Shape;
  /** Planes that are transformed together. */
  readonly layers?: number;
  /** Room for mx ny layers values, which may serve others between runs. By default, a field of its own. */
  readonly room?: Field;
}

function fourierBasis(n: number): Basis {
  const value = (m: number, j: number): number =>
    (m > 0 && m % 2 === 0 ? Math.sin : Math.cos)(wavenumberOf("fourier", n, m) * j);
  return {
    folded: false,
    value,
    share: (m, j) => ((m === 0 || (m === n - 1 && m % 2 === 1) ? 1 : 2) / n) * value(m, j),
  };
}

/**
 * The real Fourier transform of a periodic plane, in two dispatches. A coefficient is the amplitude of mode m along x
 * times mode q along y, with the modes of tables.ts: 1, cos θ, sin θ, cos 2θ, …
 *
 * Values lie layer after layer. In a spectrum the layers are interleaved, at (q mx + m) layers + layer.
 */
export class PlaneTransform {
  readonly valueShape: Shape;
  readonly spectrumShape: Shape;
  private readonly alongX: LineTransform;
  private readonly alongY: LineTransform;
  /** Transformed along x only, with y varying fastest. */
  private readonly half: Field;

  constructor(space: Workspace, { cells, modes = cells, layers = 1, room }: PlaneOptions) {
    const [[nx, ny], [mx, my]] = [cells, modes];
    const [x, y] = [
      { n: nx, modes: mx, lines: ny * layers },
      { n: ny, modes: my, lines: mx * layers },
    ].map((sizes) => ({ ...sizes, pointStep: 1, pointPitch: sizes.n, modeStep: sizes.lines, modePitch: 1 }));
    const length = Math.max(workLength(space.backend, x), workLength(space.backend, y));
    const work = length > 0 ? space.field([length, 1]) : undefined;
    this.valueShape = [nx, ny * layers];
    this.spectrumShape = [mx * layers, my];
    this.half = room ?? space.field([ny * layers, mx]);
    [this.alongX, this.alongY] = [x, y].map((lines) =>
      isSmooth(lines.n)
        ? new FastTransform(space, "fourier", lines, work)
        : new MatrixTransform(space, fourierBasis(lines.n), lines),
    );
  }

  forward(values: Field, spectrum: Field): { run(): void } {
    const passes = [this.alongX.forward(values, this.half), this.alongY.forward(this.half, spectrum)];
    return { run: () => runAll(passes) };
  }

  inverse(spectrum: Field, values: Field): { run(): void } {
    const passes = [this.alongY.inverse(spectrum, this.half), this.alongX.inverse(this.half, values)];
    return { run: () => runAll(passes) };
  }
}
