import type { Backend } from "../src/backend/backend.js";
import { createBackend } from "../src/node/dawn.js";

/** Opens both backends for a section. */
export async function withBackends(task: (cpu: Backend, gpu: Backend) => Promise<void>): Promise<void> {
  const [cpu, gpu] = [await createBackend("cpu"), await createBackend("gpu")];
  try {
    await task(cpu, gpu);
  } finally {
    cpu.dispose();
    gpu.dispose();
  }
}
