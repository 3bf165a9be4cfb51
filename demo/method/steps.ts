import type { CycleRecord } from "../../src/simulation/driver.js";

/** The steps of a cycle in order: when each starts, and how many levels down it runs. */
export function stepsOf({ time, dt, depth, length, steps }: CycleRecord, method: string): [number, number][] {
  const start = time - length * dt;
  if (method === "v-cycle" && depth > 0) {
    return Array.from({ length }, (_, k) => [start + k * dt, depth - Math.abs((k % (2 * depth)) + 1 - depth)]);
  }
  // The coarse steps share the time that the fine ones at the end leave.
  const [fine, coarse] = [steps[0], depth > 0 ? steps[depth] : 0];
  const coarseTime = (length - fine) * dt;
  return [
    ...Array.from({ length: coarse }, (_, k): [number, number] => [start + (k * coarseTime) / coarse, depth]),
    ...Array.from({ length: fine }, (_, k): [number, number] => [start + coarseTime + k * dt, 0]),
  ];
}
