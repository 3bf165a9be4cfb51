import { cases } from "../../src/index.js";
import { createBackend } from "../../src/node/dawn.js";
import type { Section } from "../report.js";
import { fixed, speedUps } from "../speed-up.js";

export default {
  title: "Multilevel against classical at 2048²",
  async run(report) {
    const backend = await createBackend("auto");
    const contest = {
      name: "burgers-forced, 2048², dt = h/2, t = 1",
      case: fixed(cases["burgers-forced"], 2048, 0.5, 1),
    };
    await speedUps(report, [contest], [backend]);
    backend.dispose();
  },
} satisfies Section;
