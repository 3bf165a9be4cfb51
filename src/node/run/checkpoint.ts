// A checkpoint is one line of JSON, the state's arrays as raw little-endian bytes, and the SHA-256 of all that.
import { createHash } from "node:crypto";
import { existsSync, fstatSync, readSync, renameSync } from "node:fs";
import { join } from "node:path";
import type { Case } from "../../case/schema/index.js";
import { InputError } from "../../errors.js";
import type { DriverMemory } from "../../simulation/driver.js";
import type { SavedRun } from "../../simulation/saved.js";
import { bytesOf, type Chunk, causeOf, withFile, writeAtomically } from "../folder/files.js";
import type { OutputFolder } from "../folder/folder.js";
import { RELEASE } from "../release.js";
import { say } from "../terminal.js";
import { upgrade } from "./checkpoint-1.js";
import type { RecorderMemory } from "./recorder.js";
import type { Timings } from "./summary.js";

const [LATEST, PREVIOUS] = ["checkpoint.bin", "checkpoint-previous.bin"];
const FORMAT = "hierflow-checkpoint";
const VERSION = 2;
const DIGEST_BYTES = 32;
const MOST_HEADER_BYTES = 2 ** 22;

export interface Checkpoint {
  readonly case: Case;
  readonly saved: SavedRun;
  readonly recorder: RecorderMemory;
  readonly timings: Timings;
  readonly notices: readonly string[];
}

interface Header extends Omit<Checkpoint, "saved"> {
  readonly format: string;
  readonly version: number;
  readonly release: string;
  readonly memory: DriverMemory;
  readonly precision: number;
  readonly arrays: readonly { readonly name?: string; readonly length: number }[];
}

/** JSON has no infinities, NaN or −0, so such a number is written as `{ "number": "Infinity" }`. */
function wrap(_: string, value: unknown): unknown {
  if (Object.is(value, -0)) return { number: "-0" };
  return typeof value === "number" && !Number.isFinite(value) ? { number: String(value) } : value;
}

function unwrap(_: string, value: { number?: string } | null): unknown {
  return /^(-0|-?Infinity|NaN)$/.test(value?.number ?? "") ? Number(value?.number) : value;
}

function digestOf(chunks: readonly Chunk[]): Buffer {
  const hash = createHash("sha256");
  for (const bytes of chunks.map(bytesOf)) {
    for (let at = 0; at < bytes.length; at += 2 ** 30) hash.update(bytes.subarray(at, at + 2 ** 30));
  }
  return hash.digest();
}

/** The one before becomes the previous one. At every moment the folder holds one of the two, whole. */
export function writeCheckpoint(folder: OutputFolder, { saved: { memory, state }, ...rest }: Checkpoint): void {
  const arrays = state.map(({ name, values: { length } }) => ({ name, length }));
  const precision = state[0].values.BYTES_PER_ELEMENT;
  const header: Header = { format: FORMAT, version: VERSION, release: RELEASE, precision, arrays, memory, ...rest };
  const chunks = [`${JSON.stringify(header, wrap)}\n`, ...state.map(({ values }) => values)];
  const path = folder.claim(LATEST);
  writeAtomically(path, [...chunks, digestOf(chunks)], () => {
    if (existsSync(path)) renameSync(path, folder.claim(PREVIOUS));
  });
}

function readFile(path: string): Checkpoint {
  return withFile(path, "r", (descriptor) => {
    const { size } = fstatSync(descriptor);
    let position = 0;
    const fill = <T extends ArrayBufferView>(array: T): T => {
      for (let rest = bytesOf(array); rest.length > 0; ) {
        const count = readSync(descriptor, rest, 0, Math.min(rest.length, 2 ** 30), position);
        if (count === 0) throw new Error("it is cut short");
        [rest, position] = [rest.subarray(count), position + count];
      }
      return array;
    };
    const start = fill(Buffer.alloc(Math.min(size, MOST_HEADER_BYTES)));
    position = start.indexOf("\n") + 1;
    const line = start.subarray(0, position);
    const { format, version, release, precision, arrays, memory, ...rest } = upgrade(
      JSON.parse(`${line}`, unwrap),
    ) as Header;
    if (format !== FORMAT) throw new Error("it is not a checkpoint");
    if (version !== VERSION) {
      throw new Error(
        `it has format version ${version}, from hierflow ${release}, and this release reads up to ${VERSION}`,
      );
    }
    const expected = arrays.reduce((sum, { length }) => sum + precision * length, position + DIGEST_BYTES);
    if (size !== expected) throw new Error(`it is damaged, with ${size} bytes in place of ${expected}`);
    const Numbers = precision === 8 ? Float64Array : Float32Array;
    const state = arrays.map(({ name, length }) => ({ name, values: fill(new Numbers(length)) }));
    if (!digestOf([line, ...state.map(({ values }) => values)]).equals(fill(Buffer.alloc(DIGEST_BYTES)))) {
      throw new Error("it is damaged, and its checksum does not match");
    }
    return { ...rest, saved: { memory, state } };
  });
}

export interface FoundCheckpoint extends Checkpoint {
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
      const isGarbled = error instanceof SyntaxError || error instanceof TypeError || error instanceof RangeError;
      faults.push(`${path} cannot be used: ${isGarbled ? "it is damaged" : causeOf(error)}.`);
    }
  }
  if (faults.length === 0) return undefined;
  const cure = `Restore a copy, or start again with \`hierflow run\` on ${join(folder.path, "case.toml")}.`;
  throw new InputError(`${faults.join(" ")} ${cure}`);
}
