// The fields in a user's file: a .npy array, a .npz of named ones, or a frame of a run's fields.nc.
import { existsSync, readSync } from "node:fs";
import { basename } from "node:path";
import { HierflowError, InputError } from "../../errors.js";
import { shortNumber } from "../../view/plot/labels.js";
import { causeOf, withFile } from "../folder/files.js";
import { type NpyArray, readNpy, readNpz } from "../formats/npy.js";
import { pointsFile } from "../run/final.js";
import { openNetcdf } from "../stored/netcdf.js";

/** A time that is typed to 6 digits names the stored one. */
const TIME_SLACK = 5e-6;

export interface GivenArray extends NpyArray {
  /** The points along x and, in 2D, y, if the file gives them. */
  readonly axes?: readonly Float64Array[];
}

export interface ArrayFile {
  /** Absent for a .npy, which holds one array. */
  readonly names?: readonly string[];
  readonly hasTimes?: boolean;
  read(name: string): GivenArray;
}

/** The points along an axis, from a list of them or from either kind of `numpy.meshgrid`. */
function lineOf(
  { values, shape: [rows, columns = 1] }: NpyArray,
  what: string,
): { points: Float64Array; along?: 0 | 1 } {
  if (rows === 1 || columns === 1) return { points: values };
  if (values.every((at, k) => at === values[k % columns])) return { points: values.slice(0, columns), along: 1 };
  if (values.every((at, k) => at === values[k - (k % columns)])) {
    return { points: values.filter((_, k) => k % columns === 0), along: 0 };
  }
  throw new InputError(`${what} is not the coordinate of a rectangular grid. Give the points along one axis.`);
}

/** An array with its coordinates. A mesh that is indexed [x, y] shows that the array is too. */
function withAxes(array: NpyArray, coordinates: readonly NpyArray[], path: string): GivenArray {
  if (coordinates.length === 0) return array;
  const lines = coordinates.map((one, k) => lineOf(one, `${"xy"[k]} of ${path}`));
  const axes = lines.map(({ points }) => points);
  if (lines[0].along !== 0) return { ...array, axes };
  const [rows, columns] = array.shape;
  const values = array.values.map((_, k) => array.values[(k % rows) * columns + Math.floor(k / rows)]);
  return { values, shape: [columns, rows], axes };
}

function openNpy(path: string): ArrayFile {
  const beside = [0, 1].map((axis) => pointsFile(path, axis)).filter((file) => existsSync(file));
  return { read: () => withAxes(readNpy(path), beside.map(readNpy), path) };
}

function openNpz(path: string): ArrayFile {
  const arrays = readNpz(path);
  const axes = ["x", "y"].flatMap((name) => arrays.get(name) ?? arrays.get(name.toUpperCase()) ?? []);
  return {
    names: [...arrays.keys()].filter((name) => !/^[xy]$/i.test(name)),
    read: (name) =>
      withAxes(
        (arrays.get(name) as () => NpyArray)(),
        axes.map((read) => read()),
        path,
      ),
  };
}

function openFrame(path: string, time: number | undefined): ArrayFile {
  const frames = openNetcdf(path);
  if (frames.length === 0) throw new Error("it holds no frames");
  const frame = frames.findLast((one) => time === undefined || Math.abs(one.time - time) <= TIME_SLACK * time);
  if (!frame) {
    const times = frames.map((one) => shortNumber(one.time, 7));
    const shown = times.length > 12 ? [...times.slice(0, 6), "...", ...times.slice(-3)] : times;
    throw new InputError(
      `initial.frame_time: ${basename(path)} has no frame at t = ${time}. Its times are ${shown.join(", ")}.`,
    );
  }
  const read = (name: string): GivenArray => {
    const { axes, values } = frame.read(name);
    return { values, axes, shape: axes.map(({ length }) => length).reverse() };
  };
  return { names: frame.names, hasTimes: true, read };
}

/** The first bytes tell which kind a file is, so its ending does not matter. `time` picks a frame: by default the last. */
export function openArrays(path: string, time?: number): ArrayFile {
  try {
    const head = Buffer.alloc(4);
    withFile(path, "r", (descriptor) => readSync(descriptor, head));
    const magic = head.toString("latin1");
    if (magic.startsWith("PK")) return openNpz(path);
    if (magic === "CDF\x02") return openFrame(path, time);
    if (/^CDF|^.HDF/s.test(magic))
      throw new Error("it is not a fields.nc that hierflow wrote. Save the fields with numpy.savez");
    return openNpy(path);
  } catch (error) {
    if (error instanceof HierflowError) throw error;
    throw new InputError(
      `${path} could not be read: ${error instanceof RangeError ? "it is damaged" : causeOf(error)}.`,
    );
  }
}
