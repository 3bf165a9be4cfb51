import { afterAll, beforeAll } from "vitest";
import { createBackend } from "../../src/node/dawn.js";

export const KINDS = ["cpu", "gpu"];

/** Both backends, open for the whole test file. A missing adapter fails it. */
export function useBackends() {
  const backends = {};
  beforeAll(async () => {
    for (const kind of KINDS) backends[kind] = await createBackend(kind);
  });
  afterAll(() => {
    for (const backend of Object.values(backends)) backend.dispose();
  });
  return backends;
}
