import { cases } from "../../src/index.js";
import { withBackends } from "../backends.js";
import { burgersFlows } from "../flows.js";
import type { Section } from "../report.js";
import { type Contest, fixed, speedUps } from "../speed-up.js";

const forced = (cells: number, end: number): Contest => ({
  name: `burgers-forced, ${cells}², t = ${end}`,
  case: fixed(cases["burgers-forced"], cells, 0.5, end),
});

export default {
  title: "Multilevel against classical: Burgers",
  run: (report) =>
    withBackends(async (cpu, gpu) => {
      const contests: Contest[] = [
        { ...forced(256, 1), target: 2 },
        { ...forced(512, 1), target: 3 },
        { ...forced(1024, 1), target: 5, long: true },
        forced(256, 4),
        ...Object.entries(burgersFlows).map(([name, input]) => ({ name, case: input })),
      ];
      await speedUps(report, contests, [cpu, gpu]);
      report.text(
        "`burgers-forced` runs with dt = h/2. The other flows, in `validate/flows.ts`, use the default settings:",
      );
      report.text(
        Object.entries(burgersFlows)
          .map(([name, { title }]) => `- ${name}: ${title}`)
          .join("\n"),
      );
    }),
} satisfies Section;
