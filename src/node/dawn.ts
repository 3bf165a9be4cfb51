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

/** Dawn crashes the process if one of these is collected, so they are held for its whole life. */
const instances = new Map<string, GPU>();

/** The platform's own API (Vulkan, Metal or Direct3D), then OpenGL ES, which reaches Mesa's llvmpipe. */
const ROUTES: readonly { flags: string[]; options: GPURequestAdapterOptions }[] = [
  { flags: [], options: { powerPreference: "high-performance" } },
  { flags: ["backend=opengles"], options: { featureLevel: "compatibility" } },
];

async function instanceFor(flags: string[]): Promise<GPU> {
  const dawn = await import("webgpu").catch((error) => {
    const cause = messageOf(error).split("\n")[0];
    throw new DeviceError(
      `WebGPU in Node needs the optional package "webgpu", which did not load (${cause}). ` +
        "Install it with `npm install webgpu`, or use the CPU backend.",
    );
  });
  const instance = instances.get(flags.join()) ?? dawn.create(flags);
  instances.set(flags.join(), instance);
  return instance;
}

export const nodePlatform: Platform = {
  async *adapters(): AsyncIterable<GPUAdapter> {
    process.env.EGL_PLATFORM ??= "surfaceless";
    for (const { flags, options } of ROUTES) {
      const instance = await instanceFor(flags);
      const adapter = await instance.requestAdapter(options).catch(() => null);
      if (adapter) yield adapter;
    }
  },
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
