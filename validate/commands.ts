// What the sections that run the command line share.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import Papa from "papaparse";

export function installPackages(names: readonly string[]): void {
  const install = `import("./scripts/system.mjs").then((system) => system.installPackages(${JSON.stringify(names)}))`;
  execFileSync(process.execPath, ["--eval", install], { stdio: "inherit" });
}

/**
 * Does a task with a scratch folder and the path of the command line. That is built apart from dist/, which another
 * section may be building at the time.
 */
export async function withCommandLine(task: (cli: string, scratch: string) => Promise<void>): Promise<void> {
  const [built, scratch] = [mkdtempSync(resolve(".cache", "cli-")), mkdtempSync(join(tmpdir(), "hierflow-"))];
  const options = {
    entryPoints: ["src/node/cli.ts"],
    outdir: built,
    splitting: true,
    platform: "neutral",
    packages: "external",
  };
  try {
    const build = `import("./scripts/bundle.mjs").then(({ bundle }) => bundle(${JSON.stringify(options)}))`;
    execFileSync(process.execPath, ["--eval", build], { stdio: "inherit" });
    await task(join(built, "cli.js"), scratch);
  } finally {
    for (const folder of [built, scratch]) rmSync(folder, { recursive: true, force: true });
  }
}

/** The rows of a sweep's table. */
export function tableIn(folder: string): Record<string, string>[] {
  const text = readFileSync(join(folder, "sweep.csv"), "utf8");
  return Papa.parse<Record<string, string>>(text.trim(), { header: true }).data;
}
