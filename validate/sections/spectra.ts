import { resized, TimedRun } from "../../src/benchmark/race.js";
import { type Case, cases, createBackend, flowStructure } from "../../src/index.js";
import { Engine } from "../../src/simulation/simulation.js";
import { figure, type Section } from "../report.js";

const SEEDS = [1, 2, 3, 4];
const OCTAVES = [1, 2, 4, 8, 16, 32, 64];
/** Each octave, and then the two halves of the last, from its first wave to past its last. */
const BANDS = [...OCTAVES.map((first) => [first, 2 * first]), [64, 96], [96, 128]];
const [FROM, TO, SAMPLES] = [2, 4, 20];
/** A tolerance at which the last octave must hold too. */
const STRICT = 0.05;
/** About as large as the distance between the two methods over a short time. */
const NUDGE = "0.001 * sin(14*pi*y)";

/** The energy in each band, averaged over time and seeds, and the work. Sampling leaves a run's steps as they are. */
async function meanSpectrum(vary: (input: Case) => Case): Promise<{ energy: number[]; work: number }> {
  const energy = BANDS.map(() => 0);
  const backend = await createBackend("cpu");
  let work = 0;
  for (const seed of SEEDS) {
    const initial = { random: { ...cases.turbulence.initial?.random, seed } };
    const input = vary({ ...cases.turbulence, method: "classical", initial, time: { end: TO } });
    const run = new TimedRun(await Engine.create(input, backend));
    for (let k = 1; k <= SAMPLES; k++) {
      await run.advance(() => run.engine.time >= FROM + ((TO - FROM) * k) / SAMPLES);
      const shells = (await flowStructure(run.engine))?.spectrum?.energy ?? [];
      for (const [m, [first, end]] of BANDS.entries()) {
        for (let shell = first; shell < end; shell++) energy[m] += (shells[shell] ?? 0) / (SAMPLES * SEEDS.length);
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
    const strict = await meanSpectrum((input) => ({
      ...input,
      method: "multilevel",
      multilevel: { tolerance: STRICT },
    }));
    const nudged = await meanSpectrum((input) => ({ ...input, initial: { ...input.initial, u: NUDGE } }));
    const coarser = await meanSpectrum((input) => resized(input, 128));
    report.text(
      `\`turbulence\` at 256² on the CPU. The classical run's energy in each octave of waves across the domain is the mean ` +
        `over ${SEEDS.length} seeds and ${SAMPLES} times from t = ${FROM} to ${TO}. The other columns are ratios to it. "Nudged" is a classical ` +
        `run with \`${NUDGE}\` added to u at the start: it shows what chance alone does. ` +
        `\`multilevel\` does ${figure(plain.work / cycled.work, 2)} times less stepping work, and ` +
        `${figure(plain.work / strict.work, 2)} times with a tolerance of ${STRICT}. Both must be within 10%, but the ` +
        "default only in the octaves that its coarse grid can hold.",
    );
    const rows = OCTAVES.map((first, m) => {
      const ratios = [cycled, strict, nudged, coarser].map(({ energy }) => energy[m] / plain.energy[m]);
      const checked = ratios.slice(m + 1 < OCTAVES.length ? 0 : 1, 2);
      const verdict = report.verdict(
        `octave ${first}`,
        checked.every((ratio) => Math.abs(ratio - 1) < 0.1),
      );
      return [`${first} to ${2 * first - 1}`, plain.energy[m], ...ratios, verdict];
    });
    report.table(["Waves", "Energy", "multilevel", `Tolerance ${STRICT}`, "Nudged", "128²", "Within 10%"], rows);
    const octaves = plain.energy.slice(0, OCTAVES.length);
    const share = octaves[octaves.length - 1] / octaves.reduce((sum, value) => sum + value);
    const [lower, upper] = [-2, -1].map((m) => (cycled.energy.at(m) ?? 0) / (plain.energy.at(m) ?? 0));
    report.text(
      `The last octave holds ${figure(share, 1)} of the energy. At the default tolerance its lower half has ` +
        `${figure(lower, 2)} times the classical energy, and its upper half ${figure(upper, 2)} times. These waves do not ` +
        "fit on the coarse grid. They stand still during a cycle, and prolongation adds to the shortest. To study the " +
        "far end of a spectrum, take a smaller tolerance, or `classical`.",
    );
  },
} satisfies Section;
