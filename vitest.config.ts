import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    // Dawn is not safe in worker threads.
    pool: "forks",
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
});
