// What the demo computes off the page's thread, besides the simulation on show.
import { bifurcate, diagramCurves } from "../src/analysis/bifurcation/index.js";
import { createBackend } from "../src/backend/browser.js";
import { runSuite, type SuiteOptions } from "../src/benchmark/suite.js";
import type { Case } from "../src/case/schema/index.js";
import type { Caller } from "../src/view/remote/channel.js";
import { race } from "./race/run.js";

export const jobs = {
  race,

  /** Reports the branches so far. */
  async diagram({ report }: Caller<number>, input: Case) {
    const diagram = await bifurcate(input, { onBranch: ({ id }) => report(id + 1) });
    return { diagram, curves: diagramCurves(diagram) };
  },

  async benchmark({ report }: Caller<string>, options: SuiteOptions, withGpu: boolean) {
    const backends = await Promise.all(
      (withGpu ? (["cpu", "gpu"] as const) : (["cpu"] as const)).map((kind) => createBackend(kind)),
    );
    return runSuite(backends, {
      ...options,
      onProgress: (share, text) => report(`${Math.round(100 * share)}% · ${text}`),
    });
  },
};

export type Jobs = typeof jobs;
