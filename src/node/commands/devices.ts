import type { Command } from "commander";
import { type Adapter, describeBackend } from "../../backend/backend.js";
import { describeAdapter } from "../../backend/create.js";
import { formatBytes } from "../../backend/store.js";
import { DeviceError } from "../../errors.js";
import { nodePlatform, probe } from "../dawn.js";
import { print, printColumns, printJson } from "../terminal.js";
import { jsonOption } from "./shared.js";

interface Devices {
  readonly adapters: (Adapter & { readonly fieldBytes: number })[];
  /** What `--backend auto` takes. */
  readonly auto: "gpu" | "cpu";
  /** What to install, if there is no adapter. */
  readonly advice?: string;
}

async function findDevices(): Promise<Devices> {
  const adapters: Devices["adapters"] = [];
  let advice = `No WebGPU adapter was found. ${nodePlatform.advice}`;
  const { hasHardware, failure } = await probe();
  try {
    if (failure && !hasHardware) throw new DeviceError(failure);
    for await (const { info, limits } of nodePlatform.adapters()) {
      const fieldBytes = Math.min(limits.maxBufferSize, limits.maxStorageBufferBindingSize);
      const adapter = describeAdapter(info);
      if (!adapters.some(({ name }) => name === adapter.name)) adapters.push({ ...adapter, fieldBytes });
      // Looking further is what crashed.
      if (failure && !adapter.software) break;
    }
  } catch (error) {
    if (!(error instanceof DeviceError)) throw error;
    advice = error.message;
  }
  const auto = adapters.some(({ software }) => !software) ? "gpu" : "cpu";
  return { adapters, auto, advice: adapters.length === 0 ? advice : undefined };
}

export function register(program: Command): void {
  program
    .command("devices")
    .description("list the adapters found, and what to install if there are none")
    .addOption(jsonOption())
    .action(async ({ json }: { json?: boolean }) => {
      const devices = await findDevices();
      if (json) return printJson(devices);
      printColumns([
        ["cpu", `CPU, float64; threads: ${nodePlatform.threads()}; ${formatBytes(nodePlatform.memoryBytes)} of memory`],
        ...devices.adapters.map((adapter) => [
          "gpu",
          `${describeBackend({ kind: "gpu", adapter })}; ${formatBytes(adapter.fieldBytes)} a field at most`,
        ]),
      ]);
      if (devices.advice) print(devices.advice);
      print(`--backend auto takes ${devices.auto}.`);
    });
}
