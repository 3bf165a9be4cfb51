// NumPy's .npy format: version 1.0 is written, and 1.0 to 3.0 are read.
import { readFileSync } from "node:fs";
import type { Values } from "../../backend/backend.js";
import { InputError } from "../../errors.js";
import { type Chunk, causeOf } from "../folder/files.js";

const MAGIC = "\x93NUMPY";

/** How to read one value of each type, at a byte offset. */
const READERS = new Map<string, (view: DataView, at: number, little: boolean) => number>([
  ["f8", (view, at, little) => view.getFloat64(at, little)],
  ["f4", (view, at, little) => view.getFloat32(at, little)],
  ["i8", (view, at, little) => Number(view.getBigInt64(at, little))],
  ["i4", (view, at, little) => view.getInt32(at, little)],
]);

export interface NpyArray {
  /** The last axis varies fastest. */
  readonly values: Float64Array;
  readonly shape: readonly number[];
}

export function encodeNpy(values: Values, shape: readonly number[] = [values.length]): Chunk[] {
  const tuple = shape.length === 1 ? `${shape[0]},` : shape.join(", ");
  const description = `{'descr': '<f${values.BYTES_PER_ELEMENT}', 'fortran_order': False, 'shape': (${tuple}), }`;
  // The values start at byte 128.
  const header = Buffer.from(`${MAGIC}\x01\x00\x76\x00${description.padEnd(117)}\n`, "latin1");
  return [header, values];
}

/** Reads a 1D or 2D array of real numbers, in either byte order and either order of the axes. */
export function readNpy(path: string): NpyArray {
  const fail = (cause: string): never => {
    throw new InputError(`${path} could not be read: ${cause}.`);
  };
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    return fail(causeOf(error));
  }
  if (bytes.length < 12 || bytes.toString("latin1", 0, 6) !== MAGIC) {
    fail("it is not a .npy file. Write it with numpy.save");
  }
  const start = bytes[6] === 1 ? 10 + bytes.readUInt16LE(8) : 12 + bytes.readUInt32LE(8);
  const header = bytes.toString("latin1", 8, Math.min(start, 2 ** 12));
  const [, order, type = ""] = /'descr':\s*'([<>|=])(\w+)'/.exec(header) ?? [];
  const read =
    READERS.get(type) ?? fail("expected float64, float32, int64 or int32 values. Convert it with astype(float)");
  const shape = (/'shape':\s*\(([^)]*)\)/.exec(header)?.[1].match(/\d+/g) ?? []).map(Number);
  if (shape.length !== 1 && shape.length !== 2) fail(`expected an array with one or two axes, got ${shape.length}`);
  const [size, count] = [Number(type[1]), shape.reduce((a, b) => a * b)];
  if (bytes.length < start + size * count) fail("it is cut short");

  const view = new DataView(bytes.buffer, bytes.byteOffset + start);
  const columns = shape[1] ?? 1;
  const byColumns = /'fortran_order':\s*True/.test(header);
  const values = new Float64Array(count);
  for (let k = 0; k < count; k++) {
    const place = byColumns ? (k % columns) * shape[0] + Math.floor(k / columns) : k;
    values[k] = read(view, size * place, order !== ">");
  }
  return { values, shape };
}
