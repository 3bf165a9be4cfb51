import { cases } from "../../src/index.js";
import { createBackend } from "../../src/node/dawn.js";
import type { Section } from "../report.js";
import { fixed, speedUps } from "../speed-up.js";

export default {
  title: "Multilevel against classical at 2048²",
  async run(report) {
    const backend = await createBackend("auto");
    const contest = {
      name: "burgers-forced, 2048², dt = h/2, t = 0.25",
      case: fixed(cases["burgers-forced"], 2048, 0.5, 0.25),
    };
    await speedUps(report, [contest], [backend]);
    report.text(
      "The run stops before the fronts have formed, since a classical one to t = 1 takes half an hour on a CPU.",
    );
    backend.dispose();
  },
} satisfies Section;
