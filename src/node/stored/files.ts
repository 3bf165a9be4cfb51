// Reads back the formats that have files for each frame. frames.csv gives their times.
import { existsSync, readdirSync, readFileSync, readSync } from "node:fs";
import { join } from "node:path";
import { withFile } from "../folder/files.js";
import { readNpy } from "../formats/npy.js";
import type { Source, StoredArray } from "./source.js";

const HEAD_BYTES = 2 ** 16;
const [NEWLINE, AXES] = [10, ["x", "y"]];

function headOf(path: string): string {
  const bytes = Buffer.alloc(HEAD_BYTES);
  const length = withFile(path, "r", (descriptor) => readSync(descriptor, bytes));
  return bytes.toString("utf8", 0, length);
}

/** Each frame's number, as file names have it, and its time. A row that is still being written is left out. */
export function frameIndex(folder: string): { number: string; time: number }[] {
  const path = join(folder, "frames.csv");
  const rows = existsSync(path) ? readFileSync(path, "utf8").matchAll(/^(\d+),([-+.e\d]+)\r?\n/gm) : [];
  return Array.from(rows, ([, frame, time]) => ({ number: frame.padStart(6, "0"), time: Number(time) }));
}

export function openNpyFrames(folder: string): Source {
  const frames = join(folder, "frames");
  const names = new Map<string, string[]>();
  for (const file of existsSync(frames) ? readdirSync(frames) : []) {
    const [, name, number] = /^(.+)-(\d+)\.npy$/.exec(file) ?? [];
    if (name) names.set(number, [...(names.get(number) ?? []), name]);
  }
  const array = (name: string): Float64Array => readNpy(join(frames, `${name}.npy`)).values;
  const axes = AXES.filter((name) => existsSync(join(frames, `${name}.npy`))).map(array);
  return frameIndex(folder)
    .filter(({ number }) => names.has(number))
    .map(({ number, time }) => ({
      path: frames,
      time,
      names: names.get(number) ?? [],
      read: (name) => ({ axes, values: array(`${name}-${number}`) }),
    }));
}

/** A format with one file a frame. All its files hold the same fields. */
function openFiles(
  folder: string,
  extension: string,
  namesIn: (head: string) => string[],
  read: (path: string, name: string) => StoredArray,
): Source {
  const frames = frameIndex(folder)
    .map(({ number, time }) => ({ path: join(folder, "frames", `fields-${number}.${extension}`), time }))
    .filter(({ path }) => existsSync(path));
  const names = frames.length > 0 ? namesIn(headOf(frames[0].path)) : [];
  return frames.map((frame) => ({ ...frame, names, read: (name) => read(frame.path, name) }));
}

function readVtr(path: string, name: string): StoredArray {
  const bytes = readFileSync(path);
  const start = bytes.indexOf('"raw">_') + '"raw">_'.length;
  const tags = bytes.toString("utf8", 0, start).match(/<DataArray [^>]*>/g) ?? [];
  const array = (wanted: string): Float64Array => {
    const tag = tags.find((one) => one.includes(` Name="${wanted}"`));
    if (!tag) throw new Error(`it has no array ${wanted}`);
    const at = start + Number(/offset="(\d+)"/.exec(tag)?.[1]) + 8;
    const { buffer } = new Uint8Array(bytes.subarray(at, at + Number(bytes.readBigUInt64LE(at - 8))));
    return tag.includes('"Float64"') ? new Float64Array(buffer) : new Float64Array(new Float32Array(buffer));
  };
  return { axes: AXES.map(array).filter(({ length }) => length > 1), values: array(name) };
}

export function openVtkFrames(folder: string): Source {
  const namesIn = (head: string): string[] => {
    const tags = /<PointData.*<\/PointData>/s.exec(head)?.[0] ?? "";
    return Array.from(tags.matchAll(/ Name="([^"]*)"(?! NumberOfComponents)/g), ([, name]) => name);
  };
  return openFiles(folder, "vtr", namesIn, readVtr);
}

function readCsv(path: string, name: string): StoredArray {
  const bytes = readFileSync(path);
  let end = bytes.indexOf(NEWLINE);
  const header = bytes.toString("utf8", 0, end).trim().split(",");
  const column = header.indexOf(name);
  if (column < 0) throw new Error(`it has no column ${name}`);
  const axes = AXES.filter((axis) => header.includes(axis)).map((): number[] => []);
  const values: number[] = [];
  for (let start = end + 1; start < bytes.length; start = end + 1) {
    end = bytes.indexOf(NEWLINE, start);
    if (end < 0) throw new Error("it is cut short");
    const cells = bytes.toString("latin1", start, end).split(",");
    for (const [k, points] of axes.entries()) {
      if (!(Number(cells[k]) <= points[points.length - 1])) points.push(Number(cells[k]));
    }
    values.push(Number(cells[column]));
  }
  return { axes: axes.map((points) => Float64Array.from(points)), values: Float64Array.from(values) };
}

export function openCsvFrames(folder: string): Source {
  const namesIn = (head: string): string[] =>
    head
      .split(/\r?\n/)[0]
      .split(",")
      .filter((name) => !AXES.includes(name));
  return openFiles(folder, "csv", namesIn, readCsv);
}
