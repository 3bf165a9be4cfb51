// The time of a step: against commit 599a799, on two threads, and on the largest grid.
import { describeBackend } from "../../src/backend/backend.js";
import type { GpuBackend } from "../../src/backend/gpu/backend.js";
import * as now from "../../src/node/index.js";
import { raceVCycles } from "../../validate/v-cycle-table.js";
import { against, apart, classical, inTurns, nanoseconds, type Part, ratioOf } from "./runs.js";

export const cpu: Part = {
  title: "A classical step on the CPU",
  async run(report, release) {
    const old = await release();
    const builds = [old, now, now];
    const tuned = await Promise.all([1, 2].map((threads) => now.createBackend("cpu", { threads })));
    const backends = [await old.createBackend("cpu"), ...tuned];
    const rows = [];
    for (const [name, cells, least, span] of [
      ["cavity-regularised", 512, 3, 0.03],
      ["shear-layer", 480, 3, 0.025],
      ["burgers-forced", 512, 2, 0.03],
    ] as const) {
      const entries = builds.map((build, k) => ({
        build,
        backend: backends[k],
        input: classical(build, name, cells),
        span,
      }));
      const [before, one, two] = await inTurns(entries, 11);
      const gains = [against(ratioOf(before, one), { least }), against(ratioOf(one, two), { least: 1.5 })];
      rows.push([`\`${name}\`, ${cells}²`, ...[before, one, two].map(nanoseconds), ...gains, apart(before, one)]);
    }
    report.text(
      "Default settings. 599a799 is the commit of the last release. The last column is the rms distance in velocity " +
        "between the two builds' results.",
    );
    report.table(
      ["Case", "599a799", "One thread", "Two", "One thread over 599a799", "Two threads over one", "Apart"],
      rows,
    );
    for (const backend of backends) backend.dispose();
  },
};

export const gpu: Part = {
  title: "A classical step on WebGPU",
  async run(report, release) {
    const old = await release();
    const backend = (await now.createBackend("gpu")) as GpuBackend;
    const backends = [await old.createBackend({ device: backend.device }), backend];
    const rows = [];
    for (const [name, cells] of [
      ["cavity-regularised", 256],
      ["shear-layer", 240],
    ] as const) {
      const entries = [old, now].map((build, k) => ({
        build,
        backend: backends[k],
        input: classical(build, name, cells),
        span: 0.03,
      }));
      const [before, after] = await inTurns(entries, 3);
      const gain = against(ratioOf(before, after), { least: 2 });
      rows.push([`\`${name}\`, ${cells}²`, ...[before, after].map(nanoseconds), gain, apart(before, after)]);
    }
    report.text(`Default settings, on ${describeBackend(backend)}.`);
    report.table(["Case", "599a799", "This build", "Speed-up", "Apart"], rows);
    for (const each of backends) each.dispose();
  },
};

/** Steps in a turn, and turns. */
const SCALING = { cpu: [4, 3], gpu: [1, 1] };

export const scaling = (kind: "cpu" | "gpu"): Part => ({
  title: `From 512² to 4096², on the \`${kind}\` backend`,
  async run(report) {
    const backend = await now.createBackend(kind);
    const [steps, turns] = SCALING[kind];
    const rows = [];
    for (const [name, reynolds] of [
      ["cavity-regularised", 5000],
      ["burgers-forced", 500],
    ] as const) {
      const entries = [512, 4096].map((cells) => {
        const input = classical(now, name, cells, { reynolds: (reynolds * cells) / 512, time: { dt: 0.5 / cells } });
        return { build: now, backend, input, span: (0.5 * steps) / cells };
      });
      const [small, large] = await inTurns(entries, turns);
      rows.push([`\`${name}\``, nanoseconds(small), nanoseconds(large), against(ratioOf(large, small), { most: 1.5 })]);
    }
    report.text(
      `${describeBackend(backend)}. dt = h/2, and the Reynolds number grows with the grid, so that diffusion is treated ` +
        `alike: explicitly in the cavity, and implicitly for Burgers. Steps to a cycle: ${steps}.`,
    );
    report.table(["Case", "512²", "4096²", "Ratio"], rows);
    backend.dispose();
  },
});

export const elements: Part = {
  title: "The V-cycle on finite elements",
  async run(report) {
    const backend = await now.createBackend("cpu", { threads: 1 });
    const { time } = await raceVCycles({ space: { elements: true } }, backend);
    report.text("The runs of [its validation](validation/elements-burgers.md).");
    report.table(["Processor time saved over the classical scheme, %"], [[against(time, { least: 30 })]]);
    backend.dispose();
  },
};
