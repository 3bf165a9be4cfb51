// Reads back the NetCDF files that a run writes, one field of one record at a time, so a file may have any size.
import { fstatSync, readSync } from "node:fs";
import { withFile } from "../folder/files.js";
import type { Source } from "./source.js";

const DOUBLE = 6;
/** The header holds the case, which may hold long point lists. */
const MOST_HEADER_BYTES = 2 ** 24;

interface Variable {
  readonly isRecord: boolean;
  readonly isDouble: boolean;
  readonly bytes: number;
  readonly begin: number;
}

function bytesAt(descriptor: number, position: number, count: number): Buffer {
  if (position + count > fstatSync(descriptor).size) throw new Error("it is cut short");
  const bytes = Buffer.from(new ArrayBuffer(count));
  for (let done = 0; done < count; ) {
    done += readSync(descriptor, bytes, done, Math.min(count - done, 2 ** 30), position + done);
  }
  return bytes;
}

function parseHeader(header: Buffer): { records: number; variables: Map<string, Variable> } {
  if (header.toString("latin1", 0, 4) !== "CDF\x02") throw new Error("it is not the NetCDF file that the run wrote");
  let at = 4;
  const take = (count: number): number => {
    at += count;
    return at - count;
  };
  const word = (): number => header.readUInt32BE(take(4));
  const text = (): string => {
    const length = word();
    const start = take(4 * Math.ceil(length / 4));
    return header.toString("utf8", start, start + length);
  };
  const repeat = <T>(item: () => T): T[] => {
    const items: T[] = [];
    for (let left = word(); left > 0; left--) items.push(item());
    return items;
  };
  const tagged = <T>(item: () => T): T[] => {
    word();
    return repeat(item);
  };
  const skipAttributes = (): unknown => tagged(() => [text(), word(), text()]);

  const records = word();
  tagged(() => [text(), word()]);
  skipAttributes();
  const variables = tagged((): [string, Variable] => {
    const [name, dimensions] = [text(), repeat(word)];
    skipAttributes();
    const [type, bytes, high, low] = [word(), word(), word(), word()];
    return [name, { isRecord: dimensions[0] === 0, isDouble: type === DOUBLE, bytes, begin: high * 2 ** 32 + low }];
  });
  return { records, variables: new Map(variables) };
}

export function openNetcdf(path: string): Source {
  return withFile(path, "r", (file) => {
    const { records, variables } = parseHeader(bytesAt(file, 0, Math.min(fstatSync(file).size, MOST_HEADER_BYTES)));
    const recorded = [...variables].filter(([, { isRecord }]) => isRecord);
    const recordBytes = recorded.reduce((sum, [, { bytes }]) => sum + bytes, 0);
    const read = (descriptor: number, name: string, record = 0): Float64Array => {
      const variable = variables.get(name);
      if (!variable) throw new Error(`it has no variable ${name}`);
      const bytes = bytesAt(descriptor, variable.begin + record * recordBytes, variable.bytes);
      if (variable.isDouble) return new Float64Array(bytes.swap64().buffer);
      return new Float64Array(new Float32Array(bytes.swap32().buffer));
    };
    if (records * recordBytes > fstatSync(file).size) throw new Error("it is cut short");
    const axes = (variables.has("y") ? ["x", "y"] : ["x"]).map((name) => read(file, name));
    const names = recorded.map(([name]) => name).filter((name) => name !== "time");
    return Array.from({ length: records }, (_, record) => ({
      path,
      time: read(file, "time", record)[0],
      names,
      read: (name) => ({ axes, values: withFile(path, "r", (descriptor) => read(descriptor, name, record)) }),
    }));
  });
}
