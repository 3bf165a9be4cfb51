// The frames of the format `png`. Each is drawn on its own scale as the run goes, and again on that of all at its end.
import { constantsOf, gridOf, type ResolvedCase } from "../../case/resolved.js";
import type { Case } from "../../case/schema/index.js";
import type { FieldData } from "../../grid/grid.js";
import { onLattice } from "../../view/plot/lattice.js";
import type { Scene } from "../../view/plot/spread.js";
import type { OutputFolder } from "../folder/folder.js";
import type { Logs } from "../folder/log.js";
import type { Frame, FrameLayout } from "../formats/frame.js";
import { NetcdfEncoder } from "../formats/netcdf.js";
import { type Domain, domainOf } from "../run/domain.js";
import { fieldOn } from "../run/final.js";
import { frameIndex } from "../stored/files.js";
import { openFrames, PICTURES_FILE } from "../stored/run.js";
import { toPng } from "./png.js";
import { figureOf, type State, sceneOf, seriesOf } from "./series.js";

/** Along an axis: about the pixels of a picture. */
const MOST_POINTS = 641;

const fileOf = (name: string, number: string): string => `frames/${name}-${number}.png`;

function thinned(points: Float64Array): Float64Array {
  if (points.length <= MOST_POINTS) return points;
  return Float64Array.from(
    { length: MOST_POINTS },
    (_, k) => points[Math.round((k * (points.length - 1)) / (MOST_POINTS - 1))],
  );
}

/** Keeps the values of the frames in float32, and no more of them than a picture shows. */
function openValues(logs: Logs, layout: FrameLayout): (time: number, fields: readonly FieldData[]) => void {
  const [x, y] = [thinned(layout.x), layout.y && thinned(layout.y)];
  const encoder = new NetcdfEncoder({ x, y, names: layout.names, precision: 4 }, {});
  const { start, recordBytes } = encoder;
  const log = logs.open(PICTURES_FILE, encoder.preamble(0, start));
  const count = (): void => log.rewrite(NetcdfEncoder.count((log.length - start) / recordBytes));
  count();
  return (time, fields) => {
    log.append(
      encoder.record({ time, fields: fields.map((field) => new Float32Array(onLattice(field, x, y ?? field.y))) }),
    );
    count();
  };
}

interface Setting {
  readonly case: Case;
  readonly folder: OutputFolder;
  readonly logs: Logs;
  readonly layout: FrameLayout;
}

/** Returns what writes a frame's pictures. Its values are kept too, if no other format keeps them. */
export function openPictures({ case: input, folder, logs, layout }: Setting): (frame: Frame, number: string) => void {
  const domain = domainOf(gridOf(input, layout.y ? 2 : 1, constantsOf(input)));
  const scene = sceneOf(input, domain);
  const keep = input.output?.formats?.every((format) => format === "png") ? openValues(logs, layout) : undefined;
  const axes = layout.y ? [layout.x, layout.y] : [layout.x];
  return ({ time, fields: arrays }, number) => {
    const fields = arrays.map((values) => ({ ...fieldOn(domain, axes, new Float64Array(0)), values }));
    keep?.(time, fields);
    for (const [k, name] of layout.names.entries()) {
      folder.write(fileOf(name, number), toPng(figureOf(fields[k], name, time, scene)));
    }
  };
}

export interface StoredPictures {
  /** The fields that have frames. */
  readonly names: readonly string[];
  /** Draws all frames of a field again on one scale, with the state `last` if given, and returns the last picture. */
  redraw(name: string, last?: State): Uint8Array | undefined;
}

export function storedPictures(
  folder: OutputFolder,
  input: ResolvedCase,
  domain: Domain,
  scene: Scene,
): StoredPictures {
  const numbers = new Map(frameIndex(folder.path).map(({ time, number }) => [time, number]));
  const stored = openFrames({ folder: folder.path, case: input, domain }, true);
  const redraw: StoredPictures["redraw"] = (name, last) => {
    const frames: State[] = stored.filter(({ time, fields }) => fields.includes(name) && numbers.has(time));
    if (frames.length === 0) return undefined;
    const states = last ? [...frames.filter(({ time }) => time !== last.time), last] : frames;
    const { draw } = seriesOf(states, scene, { field: name });
    let picture: Uint8Array | undefined;
    for (const state of states) {
      const number = numbers.get(state.time);
      picture = toPng(draw(state));
      if (number) folder.write(fileOf(name, number), picture);
    }
    return picture;
  };
  return { names: stored.at(-1)?.fields ?? [], redraw };
}
