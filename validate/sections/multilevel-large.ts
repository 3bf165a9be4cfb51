import { createBackend } from "../../src/index.js";
import { races } from "../races.js";
import type { Section } from "../report.js";

export default {
  title: "Multilevel against classical at 2048²",
  timed: true,
  async run(report) {
    report.text(
      "Each classical run takes 2048 steps. The saving grows with the length of a run, since a flow's first moments need short cycles.",
    );
    await report.fullOnly("On the CPU", async () => {
      const backend = await createBackend("cpu");
      await races(report, backend, [
        { name: "burgers-forced", cells: 2048, end: 0.5, step: 0.5, target: 15 },
        { name: "cavity-regularised", cells: 2048, end: 1, step: 1, target: 15 },
      ]);
      backend.dispose();
    });
  },
} satisfies Section;
