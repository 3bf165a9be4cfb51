import forms from "../../../shaders/kernels/pointwise.as.ts?forms";
import { messageOf } from "../../errors.js";
import { CpuBackend } from "../cpu.js";
import { WasmBackend, type WasmOptions } from "./backend.js";

/** The tuned CPU backend or, where WebAssembly with SIMD is forbidden or missing, the plain loops. */
export function openCpu(options: WasmOptions): CpuBackend {
  try {
    const backend = new WasmBackend(options);
    // A page's policy shows only when a module is compiled.
    backend.team.prepare(forms.fill, 0);
    return backend;
  } catch (error) {
    options.warn(`WebAssembly SIMD cannot be used here (${messageOf(error)}), so the CPU backend runs plain loops.`);
    return new CpuBackend(options.memoryBytes);
  }
}
