// The two checkpoints of a run's folder. simulation/checkpoint.ts has their format.
import { createHash } from "node:crypto";
import { existsSync, fstatSync, readSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../errors.js";
import { type Checkpoint, piecesOf, readFrom } from "../../simulation/checkpoint.js";
import { causeOf, rename, withFile, writeAtomically } from "../folder/files.js";
import type { OutputFolder } from "../folder/folder.js";
import { say } from "../terminal.js";
import type { RecorderMemory } from "./recorder.js";
import type { Timings } from "./summary.js";

export const [LATEST, PREVIOUS] = ["checkpoint.bin", "checkpoint-previous.bin"];
/** One call to read or to hash takes less than 2 GiB. */
const MOST_AT_ONCE = 2 ** 30;

/** One that a program saved has no output behind it. */
export interface RunCheckpoint extends Checkpoint {
  readonly recorder?: RecorderMemory;
  readonly timings?: Timings;
  /** The name of the adapter that it was on, and more keys for its result. */
  readonly adapter?: string;
  readonly extra?: object;
}

function digest(pieces: readonly Uint8Array[]): Uint8Array {
  const hash = createHash("sha256");
  for (const bytes of pieces) {
    for (let at = 0; at < bytes.length; at += MOST_AT_ONCE) hash.update(bytes.subarray(at, at + MOST_AT_ONCE));
  }
  return hash.digest();
}

/** The one before becomes the previous one. At every moment the folder holds one of the two, whole. */
export function writeCheckpoint(folder: OutputFolder, checkpoint: RunCheckpoint): void {
  const pieces = piecesOf(checkpoint);
  const path = folder.claim(LATEST);
  writeAtomically(path, [...pieces, digest(pieces)], () => {
    if (existsSync(path)) rename(path, folder.claim(PREVIOUS));
  });
}

function readFile(path: string): RunCheckpoint {
  return withFile(path, "r", (descriptor) => {
    const copy = (target: Uint8Array, position: number): void => {
      for (let done = 0; done < target.length; ) {
        const count = readSync(descriptor, target, done, Math.min(target.length - done, MOST_AT_ONCE), position + done);
        if (count === 0) throw new Error("it is cut short");
        done += count;
      }
    };
    return readFrom({ size: fstatSync(descriptor).size, copy, digest });
  });
}

export interface FoundCheckpoint extends RunCheckpoint {
  /** Deletes a newer one that could not be used, so that it never takes the place of this one. */
  discardFaulty(): void;
}

/** The latest good checkpoint; nothing if the folder holds none at all. */
export function readCheckpoint(folder: OutputFolder): FoundCheckpoint | undefined {
  const faults: string[] = [];
  for (const path of [LATEST, PREVIOUS].map((name) => join(folder.path, name)).filter(existsSync)) {
    try {
      const checkpoint = readFile(path);
      const { time } = checkpoint.saved.memory.clock;
      if (faults.length > 0) say(`note: ${faults[0]} Going on from the one before it, at t = ${time}.`);
      return { ...checkpoint, discardFaulty: () => folder.remove((name) => faults.length > 0 && name === LATEST) };
    } catch (error) {
      faults.push(`${path} cannot be used: ${causeOf(error)}.`);
    }
  }
  if (faults.length === 0) return undefined;
  const cure = `Restore a copy, or start again with \`hierflow run\` on ${join(folder.path, "case.toml")}.`;
  throw new InputError(`${faults.join(" ")} ${cure}`);
}
