import type { Case } from "../case/schema/index.js";
import type { FieldData } from "../grid/grid.js";
import type { AdvanceOptions } from "./driver.js";
import type { FramesOptions } from "./frames.js";
import type { CaseChanges } from "./update.js";
import type { FieldValues } from "./values.js";

/** A checked case, running on a backend. Its calls take turns, and one that is refused changes nothing. */
export interface Simulation {
  /** A copy of the case, with its defaults filled in. Change it with `update`. */
  readonly case: Case;
  /** The method in use: `classical` if the case's own cannot run on its grid. */
  readonly method: string;
  /** The names that `read` takes. Of a flow it also takes `speed`. */
  readonly fields: readonly string[];
  readonly time: number;
  /** Time steps taken, on all levels. */
  readonly steps: number;
  /** With `multilevel`, its estimate of the distance from the classical run, as a share of D. */
  readonly estimatedDistance?: number;
  /** True once the rate of change has fallen below `time.steady`. It then stays where it is, until it is changed. */
  readonly settled: boolean;
  /** The equation's figures at the last check, such as `energy`. */
  readonly diagnostics: Readonly<Record<string, number>>;
  /** What the user should know, though it is no error. The list may grow as the run goes. */
  readonly notices: readonly string[];
  /** Steps to exactly `time`, or until it settles. After a SolutionError the simulation holds its last good state. */
  advanceTo(time: number, options?: AdvanceOptions): Promise<void>;
  /** Advances to each multiple of `every` and then to `until`, and yields each time. It ends early if the flow settles. */
  frames(options: FramesOptions): AsyncGenerator<number, void, undefined>;
  read(name: string): Promise<FieldData>;
  /** Sets fields by name, and keeps the others. The sides keep their values, and a velocity is projected. */
  write(fields: FieldValues): Promise<void>;
  /** Changes keys of the case, and keeps the time and the state. */
  update(changes: CaseChanges): Promise<void>;
  /** A checkpoint with its case, for `restoreSimulation` and `hierflow resume`. */
  save(): Promise<Uint8Array<ArrayBuffer>>;
  /** Frees its fields. The backend stays open. */
  dispose(): void;
}
