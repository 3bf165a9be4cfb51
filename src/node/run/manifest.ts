// run.json, which says what a run folder holds.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { isTable } from "../../case/check.js";
import type { ResolvedCase } from "../../case/resolved.js";
import { InputError } from "../../errors.js";
import type { OutputFolder } from "../folder/folder.js";
import { parseCase } from "../input/syntax.js";
import { readText } from "../input/text.js";
import { RELEASE } from "../release.js";
import type { Domain } from "./domain.js";
import type { Summary } from "./summary.js";

export const MANIFEST = "run.json";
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
