import type { Backend } from "../backend/backend.js";

/** Seconds for one run of something, over several samples. */
export interface Timing {
  readonly median: number;
  /** Half the range of the samples, as a share of the median. */
  readonly spread: number;
  readonly samples: number;
}

export function summarise(seconds: readonly number[]): Timing {
  const sorted = [...seconds].sort((a, b) => a - b);
  const last = sorted.length - 1;
  const median = (sorted[Math.floor(last / 2)] + sorted[Math.ceil(last / 2)]) / 2;
  return { median, spread: (sorted[last] - sorted[0]) / (2 * median), samples: sorted.length };
}

/** The wall time of `work`, from an idle device until the device has finished. */
export async function secondsOf(backend: Backend, work: () => unknown): Promise<number> {
  await backend.finish();
  const start = performance.now();
  await work();
  await backend.finish();
  return (performance.now() - start) / 1000;
}

/** The wall time of `count` runs, one after the other. */
export function secondsOfRuns(backend: Backend, run: () => void, count: number): Promise<number> {
  return secondsOf(backend, async () => {
    for (let k = 0; k < count; k++) {
      run();
      await backend.pace();
    }
  });
}

/**
 * Times `run` after a warm-up. A sample is a batch of runs that lasts at least `batchSeconds`, so that neither the
 * clock's resolution nor the wait for the device counts.
 */
export async function timeRuns(
  backend: Backend,
  run: () => void,
  { samples = 5, batchSeconds = 0.05 }: { samples?: number; batchSeconds?: number } = {},
): Promise<Timing> {
  const batch = (count: number): Promise<number> => secondsOfRuns(backend, run, count);
  await batch(1);
  let count = 1;
  while ((await batch(count)) < batchSeconds) count *= 2;
  const seconds: number[] = [];
  while (seconds.length < samples) seconds.push((await batch(count)) / count);
  return summarise(seconds);
}
