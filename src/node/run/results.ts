// What a run writes when it ends, for whatever reason.
import { image, type Markup } from "../../plot/html.js";
import { shortNumber } from "../../plot/labels.js";
import { fieldPicture, profilePicture } from "../../plot/picture.js";
import { domainOf } from "./domain.js";
import { writeFinalField, writeManifest } from "./manifest.js";
import { recordedFields } from "./recorder.js";
import { reportOf } from "./report.js";
import type { Runner } from "./runner.js";
import { spaceTimePicture } from "./space-time.js";
import { type Ending, type Summary, summarise } from "./summary.js";

export const REPORT_FILE = "report.html";

/** Writes each field's values and picture, one field at a time, and returns the pictures for the report. */
async function writeFields({ engine, folder }: Runner): Promise<Markup[]> {
  const domain = domainOf(engine.context.grid);
  const pictures: Markup[] = [];
  for (const name of engine.fields) {
    const field = await engine.read(name);
    writeFinalField(folder, name, field, domain);
    const hasHistory = domain.length === 1 && recordedFields(engine).includes(name);
    const history = hasHistory ? await spaceTimePicture(folder.path, name) : undefined;
    const title = `t = ${shortNumber(engine.time, 7)}`;
    const present = (domain.length === 2 ? fieldPicture : profilePicture)(field, { title, label: name });
    folder.write(`${name}.png`, history ?? present);
    if (history) pictures.push(image(history, `${name} over x and t`));
    pictures.push(image(present, `${name} at ${title}`));
  }
  return pictures;
}

/** Writes the final fields, their pictures and the report, and last of all enters the result in run.json. */
export async function writeResults(runner: Runner, ending: Ending): Promise<Summary> {
  const { engine, folder, recorder, timings, notices } = runner;
  const pictures = await runner.timed("writeSeconds", () => {
    recorder.sync();
    return writeFields(runner);
  });
  const result = summarise(engine, ending, timings, notices);
  folder.write(REPORT_FILE, await reportOf(folder.path, engine.case, result, pictures));
  writeManifest(folder, { case: engine.case, backend: result.backend, domain: domainOf(engine.context.grid), result });
  return result;
}
