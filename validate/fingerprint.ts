import { createHash } from "node:crypto";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join, sep } from "node:path";

/** What a section's figures depend on, besides the section itself. */
const CODE = ["src", "shaders", "cases"];

/** A short name for the present contents of the code and of one more file. It does not depend on the line endings. */
export function fingerprintOf(file: string, folders = CODE): string {
  const inside = (folder: string): string[] =>
    readdirSync(folder, { recursive: true, encoding: "utf8" }).map((name) => join(folder, name).replaceAll(sep, "/"));
  const hash = createHash("sha256");
  for (const path of [file, ...folders.flatMap(inside).sort()]) {
    if (statSync(path).isFile()) hash.update(readFileSync(path, "utf8").replaceAll("\r", ""));
  }
  return hash.digest("hex").slice(0, 12);
}
