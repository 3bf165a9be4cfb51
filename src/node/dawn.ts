import { availableParallelism, totalmem } from "node:os";
import { Worker } from "node:worker_threads";
import type { Backend } from "../backend/backend.js";
import {
  type BackendChoice,
  type BackendOptions,
  checkThreads,
  createBackendOn,
  type Platform,
} from "../backend/create.js";
import { DeviceError, messageOf } from "../errors.js";
import { type Probe, probeAdapters, type Route, whyUnloaded } from "./probe.js";

/** Dawn crashes the process if one of these is collected, so they are held for its whole life. */
const instances = new Map<string, GPU>();

/** The platform's own API (Vulkan, Metal or Direct3D), then OpenGL ES, which reaches Mesa's llvmpipe. */
const ROUTES: readonly Route[] = [
  { flags: [], options: { powerPreference: "high-performance" } },
  { flags: ["backend=opengles"], options: { featureLevel: "compatibility" } },
];

async function instanceFor(flags: string[]): Promise<GPU> {
  const dawn = await import("webgpu").catch((error) => {
    throw new DeviceError(`${whyUnloaded(messageOf(error))} Or use the CPU backend.`);
  });
  const instance = instances.get(flags.join()) ?? dawn.create(flags);
  instances.set(flags.join(), instance);
  return instance;
}

async function* adapterOn({ flags, options }: Route): AsyncIterable<GPUAdapter> {
  const adapter = await (await instanceFor(flags)).requestAdapter(options).catch(() => null);
  if (adapter) yield adapter;
}

/** A route to each adapter of the platform's own API. Dawn lists them when asked for a name that none has. */
async function namedRoutes(): Promise<Route[]> {
  const instance = await instanceFor(["adapter=?"]);
  const ask = async (): Promise<unknown> => instance.requestAdapter();
  const listed = (await ask().then(() => "", messageOf)).matchAll(/backend: '(vulkan|metal|d3d12)', name: '(.*)'/g);
  return Array.from(listed, ([, backend, name]) => ({ flags: [`backend=${backend}`, `adapter=${name}`], options: {} }));
}

let probed: Promise<Probe> | undefined;

/** What another process found when it looked for adapters. */
export function probe(): Promise<Probe> {
  probed ??= probeAdapters(ROUTES);
  return probed;
}

export const nodePlatform: Platform = {
  async *adapters(powerPreference = "high-performance"): AsyncIterable<GPUAdapter> {
    process.env.EGL_PLATFORM ??= "surfaceless";
    for await (const best of adapterOn({ ...ROUTES[0], options: { powerPreference } })) {
      yield best;
      for (const route of await namedRoutes()) yield* adapterOn(route);
    }
    yield* adapterOn(ROUTES[1]);
  },
  mayHaveGpu: async () => (await probe()).hasHardware,
  advice:
    "Install your GPU's driver, or use the CPU backend. " +
    "For a software adapter on Debian or Ubuntu: apt-get install libegl1 libegl-mesa0 libgles2 libgl1-mesa-dri",
  memoryBytes: Math.min(totalmem(), process.constrainedMemory() || Number.POSITIVE_INFINITY),
  threads() {
    const text = process.env.HIERFLOW_THREADS;
    return text ? checkThreads(/^\d+$/.test(text) ? Number(text) : text, "HIERFLOW_THREADS") : availableParallelism();
  },
  spawn(source, workerData, onError) {
    // The program's own flags, such as its loaders, are not for this thread.
    new Worker(source, { eval: true, workerData, execArgv: [], env: {} }).on("error", onError).unref();
  },
};

/** Opens a backend. Dispose of it when done. */
export function createBackend(choice: BackendChoice = "auto", options?: BackendOptions): Promise<Backend> {
  return createBackendOn(nodePlatform, choice, options);
}
