// What a run writes when it ends, for whatever reason.

import { flowStructure } from "../../analysis/structure.js";
import { image, type Markup } from "../../view/plot/html.js";
import { shortNumber } from "../../view/plot/labels.js";
import { fieldPicture, profilePicture } from "../../view/plot/picture.js";
import { csvTable } from "../formats/csv.js";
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
async function writeFields({ engine, folder }: Runner): Promise<Markup[]> {
  const domain = domainOf(engine.context.grid);
  const extents = domain.map(({ extent }) => extent);
  const pictures: Markup[] = [];
  for (const name of engine.fields) {
    const field = await engine.read(name);
    writeFinalField(folder, name, field, domain);
    const hasHistory = domain.length === 1 && recordedFields(engine).includes(name);
    const history = hasHistory ? await spaceTimePicture(folder.path, name, drifts(engine.case)) : undefined;
    const title = `t = ${shortNumber(engine.time, 7)}`;
    const present = (domain.length === 2 ? fieldPicture : profilePicture)(field, { title, label: name, extents });
    folder.write(`${name}.png`, history ?? present);
    if (history) pictures.push(image(history, `${name} over x and t`));
    pictures.push(image(present, `${name} at ${title}`));
  }
  return pictures;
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
    return [await writeFields(runner), await writeStructure(runner)] as const;
  });
  const result = { ...summarise(engine, ending, timings, notices), ...structure };
  folder.write(REPORT_FILE, await reportOf(folder.path, engine.case, result, pictures));
  writeManifest(folder, { case: engine.case, backend: result.backend, domain: domainOf(engine.context.grid), result });
  return result;
}
