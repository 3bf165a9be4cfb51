import { defineConfig } from "vitest/config";
import { viteForms } from "./scripts/forms.mjs";

export default defineConfig({
  plugins: [viteForms],
  test: {
    include: ["test/**/*.test.ts"],
    // Dawn is not safe in worker threads.
    pool: "forks",
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
});
