// npm run bench:browser [-- OPTION...]: the suite of `hierflow bench`, in headless Chrome on this machine's GPU.
import { Command } from "commander";
import { ISOLATED, openModule } from "../scripts/browser.mjs";
import { presentBench, withBenchOptions } from "../src/node/commands/bench.ts";

const SUITE = `
  import { createBackend } from "./src/backend/browser.ts";
  import { runSuite } from "./src/benchmark/suite.ts";
  export async function run(options) {
    const { backend, threads, adapter } = options;
    const open = (name) => createBackend(name, name === "gpu" ? { adapter } : { threads });
    const backends = await Promise.all((backend ? [backend] : ["cpu", "gpu"]).map(open));
    return runSuite(backends, { ...options, onProgress: globalThis.onProgress });
  }
`;

const command = withBenchOptions(new Command("bench:browser")).option("--software", "use SwiftShader, not the GPU");
const options = command.parse().opts();
const chrome = await openModule(SUITE, { software: Boolean(options.software), headers: ISOLATED });
try {
  await presentBench(options, async (onProgress) => {
    await chrome.page.exposeFunction("onProgress", onProgress);
    return chrome.page.evaluate((chosen) => globalThis.subject.run(chosen), options);
  });
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
} finally {
  await chrome.close();
}
