// Runs Node programs and npm with no shell. It imports no package, so it works before any is installed.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

const root = dirname(dirname(fileURLToPath(import.meta.url)));
const manifestOf = (folder) => JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));

function run(command, args, options) {
  const { status, error } = spawnSync(command, args, { cwd: root, stdio: "inherit", ...options });
  if (error) console.error(`${command} could not be run: ${error.message}`);
  if (status !== 0) process.exit(status ?? 1);
}

/** Runs Node in the project's root. If it fails, this process ends with its status. */
export function runNode(args) {
  run(process.execPath, args);
}

/** Runs a command that an installed package provides. */
export function runTool(name, command, args) {
  const folder = join(root, "node_modules", name);
  runNode([join(folder, manifestOf(folder).bin[command]), ...args]);
}

/** Installs the locked packages, if any is missing. */
export function installModules() {
  const { dependencies, devDependencies } = manifestOf(root);
  const names = Object.keys({ ...dependencies, ...devDependencies });
  if (names.every((name) => existsSync(join(root, "node_modules", name)))) return;
  // No package here needs its install script, and the project's own would only build twice.
  const args = ["ci", "--include=dev", "--ignore-scripts", "--no-audit", "--no-fund"];
  const npm = process.env.npm_execpath;
  if (npm?.endsWith("npm-cli.js")) runNode([npm, ...args]);
  else run("npm", args, { shell: process.platform === "win32" });
}
