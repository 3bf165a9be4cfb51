import type { Field } from "../backend/kernel.js";
import type { Workspace } from "../backend/workspace.js";
import type { Algorithm, Lines } from "./layout.js";
import { Thomas } from "./thomas.js";

export interface LineOptions {
  /** One or two, of the same shape, solved in place with the same matrix. */
  fields: readonly Field[];
  along: "x" | "y";
  bands: 3 | 5;
  periodic: boolean;
  /** One matrix for all lines, or one a line. */
  shared: boolean;
  /** If given, addTo[k] += the solution of fields[k], and fields[k] may hold anything afterwards. */
  addTo?: readonly Field[];
  /** By default, whichever is faster on the backend's adapter. */
  algorithm?: "cyclic-reduction" | "thomas";
}

/** Solves a banded system along every line of one or two fields. */
export class LineSolver {
  private readonly algorithm: Algorithm;

  constructor(space: Workspace, { fields, along, bands, periodic, shared, addTo }: LineOptions) {
    const [nx, ny] = fields[0].shape;
    const place = along === "x" ? { n: nx, lines: ny, step: 1, pitch: nx } : { n: ny, lines: nx, step: nx, pitch: 1 };
    const layout: Lines = { ...place, reach: bands === 3 ? 1 : 2, periodic, shared };
    this.algorithm = new Thomas(space, layout, { u: fields[0], v: fields[1], sumU: addTo?.[0], sumV: addTo?.[1] });
  }

  /**
   * Takes the bands, lowest first: n rows each if shared, else line after line. It works in float64 on the host, and
   * with shared bands allocates nothing.
   */
  factorise(bands: readonly Float64Array[]): void {
    this.algorithm.factorise(bands);
  }

  /** Records the solve. */
  run(): void {
    this.algorithm.run();
  }
}
