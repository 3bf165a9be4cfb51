// NumPy's formats: .npy of version 1.0 is written; .npy of 1.0 to 3.0, and .npz, which is a ZIP of those, are read.
import { readFileSync } from "node:fs";
import { unzipSync } from "fflate";
import type { Values } from "../../backend/backend.js";
import { InputError } from "../../errors.js";
import { type Chunk, causeOf } from "../folder/files.js";
import { longDoubleReader, READERS } from "./dtypes.js";

const MAGIC = "\x93NUMPY";
/** An array in a .npz is unpacked in memory, whatever the size of the file. */
const MOST_UNPACKED_BYTES = 2 ** 31 - 1;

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

function refuse(path: string, cause: string): never {
  throw new InputError(`${path} could not be read: ${cause}.`);
}

function bytesIn(path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    return refuse(path, causeOf(error));
  }
}

function decode(bytes: Buffer, path: string): NpyArray {
  const fail = (cause: string): never => refuse(path, cause);
  if (bytes.length < 12 || bytes.toString("latin1", 0, 6) !== MAGIC) {
    fail("it is not a .npy file. Write it with numpy.save");
  }
  const start = bytes[6] === 1 ? 10 + bytes.readUInt16LE(8) : 12 + bytes.readUInt32LE(8);
  const header = bytes.toString("latin1", 8, Math.min(start, 2 ** 12));
  const [, order, type = ""] = /'descr':\s*'([<>|=])(\w+)'/.exec(header) ?? [];
  const cure = type.startsWith("c") ? "Save its .real part" : "Convert it with astype(float)";
  const reader = READERS.get(type) ?? fail(`expected real numbers, as floats or integers. ${cure}`);
  const shape = (/'shape':\s*\(([^)]*)\)/.exec(header)?.[1].match(/\d+/g) ?? []).map(Number);
  if (shape.length !== 1 && shape.length !== 2) fail(`expected an array with one or two axes, got ${shape.length}`);
  const [size, count, little] = [Number(type.slice(1)), shape.reduce((a, b) => a * b), order !== ">"];
  if (bytes.length < start + size * count) fail("it is cut short");

  const view = new DataView(bytes.buffer, bytes.byteOffset + start);
  const read = type === "f16" ? longDoubleReader(view, count, little) : reader;
  const columns = shape[1] ?? 1;
  const byColumns = /'fortran_order':\s*True/.test(header);
  const values = new Float64Array(count);
  for (let k = 0; k < count; k++) {
    const place = byColumns ? (k % columns) * shape[0] + Math.floor(k / columns) : k;
    values[k] = read(view, size * place, little);
  }
  return { values, shape };
}

/** Reads a 1D or 2D array of real numbers, in either byte order and either order of the axes. */
export function readNpy(path: string): NpyArray {
  return decode(bytesIn(path), path);
}

/** The arrays of a .npz file by name, compressed or not. Each is unpacked only when it is asked for. */
export function readNpz(path: string): Map<string, () => NpyArray> {
  const bytes = bytesIn(path);
  const unzip = (filter: (entry: { name: string; originalSize: number }) => boolean): Record<string, Uint8Array> => {
    try {
      return unzipSync(bytes, { filter });
    } catch {
      return refuse(path, "it is damaged, or is not a .npz file. Write it with numpy.savez");
    }
  };
  const arrays = new Map<string, () => NpyArray>();
  unzip(({ name, originalSize }) => {
    const [key, label] = [name.replace(/\.npy$/, ""), `${name} in ${path}`];
    arrays.set(key, () => {
      if (originalSize > MOST_UNPACKED_BYTES) refuse(label, "an array may have 2 GiB at most");
      const { buffer, byteOffset, byteLength } = unzip((entry) => entry.name === name)[name];
      return decode(Buffer.from(buffer, byteOffset, byteLength), label);
    });
    return false;
  });
  return arrays;
}
