// The fields in a run's final/ folder: each a .npy array, with the arrays of its points beside it.
import { join } from "node:path";
import { InputError } from "../../errors.js";
import type { FieldData } from "../../grid/grid.js";
import { withOrder } from "../../grid/interpolate.js";
import type { OutputFolder } from "../folder/folder.js";
import { encodeNpy, readNpy } from "../formats/npy.js";
import { say } from "../terminal.js";
import type { Domain } from "./domain.js";
import { readManifest } from "./manifest.js";

/** The file of an array's points along an axis: u.npy has u.x.npy and u.y.npy. */
export function pointsFile(path: string, axis: number): string {
  return path.replace(/(\.npy)?$/i, `.${"xy"[axis]}.npy`);
}

/** Writes a field on its own points, so that nothing is lost to interpolation. */
export function writeFinalField(folder: OutputFolder, name: string, field: FieldData, domain: Domain): void {
  const axes = [field.x, field.y].slice(0, domain.length);
  const file = `final/${name}.npy`;
  folder.write(file, encodeNpy(field.values, axes.map(({ length }) => length).reverse()));
  for (const [k, points] of axes.entries()) folder.write(pointsFile(file, k), encodeNpy(points));
}

/** Values on the points `axes` of a domain. Points that span a whole period do not wrap. */
export function fieldOn(domain: Domain, axes: readonly Float64Array[], values: Float64Array): FieldData {
  const [x, y = Float64Array.of(0)] = axes;
  const [alongX, alongY = 0] = domain.map(({ extent: [low, high], periodic }, k) =>
    periodic && axes[k][axes[k].length - 1] - axes[k][0] < (high - low) * (1 - 1e-9) ? high - low : 0,
  );
  return { values, shape: [x.length, y.length], x, y, period: [alongX, alongY] };
}

/** Reads an array that has files of points beside it. */
export function readField(path: string, domain: Domain): FieldData {
  const { values, shape } = readNpy(path);
  const axes = domain.map((_, k) => readNpy(pointsFile(path, k)).values);
  if (axes.map(({ length }) => length).join() !== shape.toReversed().join()) {
    throw new InputError(`${path} does not have the shape of its points, in ${pointsFile(path, 0)} and beside it.`);
  }
  return fieldOn(domain, axes, values);
}

export interface FinalState {
  readonly domain: Domain;
  readonly time: number;
  readonly fields: readonly string[];
  read(name: string): FieldData;
}

/** The last state of a run. If the run did not reach its end, the user is told. */
export function openFinalState(folder: string): FinalState {
  const { case: input, domain, result } = readManifest(folder);
  if (!result) {
    throw new InputError(`${folder} has no final state: its run is going on, or was cut off. See \`hierflow resume\`.`);
  }
  const { status, time, fields } = result;
  if (status !== "finished") say(`note: the run in ${folder} ${status} early. This is its state at t = ${time}.`);
  return {
    domain,
    time,
    fields,
    read: (name) => withOrder(readField(join(folder, "final", `${name}.npy`), domain), input),
  };
}
