import { DeviceError, InputError, messageOf } from "../errors.js";
import type { Adapter, Backend } from "./backend.js";
import { CpuBackend } from "./cpu.js";
import { GpuBackend } from "./gpu/backend.js";
import { openCpu } from "./wasm/open.js";
import type { Spawn } from "./wasm/team.js";

/**
 * `auto` takes a hardware GPU, else the CPU. `gpu` takes any WebGPU adapter. `cpu` is float64 in WebAssembly SIMD, on
 * threads, and `reference` the same in plain loops. `{ device }` shares the caller's.
 */
export type BackendChoice = "auto" | "gpu" | "cpu" | "reference" | { readonly device: GPUDevice };

export interface BackendOptions {
  /** The most threads that the `cpu` backend uses. The default is one for each core. Results do not depend on it. */
  readonly threads?: number;
}

export const MOST_THREADS = 256;

/** What differs between a browser and Node. */
export interface Platform {
  /** The adapters, best first. May throw a DeviceError that says what is missing. */
  adapters(): AsyncIterable<GPUAdapter>;
  /** What to do when there is none. */
  readonly advice: string;
  /** The memory that the CPU backend and software adapters may use. */
  readonly memoryBytes: number;
  /** The threads to use unless the caller says. */
  threads(): number;
  /** Left out where threads cannot share memory. */
  readonly spawn?: Spawn;
}

/**
 * WebGPU does not tell how much memory a GPU has. A grid is refused if it needs more than both this and the host's; a
 * smaller one that still does not fit is a DeviceError at set-up.
 */
const ASSUMED_GPU_BYTES = 2 ** 34;

const SOFTWARE = /llvmpipe|lavapipe|softpipe|swiftshader|basic render|\bwarp\b|software/i;

export function describeAdapter(info: GPUAdapterInfo | undefined): Adapter {
  const parts = [info?.vendor, info?.architecture, info?.device, info?.description].filter(Boolean);
  const name = [info?.device || info?.architecture, info?.description || info?.vendor].filter(Boolean).join(", ");
  return {
    name: name || "unnamed adapter",
    software: Boolean(info?.isFallbackAdapter) || SOFTWARE.test(parts.join(" ")),
  };
}

function onDevice(device: GPUDevice, adapter: Adapter, ownsDevice: boolean, platform: Platform): GpuBackend {
  const memoryBytes = Math.max(platform.memoryBytes, adapter.software ? 0 : ASSUMED_GPU_BYTES);
  return new GpuBackend(device, { adapter, ownsDevice, memoryBytes });
}

async function openDevice(adapter: GPUAdapter, platform: Platform): Promise<GpuBackend> {
  const { maxBufferSize, maxStorageBufferBindingSize } = adapter.limits;
  const device = await adapter
    .requestDevice({ requiredLimits: { maxBufferSize, maxStorageBufferBindingSize } })
    .catch((error) => {
      throw new DeviceError(`The WebGPU adapter gave no device (${messageOf(error)}). ${platform.advice}`);
    });
  return onDevice(device, describeAdapter(adapter.info), true, platform);
}

async function openBest(platform: Platform, allowSoftware: boolean): Promise<GpuBackend> {
  let software: GPUAdapter | undefined;
  for await (const adapter of platform.adapters()) {
    if (!describeAdapter(adapter.info).software) return openDevice(adapter, platform);
    software ??= adapter;
  }
  if (software && allowSoftware) return openDevice(software, platform);
  throw new DeviceError(`No WebGPU adapter was found. ${platform.advice}`);
}

/** Throws unless `threads`, which came from `source`, is a number of threads. */
export function checkThreads(threads: unknown, source: string): number {
  if (Number.isInteger(threads) && (threads as number) >= 1 && (threads as number) <= MOST_THREADS)
    return threads as number;
  const got = typeof threads === "string" ? JSON.stringify(threads) : String(threads);
  throw new InputError(`${source}: expected a whole number from 1 to ${MOST_THREADS}, got ${got}`);
}

export async function createBackendOn(
  platform: Platform,
  choice: BackendChoice,
  options?: BackendOptions,
): Promise<Backend> {
  // `choices.map(createBackend)` gives an index for the options.
  const { threads, ...unknown } = Object(options) as BackendOptions;
  const [stray] = Object.keys(unknown);
  if (stray) throw new InputError(`createBackend: there is no option "${stray}". The options are: threads`);
  if (threads !== undefined) checkThreads(threads, "threads");
  const { memoryBytes, spawn } = platform;
  const cpu = (): Backend =>
    openCpu({
      threads: threads ?? Math.min(platform.threads(), MOST_THREADS),
      spawn,
      memoryBytes,
      warn: (text) => console.warn(`hierflow: ${text}`),
    });
  if (choice === "cpu") return cpu();
  if (choice === "reference") return new CpuBackend(memoryBytes);
  if (choice === "gpu") return openBest(platform, true);
  if (choice === "auto") {
    // The CPU backend is float64, and faster than a software adapter on a few cores (docs/performance.md).
    return openBest(platform, false).catch((error) => {
      if (error instanceof DeviceError) return cpu();
      throw error;
    });
  }
  if (typeof choice?.device?.createBuffer !== "function") {
    throw new InputError(
      `backend: expected "auto", "gpu", "cpu", "reference" or { device }, got ${JSON.stringify(choice)}`,
    );
  }
  return onDevice(choice.device, describeAdapter(choice.device.adapterInfo), false, platform);
}
