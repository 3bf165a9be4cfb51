import { defineConfig } from "vitest/config";
import { viteForms } from "./scripts/forms.mjs";

export default defineConfig({
  plugins: [viteForms],
  test: {
    include: ["test/**/*.test.ts"],
    // Dawn is not safe in worker threads.
    pool: "forks",
    // Vitest would leave a core idle.
    maxWorkers: "100%",
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
});
