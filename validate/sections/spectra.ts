import { resized, TimedRun } from "../../src/benchmark/race.js";
import { type Case, cases, createBackend, flowStructure } from "../../src/index.js";
import { Engine } from "../../src/simulation/simulation.js";
import { figure, type Section } from "../report.js";

const SEEDS = [1, 2, 3, 4];
const OCTAVES = [1, 2, 4, 8, 16, 32, 64];
const [FROM, TO, SAMPLES] = [2, 4, 20];
/** About as large as the distance between the two methods over a short time. */
const NUDGE = "0.001 * sin(14*pi*y)";

/** The energy in each octave, averaged over time and seeds, and the work. Sampling leaves a run's steps as they are. */
async function meanSpectrum(vary: (input: Case) => Case): Promise<{ energy: number[]; work: number }> {
  const energy = OCTAVES.map(() => 0);
  const backend = await createBackend("cpu");
  let work = 0;
  for (const seed of SEEDS) {
    const initial = { random: { ...cases.turbulence.initial?.random, seed } };
    const input = vary({ ...cases.turbulence, method: "classical", initial, time: { end: TO } });
    const run = new TimedRun(await Engine.create(input, backend));
    for (let k = 1; k <= SAMPLES; k++) {
      await run.advance(() => run.engine.time >= FROM + ((TO - FROM) * k) / SAMPLES);
      const shells = (await flowStructure(run.engine))?.spectrum?.energy ?? [];
      for (const [m, first] of OCTAVES.entries()) {
        for (let shell = first; shell < 2 * first; shell++)
          energy[m] += (shells[shell] ?? 0) / (SAMPLES * SEEDS.length);
      }
    }
    work += run.engine.driver.clock.work;
    run.engine.dispose();
  }
  backend.dispose();
  return { energy, work };
}

export default {
  title: "Multilevel against classical: spectra over a long time",
  async run(report) {
    const plain = await meanSpectrum((input) => input);
    const cycled = await meanSpectrum((input) => ({ ...input, method: "multilevel" }));
    const nudged = await meanSpectrum((input) => ({ ...input, initial: { ...input.initial, u: NUDGE } }));
    const coarser = await meanSpectrum((input) => resized(input, 128));
    report.text(
      `\`turbulence\` at 256² on the CPU. The classical run's energy in each octave of waves across the domain is the mean ` +
        `over ${SEEDS.length} seeds and ${SAMPLES} times from t = ${FROM} to ${TO}. The other columns are ratios to it. "Nudged" is a classical ` +
        `run with \`${NUDGE}\` added to u at the start: it shows what chance alone does. ` +
        `\`multilevel\` does ${figure(plain.work / cycled.work, 2)} times less stepping work.`,
    );
    const rows = OCTAVES.map((first, m) => {
      const ratios = [cycled, nudged, coarser].map(({ energy }) => energy[m] / plain.energy[m]);
      const verdict = report.verdict(`octave ${first}`, Math.abs(ratios[0] - 1) < 0.1);
      return [`${first} to ${2 * first - 1}`, plain.energy[m], ...ratios, verdict];
    });
    report.table(["Waves", "Energy", "multilevel", "Nudged", "128²", "Within 10%"], rows);
    const share = (plain.energy.at(-1) ?? 0) / plain.energy.reduce((sum, value) => sum + value);
    report.text(
      `The last octave holds ${figure(share, 1)} of the energy. Its waves do not fit on the coarse grid: they stand still ` +
        "during a cycle, and prolongation adds to them. To study the far end of a spectrum, set " +
        '`method = "classical"`.',
    );
  },
} satisfies Section;
