import { resized, withRun } from "../../src/bench/race.js";
import { type Backend, type Case, cases, flowStructure } from "../../src/index.js";
import { withBackends } from "../backends.js";
import { figure, type Report, type Section } from "../report.js";
import { type Contest, fixed, speedUps } from "../speed-up.js";

const regularised = (cells: number): Contest => ({
  name: `cavity-regularised, ${cells}², dt = h, t = 6`,
  case: fixed(cases["cavity-regularised"], cells, 1, 6),
});

const briefly = (name: "turbulence" | "step" | "cavity" | "taylor-green", end: number): Contest => ({
  name: `${name}, t = ${end}`,
  case: { ...cases[name], time: { end } },
  cpuOnly: true,
});

const OCTAVES = [1, 2, 4, 8, 16, 32, 64];

async function spectra(report: Report, cpu: Backend): Promise<void> {
  const octaves = (input: Case): Promise<number[]> =>
    withRun(input, cpu, async (run) => {
      const energy = (await flowStructure(run))?.spectrum?.energy ?? new Float64Array();
      return OCTAVES.map((k) => energy.subarray(k, 2 * k).reduce((sum, value) => sum + value, 0));
    });
  const classical = { ...cases.turbulence, method: "classical" };
  const [plain, cycled, coarser] = [
    await octaves(classical),
    await octaves(cases.turbulence),
    await octaves(resized(classical, 128)),
  ];
  report.heading("Spectra");
  report.text(
    "`turbulence` at its end, t = 4: the classical run's energy in each octave of waves across the domain, and the " +
      "ratio to it for `multilevel` and for a classical run on half as many cells.",
  );
  const rows = OCTAVES.map((k, m) => {
    const ratio = cycled[m] / plain[m];
    return [
      `${k} to ${2 * k - 1}`,
      plain[m],
      figure(ratio),
      figure(coarser[m] / plain[m]),
      report.verdict(`octave ${k}`, Math.abs(ratio - 1) < 0.1),
    ];
  });
  report.table(["Waves", "Energy", "multilevel", "128²", "Within 10%"], rows);
}

export default {
  title: "Multilevel against classical: Navier-Stokes",
  run: (report) =>
    withBackends(async (cpu, gpu) => {
      const contests: Contest[] = [
        { ...regularised(256), target: 2.5, long: true },
        { ...regularised(512), target: 4, long: true },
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
      await spectra(report, cpu);
    }),
} satisfies Section;
