import type { Backend } from "./backend.js";
import { type BackendChoice, createBackendOn, type Platform } from "./create.js";

const browser: Platform = {
  async *adapters(): AsyncIterable<GPUAdapter> {
    const gpu = globalThis.navigator?.gpu;
    const powerPreference = "high-performance";
    const adapter =
      (await gpu?.requestAdapter({ powerPreference })) ??
      (await gpu?.requestAdapter({ powerPreference, featureLevel: "compatibility" }));
    if (adapter) yield adapter;
  },
  advice: 'Use a browser with WebGPU, on a page served over https or from localhost, or take the "cpu" backend.',
  // What a tab can count on.
  memoryBytes: 2 ** 32,
};

/** Opens a backend. Dispose of it when done. */
export function createBackend(choice: BackendChoice = "auto"): Promise<Backend> {
  return createBackendOn(browser, choice);
}
