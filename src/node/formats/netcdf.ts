// NetCDF's 64-bit offset format (CDF-2), as Unidata's "NetCDF File Format Specifications" gives it. Each frame is one
// record at the end of the file. The file may have any size, but one field of one frame must be under 4 GiB.
import type { Values } from "../../backend/backend.js";
import { InputError } from "../../errors.js";
import { bytesOf } from "../folder/files.js";
import { type Frame, type FrameLayout, pointCount } from "./frame.js";

const [DIMENSIONS, VARIABLES, ATTRIBUTES] = [10, 11, 12];
const [CHAR, FLOAT, DOUBLE] = [2, 5, 6];
const MOST_FIELD_BYTES = 2 ** 32 - 4;
/** Free bytes after the header, into which it may grow when a run is resumed. */
const HEADER_ROOM = 1024;
const SWAP_BYTES = 2 ** 22;

const LONG_NAMES = new Map([
  ["p", "pressure"],
  ["psi", "stream function"],
  ["omega", "vorticity"],
]);

type Attributes = Readonly<Record<string, string | undefined>>;

function words(...values: number[]): Buffer {
  const bytes = Buffer.alloc(4 * values.length);
  for (const [k, value] of values.entries()) bytes.writeUInt32BE(value, 4 * k);
  return bytes;
}

function string(text: string): Buffer {
  const bytes = Buffer.from(text);
  return Buffer.concat([words(bytes.length), bytes, Buffer.alloc(-bytes.length & 3)]);
}

function list(tag: number, items: readonly Buffer[][]): Buffer {
  return Buffer.concat([words(items.length > 0 ? tag : 0, items.length), ...items.flat()]);
}

function attributeList(attributes: Attributes): Buffer {
  const items = Object.entries(attributes).flatMap(([name, text]) =>
    text ? [[string(name), words(CHAR), string(text)]] : [],
  );
  return list(ATTRIBUTES, items);
}

function* bigEndian(values: Values): Iterable<Buffer> {
  const bytes = bytesOf(values);
  for (let at = 0; at < bytes.length; at += SWAP_BYTES) {
    const piece = Buffer.from(bytes.subarray(at, at + SWAP_BYTES));
    yield values.BYTES_PER_ELEMENT === 8 ? piece.swap64() : piece.swap32();
  }
}

/** The bytes of a file with the coordinates time, y and x, and a variable for each field. */
export class NetcdfEncoder {
  readonly recordBytes: number;
  private readonly fieldBytes: number;
  private readonly axes: [string, Float64Array][];

  constructor(
    private readonly layout: FrameLayout,
    private readonly attributes: Attributes,
  ) {
    this.fieldBytes = layout.precision * pointCount(layout);
    if (this.fieldBytes > MOST_FIELD_BYTES) {
      throw new InputError('output.formats: NetCDF holds less than 4 GiB a field and frame. Use "vtk" or "npy".');
    }
    this.recordBytes = 8 + layout.names.length * this.fieldBytes;
    this.axes = layout.y ? [["y", layout.y]] : [];
    this.axes.push(["x", layout.x]);
  }

  /** Where the records start in a new file. */
  get start(): number {
    return this.header(0, 0).length + HEADER_ROOM + this.axisBytes;
  }

  private get axisBytes(): number {
    return this.axes.reduce((sum, [, points]) => sum + points.byteLength, 0);
  }

  /** All that comes before the records, in a file that has `records` of them from byte `start` on. */
  *preamble(records: number, start: number): Iterable<Buffer> {
    const header = this.header(records, start);
    yield Buffer.concat([header, Buffer.alloc(start - this.axisBytes - header.length)]);
    for (const [, points] of this.axes) yield* bigEndian(points);
  }

  /** The first bytes of the file, which count its records. */
  static count(records: number): Buffer {
    return Buffer.concat([Buffer.from("CDF\x02"), words(records)]);
  }

  *record({ time, fields }: Frame): Iterable<Buffer> {
    for (const values of [Float64Array.of(time), ...fields]) yield* bigEndian(values);
  }

  private header(records: number, start: number): Buffer {
    const { axes, layout } = this;
    let begin = Math.max(0, start - this.axisBytes);
    const variable = (name: string, dimensions: number[], type: number, bytes: number, axis?: string): Buffer[] => {
      const place = words(type, bytes, Math.floor(begin / 2 ** 32), begin % 2 ** 32);
      begin += bytes;
      const attributes = attributeList({ long_name: LONG_NAMES.get(name), axis });
      return [string(name), words(dimensions.length, ...dimensions), attributes, place];
    };
    const all = [0, ...axes.map((_, k) => k + 1)];
    return Buffer.concat([
      NetcdfEncoder.count(records),
      list(DIMENSIONS, [
        [string("time"), words(0)],
        ...axes.map(([name, { length }]) => [string(name), words(length)]),
      ]),
      attributeList(this.attributes),
      list(VARIABLES, [
        ...axes.map(([name, points], k) => variable(name, [k + 1], DOUBLE, points.byteLength, name.toUpperCase())),
        variable("time", [0], DOUBLE, 8, "T"),
        ...layout.names.map((name) => variable(name, all, layout.precision === 8 ? DOUBLE : FLOAT, this.fieldBytes)),
      ]),
    ]);
  }
}
