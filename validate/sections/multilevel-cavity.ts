import { cases } from "../../src/index.js";
import { withBackends } from "../backends.js";
import type { Section } from "../report.js";
import { type Contest, fixed, speedUps } from "../speed-up.js";

const regularised = (cells: number, target: number): Contest => ({
  name: `cavity-regularised, ${cells}², dt = h, t = 6`,
  case: fixed(cases["cavity-regularised"], cells, 1, 6),
  target,
  long: true,
});

export default {
  title: "Multilevel against classical: the regularised cavity",
  run: (report) =>
    withBackends((cpu, gpu) => speedUps(report, [regularised(256, 2.5), regularised(512, 4)], [cpu, gpu])),
} satisfies Section;
