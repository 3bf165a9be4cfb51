// The fields at the output times, in each of `output.formats`.
import { stringify } from "smol-toml";
import type { Values } from "../../backend/backend.js";
import type { Case } from "../../case/schema/index.js";
import { cornersOf, type FieldData, type Grid, layoutOf } from "../../grid/grid.js";
import { resample } from "../../grid/interpolate.js";
import type { OutputFolder } from "../folder/folder.js";
import type { Logs } from "../folder/log.js";
import { csvRow, encodeCsv } from "../formats/csv.js";
import { type Frame, type FrameLayout, shapeOf } from "../formats/frame.js";
import { NetcdfEncoder } from "../formats/netcdf.js";
import { encodeNpy } from "../formats/npy.js";
import { encodeVtr, PVD } from "../formats/vtk.js";
import { openPictures } from "../pictures/frames.js";
import { RELEASE } from "../release.js";
import { coarsen, frameGridOf } from "./coarsen.js";
import { FOLDER_VERSION } from "./manifest.js";

type Format = NonNullable<NonNullable<Case["output"]>["formats"]>[number];

export interface FramesMemory {
  /** The frames written so far. */
  count: number;
  /** `output.precision`, or that of the backend on which the run began. */
  readonly precision: 4 | 8;
  /** Where the records of fields.nc start. */
  netcdfStart?: number;
}

interface Setting {
  readonly case: Case;
  readonly folder: OutputFolder;
  readonly logs: Logs;
  readonly layout: FrameLayout;
  readonly memory: FramesMemory;
}

/** `number` is the frame's, as file names have it. */
type Writer = (frame: Frame, number: string) => void;

function netcdf({ case: input, logs, layout, memory }: Setting): Writer {
  const encoder = new NetcdfEncoder(layout, {
    title: input.title,
    source: `hierflow ${RELEASE}`,
    hierflow_version: RELEASE,
    format_version: String(FOLDER_VERSION),
    case: stringify(input),
  });
  const start = memory.netcdfStart ?? encoder.start;
  memory.netcdfStart = start;
  const log = logs.open("fields.nc", encoder.preamble(0, start));
  const records = (): number => (log.length - start) / encoder.recordBytes;
  log.rewrite(encoder.preamble(records(), start));
  return (frame) => {
    // A record is counted once it is whole, so the file can be read while the run goes.
    log.append(encoder.record(frame));
    log.rewrite(NetcdfEncoder.count(records()));
  };
}

function vtk({ folder, logs, layout }: Setting): Writer {
  const series = logs.open("fields.pvd", PVD.head, PVD.tail);
  return (frame, number) => {
    const file = `frames/fields-${number}.vtr`;
    folder.write(file, encodeVtr(layout, frame));
    series.append(PVD.entry(frame.time, file));
  };
}

function npy({ folder, layout }: Setting): Writer {
  folder.write("frames/x.npy", encodeNpy(layout.x));
  if (layout.y) folder.write("frames/y.npy", encodeNpy(layout.y));
  return ({ fields }, number) => {
    for (const [k, name] of layout.names.entries()) {
      folder.write(`frames/${name}-${number}.npy`, encodeNpy(fields[k], shapeOf(layout)));
    }
  };
}

function csv({ folder, layout }: Setting): Writer {
  return (frame, number) => void folder.write(`frames/fields-${number}.csv`, encodeCsv(layout, frame));
}

const WRITERS: Record<Format, (setting: Setting) => Writer> = { netcdf, vtk, npy, csv, png: openPictures };

/** A case that says what its frames are like, and names no format, gets NetCDF. */
export function formatsOf({ output }: Case): Format[] {
  const asksForFrames = (output?.every ?? output?.cells ?? output?.precision) !== undefined;
  return [...new Set(output?.formats ?? (asksForFrames ? (["netcdf"] as const) : []))];
}

function onLayout(field: FieldData, { x, y = field.y }: FrameLayout): Values {
  const isSame = (a: Float64Array, b: Float64Array): boolean =>
    a.length === b.length && a.every((at, k) => at === b[k]);
  return isSame(field.x, x) && isSame(field.y, y) ? field.values : resample(field, x, y);
}

/**
 * Opens the files of a run's formats, drops any frames past `memory.count`, and returns what writes the next. All fields
 * are written on the corners of the cells or, with `output.cells`, as means at the centres of the coarse cells.
 */
export function openFrames(
  setting: Omit<Setting, "layout">,
  grid: Grid,
  names: readonly string[],
): (time: number, fields: readonly FieldData[]) => void {
  const { case: input, folder, logs, memory } = setting;
  const coarse = frameGridOf(input, grid);
  const { x, y } = coarse ? layoutOf(coarse, "cells", "cells") : cornersOf(grid);
  const layout = { x: x.points, y: grid.dimensions === 2 ? y.points : undefined, names, precision: memory.precision };
  const Numbers = memory.precision === 8 ? Float64Array : Float32Array;
  const valuesOf = (field: FieldData): Values => {
    const values = coarse ? coarsen(field, grid, coarse) : onLayout(field, layout);
    return values.BYTES_PER_ELEMENT === memory.precision ? values : new Numbers(values);
  };
  folder.remove((name) => Number(/^frames\/.*-(\d+)\.\w+$/.exec(name)?.[1]) >= memory.count);
  const index = logs.open("frames.csv", csvRow(["frame", "time"]));
  const writers = formatsOf(input).map((format) => WRITERS[format]({ ...setting, layout }));
  return (time, own) => {
    const frame = { time, fields: own.map(valuesOf) };
    for (const write of writers) write(frame, String(memory.count).padStart(6, "0"));
    index.append(csvRow([memory.count++, time]));
  };
}
