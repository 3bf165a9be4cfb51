// Finds, and where it may installs, the system packages that the tests need.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

/** What Dawn needs in order to reach Mesa's software adapter. */
const MESA = ["libegl1", "libegl-mesa0", "libgles2", "libgl1-mesa-dri"];

const BROWSER_NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome.exe"];
const BROWSER_PATHS = [
  "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
  join(process.env.PROGRAMFILES ?? "", "Google", "Chrome", "Application", "chrome.exe"),
];

/** The path of Chrome or Chromium: CHROME_PATH if set, else the first one found. */
export function findBrowser() {
  if (process.env.CHROME_PATH) return process.env.CHROME_PATH;
  const folders = (process.env.PATH ?? "").split(delimiter);
  const onPath = BROWSER_NAMES.flatMap((name) => folders.map((folder) => join(folder, name)));
  return [...onPath, ...BROWSER_PATHS].find(existsSync);
}

const succeeds = (command, args, options) => spawnSync(command, args, options).status === 0;

/** The Debian packages that the tests lack. Call it after a build: it asks the command line for an adapter. */
export function missingForTests() {
  const cli = fileURLToPath(new URL("../dist/cli.js", import.meta.url));
  const { stdout } = spawnSync(process.execPath, [cli, "devices", "--json"], { encoding: "utf8" });
  const hasAdapter = stdout !== "" && JSON.parse(stdout).adapters.length > 0;
  return [...(findBrowser() ? [] : ["chromium"]), ...(hasAdapter ? [] : MESA)];
}

/** Installs Debian packages as root or through passwordless sudo; otherwise names them and exits. */
export function installPackages(packages) {
  if (packages.length === 0) return;
  const isRoot = process.getuid?.() === 0;
  const options = { stdio: "inherit", env: { ...process.env, DEBIAN_FRONTEND: "noninteractive" } };
  const apt = (...args) =>
    isRoot ? succeeds("apt-get", args, options) : succeeds("sudo", ["-n", "apt-get", ...args], options);
  const allowed = succeeds("apt-get", ["--version"]) && (isRoot || succeeds("sudo", ["-n", "true"]));
  if (allowed && apt("update") && apt("install", "-y", "--no-install-recommends", ...packages)) return;
  console.error(`These system packages are needed, and could not be installed (Debian's names): ${packages.join(" ")}`);
  process.exit(1);
}
