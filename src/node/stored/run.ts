// What a run folder holds at each time: its frames, in whichever format, and its final state.
import { existsSync } from "node:fs";
import { join } from "node:path";
import type { ResolvedCase } from "../../case/resolved.js";
import { HierflowError, InputError } from "../../errors.js";
import type { FieldData } from "../../grid/grid.js";
import { withOrder } from "../../grid/interpolate.js";
import { hasSpeed, speedOf } from "../../simulation/speed.js";
import { shortNumber } from "../../view/plot/labels.js";
import { causeOf } from "../folder/files.js";
import type { Domain } from "../run/domain.js";
import { fieldOn, readField } from "../run/final.js";
import { readManifest } from "../run/manifest.js";
import { openCsvFrames, openNpyFrames, openVtkFrames } from "./files.js";
import { openNetcdf } from "./netcdf.js";
import type { Source } from "./source.js";

/** The values behind the PNG frames of a run that has no other format. They are good for pictures alone. */
export const PICTURES_FILE = "pictures.nc";

/** A time that is typed to 6 digits names the stored one. */
const TIME_SLACK = 5e-6;
const MOST_TIMES_LISTED = 40;

export interface StoredState {
  readonly time: number;
  /** The fields that are stored. */
  readonly fields: readonly string[];
  /** Those, and `speed` where it follows from them. */
  readonly readable: readonly string[];
  /** Refuses a name that is not readable, and lists those that are. */
  read(name: string): FieldData;
}

export interface StoredRun {
  readonly folder: string;
  readonly case: ResolvedCase;
  readonly domain: Domain;
  /** In order of time. */
  readonly frames: readonly StoredState[];
  /** Absent while the run is going on, and if it was cut off. */
  readonly final?: StoredState;
}

type Place = Pick<StoredRun, "folder" | "case" | "domain">;

function stateOf(run: Place, time: number, fields: readonly string[], stored: StoredState["read"]): StoredState {
  const components = ["u", "v"].slice(0, run.domain.length);
  const hasVelocity = hasSpeed(run.case) && components.every((name) => fields.includes(name));
  const readable = [...new Set([...fields, ...(hasVelocity ? ["speed"] : [])])];
  const read = (name: string): FieldData => {
    if (fields.includes(name)) return stored(name);
    if (readable.includes(name)) return speedOf(stored("u"), components[1] ? stored("v") : undefined);
    const choices = `It holds ${readable.join(", ")}`;
    throw new InputError(`${run.folder} has no field "${name}" at t = ${shortNumber(time, 7)}. ${choices}.`);
  };
  return { time, fields, readable, read };
}

function reading<T>(path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (error instanceof HierflowError) throw error;
    const cause = error instanceof RangeError ? "it is damaged" : causeOf(error);
    throw new InputError(`${path} could not be read: ${cause}. Move it away to use the rest of the run.`);
  }
}

/** The frames of a run. Of the formats that hold a time, the quickest to read serves. */
export function openFrames(run: Place, forPictures = false): StoredState[] {
  const { folder, domain } = run;
  const netcdf = (name: string): Source => {
    const path = join(folder, name);
    return existsSync(path) ? reading(path, () => openNetcdf(path)) : [];
  };
  const files = [openCsvFrames, openVtkFrames, openNpyFrames].flatMap((open) =>
    reading(join(folder, "frames"), () => open(folder)),
  );
  const all = [...(forPictures ? netcdf(PICTURES_FILE) : []), ...files, ...netcdf("fields.nc")];
  return [...new Map(all.map((frame) => [frame.time, frame])).values()]
    .sort((a, b) => a.time - b.time)
    .map(({ path, time, names, read }) =>
      stateOf(run, time, names, (name) =>
        reading(path, () => {
          const { axes, values } = read(name);
          const count = axes.reduce((product, { length }) => product * length, 1);
          if (axes.length !== domain.length || values.length !== count) throw new Error("its values and points differ");
          const field = fieldOn(domain, axes, values);
          // Frames on a coarser grid, and the speed, are too rough for the scheme's own interpolation.
          const isWhole = run.case.output?.cells === undefined;
          return isWhole && name !== "speed" ? withOrder(field, run.case) : field;
        }),
      ),
    );
}

/** With `forPictures`, the frames include those that are kept at a picture's resolution only. */
export function openRun(folder: string, forPictures = false): StoredRun {
  const { case: input, domain, result } = readManifest(folder);
  const place = { folder, case: input, domain };
  const final =
    result &&
    stateOf(place, result.time, result.fields, (name) => {
      const field = readField(join(folder, "final", `${name}.npy`), domain);
      return name === "speed" ? field : withOrder(field, input);
    });
  return { ...place, frames: openFrames(place, forPictures), final };
}

function listOf(times: readonly number[], nearest: number): string {
  const isShown = (k: number): boolean =>
    times.length <= MOST_TIMES_LISTED || [1, nearest, times.length - 2].some((place) => Math.abs(k - place) <= 2);
  return times.flatMap((time, k) => (isShown(k) ? [shortNumber(time, 7)] : isShown(k - 1) ? ["..."] : [])).join(", ");
}

/** The state at a stored time, by default the last. Another time is refused, with a list of those that are there. */
export function stateAt(run: StoredRun, time?: number): StoredState {
  const { folder, frames, final } = run;
  const states = frames.filter((frame) => frame.time !== final?.time);
  if (final) {
    // The final state has every field on its own points. The last frame may add some, such as means.
    const frame = frames.find((one) => one.time === final.time);
    const fields = [...new Set([...final.fields, ...(frame?.fields ?? [])])];
    const read = (name: string): FieldData => (frame && !final.readable.includes(name) ? frame : final).read(name);
    states.push(stateOf(run, final.time, fields, read));
  }
  if (states.length === 0) {
    throw new InputError(
      `${folder} holds no fields yet: its run is going on, or was cut off. See \`hierflow resume\`.`,
    );
  }
  if (time === undefined) return states[states.length - 1];
  const gaps = states.map((state) => Math.abs(state.time - time));
  const nearest = gaps.reduce((best, gap, k) => (gap < gaps[best] ? k : best), 0);
  if (gaps[nearest] <= TIME_SLACK * Math.abs(time)) return states[nearest];
  const times = states.map((state) => state.time);
  const hint = frames.length > 0 ? "" : " A run keeps more if its case sets output.every.";
  throw new InputError(
    `--time: ${folder} holds nothing at t = ${time}. Its times are ${listOf(times, nearest)}.${hint}`,
  );
}
