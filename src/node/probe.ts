// Looks for adapters in another process. A driver may crash or hang while Dawn opens it, and Dawn prints warnings that
// cannot be turned off. So a program that ends up on the CPU never loads Dawn itself.
import { execFile } from "node:child_process";
import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";
import { describeAdapter } from "../backend/create.js";
import { messageOf } from "../errors.js";

export interface Route {
  readonly flags: string[];
  readonly options: GPURequestAdapterOptions;
}

export interface Probe {
  readonly hasHardware: boolean;
  /** Why WebGPU cannot be used at all, if so. */
  readonly failure?: string;
}

const TIMEOUT_MS = 30_000;
const MARK = "hierflow probe: ";

const SCRIPT = `
  const [url, routes] = JSON.parse(process.argv[1]);
  const tell = (news) => new Promise((done) => process.stdout.write("\\n${MARK}" + JSON.stringify(news) + "\\n", done));
  const dawn = await import(url).catch((error) => tell({ unloaded: error.message }).then(() => process.exit()));
  globalThis.instances = [];
  for (const { flags, options } of routes) {
    instances.unshift(dawn.create(flags));
    const info = (await instances[0].requestAdapter(options).catch(() => null))?.info;
    const { vendor, architecture, device, description, isFallbackAdapter } = info ?? {};
    if (info) await tell({ info: { vendor, architecture, device, description, isFallbackAdapter } });
  }
  await tell({ finished: true });
  process.exit();`;

export function whyUnloaded(cause: string): string {
  return (
    `WebGPU in Node needs the optional package "webgpu", which did not load (${cause.split("\n")[0]}). ` +
    "Install it with `npm install webgpu`; it needs macOS 15, glibc 2.34, or Windows with the Visual C++ runtime."
  );
}

export async function probeAdapters(routes: readonly Route[]): Promise<Probe> {
  try {
    const url = pathToFileURL(createRequire(import.meta.url).resolve("webgpu")).href;
    const args = ["--input-type=module", "--eval", SCRIPT, JSON.stringify([url, routes])];
    const env = { EGL_PLATFORM: "surfaceless", ...process.env, ELECTRON_RUN_AS_NODE: "1" };
    return await new Promise((resolve) => {
      execFile(process.execPath, args, { env, timeout: TIMEOUT_MS, killSignal: "SIGKILL" }, (error, stdout) => {
        const ending = error?.signal ?? (error ? `status ${error.code}` : "no answer");
        resolve(verdict(stdout, error?.killed ? `did not answer in ${TIMEOUT_MS / 1000} s` : `crashed (${ending})`));
      });
    });
  } catch (error) {
    return { hasHardware: false, failure: whyUnloaded(messageOf(error)) };
  }
}

/** A GPU found before a crash counts, since the search for the best adapter stops there. */
function verdict(output: string, ending: string): Probe {
  const news: { info?: GPUAdapterInfo; unloaded?: string; finished?: boolean }[] = output
    .split("\n")
    .filter((line) => line.startsWith(MARK))
    .map((line) => JSON.parse(line.slice(MARK.length)));
  const hasHardware = news.some(({ info }) => info && !describeAdapter(info).software);
  const { unloaded, finished } = news.at(-1) ?? {};
  if (finished) return { hasHardware };
  const failure = unloaded
    ? whyUnloaded(unloaded)
    : `Dawn ${ending} while looking for adapters. Update the GPU's driver.`;
  return { hasHardware, failure };
}
