import { DeviceError, InputError, messageOf } from "../errors.js";
import type { Adapter, Backend } from "./backend.js";
import { CpuBackend } from "./cpu.js";
import { GpuBackend } from "./gpu/backend.js";

/** `auto` takes a hardware GPU, else the CPU. `gpu` takes any WebGPU adapter. `{ device }` shares the caller's. */
export type BackendChoice = "auto" | "gpu" | "cpu" | { readonly device: GPUDevice };

/** What differs between a browser and Node. */
export interface Platform {
  /** The adapters, best first. May throw a DeviceError that says what is missing. */
  adapters(): AsyncIterable<GPUAdapter>;
  /** What to do when there is none. */
  readonly advice: string;
  /** The memory that the CPU backend and software adapters may use. */
  readonly memoryBytes: number;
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

export async function createBackendOn(platform: Platform, choice: BackendChoice): Promise<Backend> {
  if (choice === "cpu") return new CpuBackend(platform.memoryBytes);
  if (choice === "gpu") return openBest(platform, true);
  if (choice === "auto") {
    // The CPU backend is float64, and faster than a software adapter on a few cores (docs/performance.md).
    return openBest(platform, false).catch((error) => {
      if (error instanceof DeviceError) return new CpuBackend(platform.memoryBytes);
      throw error;
    });
  }
  if (typeof choice?.device?.createBuffer !== "function") {
    throw new InputError(`backend: expected "auto", "gpu", "cpu" or { device }, got ${JSON.stringify(choice)}`);
  }
  return onDevice(choice.device, describeAdapter(choice.device.adapterInfo), false, platform);
}
