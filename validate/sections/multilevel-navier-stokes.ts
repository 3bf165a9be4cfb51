import { cases } from "../../src/index.js";
import { withBackends } from "../backends.js";
import type { Section } from "../report.js";
import { type Contest, fixed, speedUps } from "../speed-up.js";

const briefly = (name: "turbulence" | "step" | "cavity" | "taylor-green", end: number): Contest => ({
  name: `${name}, t = ${end}`,
  case: { ...cases[name], time: { end } },
  cpuOnly: true,
});

export default {
  title: "Multilevel against classical: other Navier-Stokes flows",
  run: (report) =>
    withBackends(async (cpu, gpu) => {
      const contests: Contest[] = [
        {
          name: "shear-layer, 512², dt = h/2, t = 1.25",
          case: fixed(cases["shear-layer"], 512, 0.5, 1.25),
          target: 3,
          long: true,
        },
        briefly("turbulence", 0.5),
        briefly("step", 6),
        briefly("cavity", 10),
        briefly("taylor-green", 10),
      ];
      await speedUps(report, contests, [cpu, gpu]);
    }),
} satisfies Section;
