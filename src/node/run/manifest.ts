// run.json, which says what a run folder holds, and the final fields beside it.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { isTable } from "../../case/check.js";
import type { ResolvedCase } from "../../case/resolved.js";
import { InputError } from "../../errors.js";
import type { FieldData } from "../../grid/grid.js";
import type { OutputFolder } from "../folder/folder.js";
import { encodeNpy, readNpy } from "../formats/npy.js";
import { parseCase } from "../input/syntax.js";
import { readText } from "../input/text.js";
import { RELEASE } from "../release.js";
import { say } from "../terminal.js";
import type { Domain } from "./domain.js";
import type { Summary } from "./summary.js";

const MANIFEST = "run.json";
const FORMAT = "hierflow-run";
/** The version of the whole folder: its names, its columns and this file. */
export const FOLDER_VERSION = 1;

export interface Manifest {
  readonly case: ResolvedCase;
  readonly backend: "cpu" | "gpu";
  readonly domain: Domain;
  /** Present only while final/ holds the fields that it describes. */
  readonly result?: Summary;
}

export function writeManifest(folder: OutputFolder, manifest: Manifest): void {
  const whole = { format: FORMAT, version: FOLDER_VERSION, release: RELEASE, ...manifest };
  folder.write(MANIFEST, `${JSON.stringify(whole, null, 2)}\n`);
}

export function readManifest(folder: string): Manifest {
  const path = join(folder, MANIFEST);
  if (!existsSync(path)) {
    const cause = existsSync(folder) ? `it has no ${MANIFEST}` : "there is no such folder";
    throw new InputError(`${folder} is not the folder of a run: ${cause}. \`hierflow run\` writes one.`);
  }
  const data = parseCase(readText(path, "a run's description", 2 ** 24), path);
  if (isTable(data) && data.format === FORMAT && data.version !== FOLDER_VERSION) {
    const versions = `has format version ${data.version}, and this release reads ${FOLDER_VERSION}`;
    throw new InputError(`${path} ${versions}. Use hierflow ${data.release} or later.`);
  }
  if (!isTable(data) || data.format !== FORMAT || !isTable(data.case) || !Array.isArray(data.domain)) {
    throw new InputError(`${path} is damaged, or was not written by \`hierflow run\`.`);
  }
  return data as unknown as Manifest;
}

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
  const { domain, result } = readManifest(folder);
  if (!result) {
    throw new InputError(`${folder} has no final state: its run is going on, or was cut off. See \`hierflow resume\`.`);
  }
  const { status, time, fields } = result;
  if (status !== "finished") say(`note: the run in ${folder} ${status} early. This is its state at t = ${time}.`);
  return { domain, time, fields, read: (name) => readField(join(folder, "final", `${name}.npy`), domain) };
}
