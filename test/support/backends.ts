import { afterAll, beforeAll } from "vitest";
import { createBackend } from "../../src/node/dawn.js";

export const KINDS = ["cpu", "gpu"];

/**
 * Both backends, open for the whole test file. A missing adapter fails it.
 * They count a dispatch as free, so that the tests' small grids take multilevel cycles that would not pay there.
 */
export function useBackends() {
  const backends = {};
  beforeAll(async () => {
    for (const kind of KINDS) backends[kind] = Object.assign(await createBackend(kind), { dispatchCells: 0 });
  });
  afterAll(() => {
    for (const backend of Object.values(backends)) backend.dispose();
  });
  return backends;
}
