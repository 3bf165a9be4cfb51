import type { Backend } from "./backend.js";
import {
  type BackendChoice,
  type BackendOptions,
  createBackendOn,
  type Platform,
  POWER_PREFERENCES,
} from "./create.js";
import type { Spawn } from "./wasm/team.js";

const spawn: Spawn = (source, data, onError) => {
  const url = URL.createObjectURL(new Blob([source], { type: "text/javascript" }));
  const worker = new Worker(url, { name: "hierflow" });
  URL.revokeObjectURL(url);
  worker.onerror = (event) => {
    event.preventDefault();
    onError(event.message ?? "the page's policy may forbid workers from blob: URLs");
  };
  worker.postMessage(data);
};

const browser: Platform = {
  async *adapters(preference = "high-performance"): AsyncIterable<GPUAdapter> {
    for (const powerPreference of new Set([preference, ...POWER_PREFERENCES])) {
      const gpu = globalThis.navigator?.gpu;
      const adapter =
        (await gpu?.requestAdapter({ powerPreference })) ??
        (await gpu?.requestAdapter({ powerPreference, featureLevel: "compatibility" }));
      if (!adapter) return;
      yield adapter;
    }
  },
  advice: 'Use a browser with WebGPU, on a page served over https or from localhost, or take the "cpu" backend.',
  // What a tab can count on.
  memoryBytes: 2 ** 32,
  threads: () => globalThis.navigator?.hardwareConcurrency ?? 1,
  spawn: globalThis.crossOriginIsolated ? spawn : undefined,
};

/** Opens a backend. Dispose of it when done. */
export function createBackend(choice: BackendChoice = "auto", options?: BackendOptions): Promise<Backend> {
  return createBackendOn(browser, choice, options);
}
