import { backend } from "../element-runs.js";
import type { Section } from "../report.js";
import { raceVCycles, tabulateVCycles } from "../v-cycle-table.js";

export default {
  title: "The V-cycles on finite elements, against Calgaro 1996, part I",
  async run(report) {
    const result = await raceVCycles({ space: { elements: true } }, backend);
    report.text(
      "`burgers-forced` on 256² cells with dt = ε = 0.001: the distance of `v-cycle` from `classical`, with table 1.3 " +
        "of the thesis in brackets. The rms is held to twice the thesis's.",
    );
    tabulateVCycles(report, result, 2, 2);
    report.text(
      `The V-cycles save ${report.check("the work saved", result.work >= 35, `${result.work}%`)} of the work of ` +
        `stepping, and ${result.time}% of the processor time; the thesis saves 30% of its time. The rest goes to the ` +
        "interaction terms, to the tests that open a series, and to more iterations on the coarse meshes.",
    );
  },
} satisfies Section;
