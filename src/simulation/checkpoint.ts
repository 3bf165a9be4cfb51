// A checkpoint is one line of JSON, the state's arrays as raw little-endian bytes, and the SHA-256 of all that.
import { sha256 } from "@noble/hashes/sha2";
import { version as release } from "../../package.json";
import type { Case } from "../case/schema/index.js";
import { InputError, messageOf } from "../errors.js";
import { upgrade } from "./checkpoint-1.js";
import type { DriverMemory } from "./driver.js";
import type { SavedRun } from "./saved.js";

const FORMAT = "hierflow-checkpoint";
const VERSION = 2;
const DIGEST_BYTES = 32;
const MOST_HEADER_BYTES = 2 ** 28;
const NEWLINE = 10;

/** The command line adds keys of its own, which say how far its output has come. */
export interface Checkpoint {
  readonly case: Case;
  readonly saved: SavedRun;
  readonly notices: readonly string[];
  /** The sums behind `output.average`. They follow the state, and are float64 on every backend. */
  readonly sums?: readonly { readonly name: string; readonly values: Float64Array }[];
}

interface Header extends Omit<Checkpoint, "saved" | "sums"> {
  readonly format: string;
  readonly version: number;
  readonly release: string;
  readonly memory: DriverMemory;
  readonly precision: number;
  readonly arrays: readonly { readonly name?: string; readonly length: number }[];
  readonly sums?: readonly { readonly name: string; readonly length: number }[];
}

/** Where a checkpoint is read from, piece by piece, so that a large one is never held twice. */
export interface Source {
  readonly size: number;
  /** Fills `target` with the bytes from `position` on. */
  copy(target: Uint8Array, position: number): void;
  /** The SHA-256 of `pieces`, which are all of the source but its digest. */
  digest(pieces: readonly Uint8Array[]): Uint8Array;
}

/** JSON has no infinities, NaN or −0, so such a number is written as `{ "number": "Infinity" }`. */
function wrap(_: string, value: unknown): unknown {
  if (Object.is(value, -0)) return { number: "-0" };
  return typeof value === "number" && !Number.isFinite(value) ? { number: String(value) } : value;
}

function unwrap(_: string, value: { number?: string } | null): unknown {
  return /^(-0|-?Infinity|NaN)$/.test(value?.number ?? "") ? Number(value?.number) : value;
}

const bytesOf = (array: ArrayBufferView): Uint8Array =>
  new Uint8Array(array.buffer, array.byteOffset, array.byteLength);

/** All of a checkpoint but its digest. The arrays are not copied. */
export function piecesOf({ saved: { memory, state }, sums, ...rest }: Checkpoint): Uint8Array[] {
  const arrays = state.map(({ name, values: { length } }) => ({ name, length }));
  const precision = state[0].values.BYTES_PER_ELEMENT;
  const header: Header = {
    format: FORMAT,
    version: VERSION,
    release,
    precision,
    arrays,
    sums: sums?.map(({ name, values: { length } }) => ({ name, length })),
    memory,
    ...rest,
  };
  const line = new TextEncoder().encode(`${JSON.stringify(header, wrap)}\n`);
  return [line, ...[...state, ...(sums ?? [])].map(({ values }) => bytesOf(values))];
}

function firstLine({ size, copy }: Source): Uint8Array {
  for (let length = 2 ** 16; ; length *= 16) {
    const start = new Uint8Array(Math.min(size, length));
    copy(start, 0);
    if (size > 0 && start[0] !== "{".charCodeAt(0)) throw new Error("it is damaged, or is not a checkpoint");
    const end = start.indexOf(NEWLINE) + 1;
    if (end > 0 || length >= Math.min(size, MOST_HEADER_BYTES)) return start.subarray(0, end);
  }
}

function parse(source: Source): Checkpoint {
  const line = firstLine(source);
  const header = upgrade(JSON.parse(new TextDecoder().decode(line), unwrap)) as Header;
  const { format, version, release: writer, precision, arrays, sums: listed, memory, ...rest } = header;
  if (format !== FORMAT) throw new Error("it is not a checkpoint");
  if (version !== VERSION) {
    throw new Error(
      `it has format version ${version}, from hierflow ${writer}, and this release reads up to ${VERSION}`,
    );
  }
  const count = (list: Header["arrays"] = []): number => list.reduce((sum, { length }) => sum + length, 0);
  const expected = line.length + precision * count(arrays) + 8 * count(listed) + DIGEST_BYTES;
  if (source.size !== expected) throw new Error(`it is damaged, with ${source.size} bytes in place of ${expected}`);
  const Numbers = precision === 8 ? Float64Array : Float32Array;
  const state = arrays.map(({ name, length }) => ({ name, values: new Numbers(length) }));
  const sums = listed?.map(({ name, length }) => ({ name, values: new Float64Array(length) }));
  const pieces = [...state, ...(sums ?? [])].map(({ values }) => bytesOf(values));
  const stored = new Uint8Array(DIGEST_BYTES);
  let position = line.length;
  for (const piece of [...pieces, stored]) {
    source.copy(piece, position);
    position += piece.length;
  }
  if (source.digest([line, ...pieces]).some((byte, k) => byte !== stored[k])) {
    throw new Error("it is damaged, and its checksum does not match");
  }
  return { ...rest, ...(sums && { sums }), saved: { memory, state } };
}

/** Reads a checkpoint of any version. The message of an error completes "It cannot be used: …". */
export function readFrom(source: Source): Checkpoint {
  try {
    return parse(source);
  } catch (error) {
    const isGarbled = error instanceof SyntaxError || error instanceof TypeError || error instanceof RangeError;
    throw isGarbled ? new Error("it is damaged") : error;
  }
}

/** The platform's own hash is several times faster, but a page has it only in a secure context. */
async function digestOf(bytes: Uint8Array): Promise<Uint8Array> {
  const native = await globalThis.crypto?.subtle?.digest("SHA-256", bytes as Uint8Array<ArrayBuffer>).catch(() => {});
  return native ? new Uint8Array(native) : sha256(bytes);
}

export async function encodeCheckpoint(checkpoint: Checkpoint): Promise<Uint8Array<ArrayBuffer>> {
  const pieces = piecesOf(checkpoint);
  const bytes = new Uint8Array(pieces.reduce((sum, { length }) => sum + length, DIGEST_BYTES));
  let position = 0;
  for (const piece of pieces) {
    bytes.set(piece, position);
    position += piece.length;
  }
  bytes.set(await digestOf(bytes.subarray(0, position)), position);
  return bytes;
}

export async function decodeCheckpoint(given: ArrayBufferView | ArrayBuffer): Promise<Checkpoint> {
  if (!(ArrayBuffer.isView(given) || given instanceof ArrayBuffer)) {
    throw new InputError("bytes: expected what `await simulation.save()` gives, or the contents of a checkpoint.bin.");
  }
  const bytes = ArrayBuffer.isView(given) ? bytesOf(given) : new Uint8Array(given);
  const digest = await digestOf(bytes.subarray(0, -DIGEST_BYTES));
  const copy: Source["copy"] = (target, position) => target.set(bytes.subarray(position, position + target.length));
  try {
    return readFrom({ size: bytes.length, copy, digest: () => digest });
  } catch (error) {
    throw new InputError(`The checkpoint cannot be used: ${messageOf(error)}. Restore another copy.`);
  }
}
