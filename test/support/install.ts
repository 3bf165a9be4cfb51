// Installing the package as users do. validate/ uses this too, so it has types.
import { execFile } from "node:child_process";
import { cpSync, existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";

/** A program's standard output. If it fails, the error gives its status and all that it printed. */
export async function call(cwd: string, command: string, ...args: string[]): Promise<string> {
  const { stdout } = await promisify(execFile)(command, args, { cwd }).catch((error) => {
    throw new Error(`status ${error.code}: ${error.stdout}${error.stderr}`);
  });
  return stdout;
}

export function npm(cwd: string, ...args: string[]): Promise<string> {
  const script = process.env.npm_execpath;
  return script ? call(cwd, process.execPath, script, ...args) : call(cwd, "npm", ...args);
}

/** Copies the files that a clone would have, as they are in the working tree. */
export async function copyTree(root: string, copy: string): Promise<void> {
  const files = (await call(root, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard")).split("\0");
  for (const file of files.filter((name) => name && existsSync(join(root, name)))) {
    cpSync(join(root, file), join(copy, file));
  }
}

/** Makes an empty project, and installs a tarball or a URL in it. */
export async function install(folder: string, source: string): Promise<void> {
  mkdirSync(folder);
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  await npm(folder, "install", "--prefer-offline", "--no-audit", "--no-fund", source);
}

/** Runs a short case with the `hierflow` that a project has installed. */
export async function runIn(folder: string, backend: string): Promise<{ time: number; backend: string }> {
  const settings = ["--set", "grid.cells=16", "--set", "time.end=0.05", "--backend", backend, "--json"];
  return JSON.parse(await npm(folder, "exec", "--no", "--", "hierflow", "run", "burgers-forced", ...settings));
}
