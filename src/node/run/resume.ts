// From a run's folder to an engine that goes on where the run left off.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { type Backend, PLAIN_LOOPS } from "../../backend/backend.js";
import { applySettings, setKey } from "../../case/override.js";
import { InputError } from "../../errors.js";
import { resolveCase } from "../../simulation/resolve.js";
import { unsettled } from "../../simulation/saved.js";
import { Engine } from "../../simulation/simulation.js";
import type { BackendName } from "../commands/backend.js";
import type { OutputFolder } from "../folder/folder.js";
import { LATEST, type RunCheckpoint, readCheckpoint } from "./checkpoint.js";
import { isRunFile } from "./execute.js";
import { initialFromFiles } from "./initial.js";
import { MANIFEST, type Manifest, readManifest } from "./manifest.js";
import { checkSchedule } from "./schedule.js";
import { checkOutput } from "./start.js";

export interface Resumption {
  /** Absent if the run was cut off before its first. */
  readonly checkpoint?: RunCheckpoint;
  readonly manifest?: Manifest;
  /** The one that the run was on, if that is known. */
  readonly backend?: BackendName;
  readonly needsFloat64?: string;
  start(backend: Backend): Promise<Engine>;
}

/** A folder with a checkpoint alone, as a program may have saved it, has no run.json yet. Any other is refused. */
export function manifestIn(path: string): Manifest | undefined {
  return !existsSync(join(path, MANIFEST)) && existsSync(join(path, LATEST)) ? undefined : readManifest(path);
}

function differInEndAlone(a: unknown, b: unknown): boolean {
  const [first, second] = [a, b].map((input) =>
    JSON.parse(JSON.stringify(setKey(setKey(input, "time.end", 0), "time.steady", 0))),
  );
  return isDeepStrictEqual(first, second);
}

function backendOf(manifest: Manifest | undefined, checkpoint: RunCheckpoint | undefined): BackendName | undefined {
  if (!manifest) return checkpoint?.saved.state[0].values instanceof Float64Array ? "cpu" : undefined;
  return (checkpoint?.adapter ?? manifest.result?.adapter) === PLAIN_LOOPS ? "reference" : manifest.backend;
}

/** Checks that a locked folder can be resumed with some `--set` settings. Nothing in it changes before `start`. */
export function openResumption(folder: OutputFolder, settings: readonly string[] = []): Resumption {
  const manifest = manifestIn(folder.path);
  const found = readCheckpoint(folder);
  const stored = manifest?.case ?? found?.case;
  const resolved = resolveCase(applySettings(stored, settings));
  const { case: input, definition, dimensions } = resolved;
  const anew = `start a new run from this one's final state, with --set initial.from=${folder.path}`;
  if (!differInEndAlone(input, resolveCase(stored).case)) {
    throw new InputError(
      `--set: a resumed run can change time.steady and time.end only. To change anything else, ${anew}`,
    );
  }
  checkSchedule(input);
  if (found && !differInEndAlone(stored, found.case)) {
    throw new InputError(`The checkpoint in ${folder.path} is of another case than its run.json. Restore one of them.`);
  }
  // Without this, a run whose checkpoints were cleared away would lose its frames to a fresh start.
  if (!found && manifest?.result) throw new InputError(`${folder.path} has no checkpoint any more. To go on, ${anew}`);
  const time = found?.saved.memory.clock.time ?? 0;
  if (input.time.end < time) {
    throw new InputError(`time.end: the run is at t = ${time} already, and cannot go back to ${input.time.end}.`);
  }
  // The output that a checkpoint from elsewhere remembers is not here.
  const checkpoint = found && (manifest ? found : { case: found.case, saved: found.saved, notices: found.notices });
  const hasNewTest = found && (found.case.time?.steady ?? 0) !== (input.time.steady ?? 0);
  const saved = found && (hasNewTest ? { ...found.saved, memory: unsettled(found.saved.memory) } : found.saved);
  const beginning = saved ? { saved } : { initial: initialFromFiles(input, dimensions) };
  const start = async (backend: Backend): Promise<Engine> => {
    const engine = checkOutput(await Engine.fromResolved(resolved, backend, beginning));
    try {
      folder.expect((file) => file !== LATEST && isRunFile(file, engine.fields));
      if (found) folder.adopt(LATEST);
      found?.discardFaulty();
    } catch (error) {
      engine.dispose();
      throw error;
    }
    return engine;
  };
  return {
    checkpoint,
    manifest,
    backend: backendOf(manifest, found),
    needsFloat64: definition.needsFloat64?.(input),
    start,
  };
}
