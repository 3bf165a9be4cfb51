// What a run writes when it ends, for whatever reason.

import { flowStructure } from "../../analysis/structure.js";
import { gallery, image, type Markup } from "../../view/plot/html.js";
import { shortNumber } from "../../view/plot/labels.js";
import { WIDE } from "../../view/plot/layout.js";
import { csvTable } from "../formats/csv.js";
import { storedPictures } from "../pictures/frames.js";
import { toPng } from "../pictures/png.js";
import { figureOf, sceneOf } from "../pictures/series.js";
import { domainOf } from "./domain.js";
import { writeFinalField } from "./final.js";
import { writeManifest } from "./manifest.js";
import { recordedFields } from "./recorder.js";
import { reportOf } from "./report.js";
import type { Runner } from "./runner.js";
import { drifts, spaceTimePicture } from "./space-time.js";
import { type Ending, type Summary, summarise, VORTEX_COLUMNS } from "./summary.js";

export const REPORT_FILE = "report.html";

/** Writes each field's values and picture, one field at a time, and returns the pictures for the report. */
async function writeFields({ engine, folder, recorder }: Runner, { status }: Ending): Promise<Markup> {
  const { case: input, time, context } = engine;
  const domain = domainOf(context.grid);
  const scene = sceneOf(input, domain);
  // A run that was told to stop has no time to draw its frames again, and will do that when it ends.
  const hasPictures = status !== "stopped" && input.output?.formats?.includes("png");
  const frames = hasPictures ? storedPictures(folder, input, domain, scene) : undefined;
  const pictures: Markup[] = [];
  for (const name of recorder.finalFields) {
    const field = await recorder.read(name);
    writeFinalField(folder, name, field, domain);
    const hasHistory = domain.length === 1 && recordedFields(engine).includes(name);
    const history = hasHistory ? await spaceTimePicture(folder.path, name, drifts(input)) : undefined;
    // The last state of a run that failed may be far out of scale.
    const last = status === "failed" ? undefined : { time, read: () => field };
    const shared = frames?.redraw(name, last);
    const present = (last && shared) ?? toPng(figureOf(field, name, time, scene));
    folder.write(`${name}.png`, history ?? present);
    if (history) pictures.push(image(history, `${name} over x and t`));
    pictures.push(image(present, `${name} at t = ${shortNumber(time, 7)}`));
  }
  for (const name of frames?.names ?? []) if (!recorder.finalFields.includes(name)) frames?.redraw(name);
  return gallery(pictures, domain.length === 2 && context.grid.x.length > WIDE * context.grid.y.length);
}

/** Writes an incompressible flow's vortices and spectrum, and returns them as JSON can hold them. */
async function writeStructure({ engine, folder }: Runner): Promise<Pick<Summary, "vortices" | "spectrum">> {
  const { vortices, spectrum } = (await flowStructure(engine)) ?? {};
  if (!vortices) return {};
  const rows = vortices.map((vortex) => VORTEX_COLUMNS.map((name) => vortex[name]));
  folder.write("vortices.csv", csvTable(VORTEX_COLUMNS, rows));
  if (!spectrum) return { vortices };
  const [wavenumber, energy] = [[...spectrum.wavenumber], [...spectrum.energy]];
  const shells = wavenumber.map((value, k) => [value, energy[k]]);
  folder.write("spectrum.csv", csvTable(["wavenumber", "energy"], shells));
  return { vortices, spectrum: { wavenumber, energy } };
}

/** Writes the final fields, their pictures and the report, and last of all enters the result in run.json. */
export async function writeResults(runner: Runner, ending: Ending): Promise<Summary> {
  const { engine, folder, recorder, timings, notices } = runner;
  const [pictures, structure] = await runner.timed("writeSeconds", async () => {
    recorder.sync();
    return [await writeFields(runner, ending), await writeStructure(runner)] as const;
  });
  const result = { ...summarise(engine, ending, timings, notices), fields: recorder.finalFields, ...structure };
  folder.write(REPORT_FILE, await reportOf(folder.path, engine.case, result, pictures));
  writeManifest(folder, { case: engine.case, backend: result.backend, domain: domainOf(engine.context.grid), result });
  return result;
}
