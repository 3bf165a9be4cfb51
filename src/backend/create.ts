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
  /** For `gpu` and `auto`: "high-performance" (the default), "low-power", or a part of an adapter's name. */
  readonly adapter?: string;
}

const MOST_THREADS = 256;

export const POWER_PREFERENCES = ["high-performance", "low-power"] as const;

/** What differs between a browser and Node. */
export interface Platform {
  /** The adapters, best first, some perhaps more than once. May throw a DeviceError that says what is missing. */
  adapters(preference?: GPUPowerPreference): AsyncIterable<GPUAdapter>;
  /** False if `auto` need not look. */
  mayHaveGpu?(): Promise<boolean>;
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
  const { maxBufferSize, maxStorageBufferBindingSize, maxComputeWorkgroupStorageSize } = adapter.limits;
  const requiredLimits = { maxBufferSize, maxStorageBufferBindingSize, maxComputeWorkgroupStorageSize };
  const device = await adapter.requestDevice({ requiredLimits }).catch((error) => {
    throw new DeviceError(`The WebGPU adapter gave no device (${messageOf(error)}). ${platform.advice}`);
  });
  return onDevice(device, describeAdapter(adapter.info), true, platform);
}

async function openBest(
  platform: Platform,
  allowSoftware: boolean,
  preference?: GPUPowerPreference,
): Promise<GpuBackend> {
  let software: GPUAdapter | undefined;
  for await (const adapter of platform.adapters(preference)) {
    if (!describeAdapter(adapter.info).software) return openDevice(adapter, platform);
    software ??= adapter;
  }
  if (software && allowSoftware) return openDevice(software, platform);
  throw new DeviceError(`No WebGPU adapter was found. ${platform.advice}`);
}

/** Dawn writes "GeForce RTX 4090" as "geforce-rtx-4090". */
const lettersOf = (name: string): string => name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");

async function openNamed(platform: Platform, wanted: string): Promise<GpuBackend> {
  const names = new Set<string>();
  for await (const adapter of platform.adapters()) {
    const { name } = describeAdapter(adapter.info);
    if (lettersOf(`${adapter.info?.vendor} ${name}`).includes(lettersOf(wanted))) return openDevice(adapter, platform);
    names.add(JSON.stringify(name));
  }
  const others = names.size > 0 ? `There are: ${[...names].join(", ")}.` : `There is none at all. ${platform.advice}`;
  throw new DeviceError(`No WebGPU adapter has ${JSON.stringify(wanted)} in its name. ${others}`);
}

/** Throws unless `threads`, which came from `source`, is a number of threads. */
export function checkThreads(threads: unknown, source: string): number {
  if (Number.isInteger(threads) && (threads as number) >= 1 && (threads as number) <= MOST_THREADS)
    return threads as number;
  const got = typeof threads === "string" ? JSON.stringify(threads) : String(threads);
  throw new InputError(`${source}: expected a whole number from 1 to ${MOST_THREADS}, got ${got}`);
}

function checkOptions(choice: BackendChoice, options: BackendOptions | undefined): BackendOptions {
  // `choices.map(createBackend)` gives an index for the options.
  const { threads, adapter, ...unknown } = Object(options) as BackendOptions;
  const [stray] = Object.keys(unknown);
  if (stray) throw new InputError(`createBackend: there is no option "${stray}". The options are threads and adapter`);
  if (threads !== undefined) checkThreads(threads, "threads");
  if (adapter === undefined) return { threads };
  if (typeof adapter !== "string" || lettersOf(adapter) === "") {
    throw new InputError(`adapter: expected "high-performance", "low-power" or a name, got ${JSON.stringify(adapter)}`);
  }
  if (choice !== "gpu" && choice !== "auto") throw new InputError('adapter: it needs the backend "gpu" or "auto"');
  return { threads, adapter };
}

export async function createBackendOn(
  platform: Platform,
  choice: BackendChoice,
  options?: BackendOptions,
): Promise<Backend> {
  const { threads, adapter } = checkOptions(choice, options);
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
  const preference = POWER_PREFERENCES.find((name) => name === adapter);
  if (adapter && !preference) return openNamed(platform, adapter);
  if (choice === "gpu") return openBest(platform, true, preference);
  if (choice === "auto") {
    if ((await platform.mayHaveGpu?.()) === false) return cpu();
    // The CPU backend is float64, and faster than a software adapter on a few cores (docs/performance.md).
    return openBest(platform, false, preference).catch((error) => {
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
