// Races of `multilevel` against `classical`, as table rows.
import { describeBackend } from "../src/backend/backend.js";
import { coarserVelocity, type Lap, lapOf, race, resized, separation, TimedRun } from "../src/benchmark/race.js";
import type { Backend, Case, FieldData } from "../src/index.js";
import { Engine } from "../src/simulation/simulation.js";
import { figure, type Report } from "./report.js";
import { startingFrom } from "./steady.js";

export interface Contest {
  readonly name: string;
  readonly case: Case;
  /** The least speed-up. Without one, `multilevel` must only not be over 10% slower. */
  readonly target?: number;
  /** On a software adapter, the whole classical run takes too long. */
  readonly long?: boolean;
  readonly cpuOnly?: boolean;
}

/** The steps of a classical sample that are left untimed while the pressure solver finds its pace, and then timed. */
const [WARM_STEPS, SAMPLE_STEPS] = [20, 80];

/** A built-in case on cells² cells with dt = ratio × h. */
export function fixed(base: Case, cells: number, ratio: number, end: number): Case {
  return resized({ ...base, grid: { ...base.grid, cells: 1 }, time: { end, dt: ratio } }, cells);
}

/** Like `race`, but the classical time is scaled up from a sample of steps, and its result is the one given. */
async function sampledRace(input: Case, backend: Backend, plain: Lap): Promise<{ classical: Lap; own: Lap }> {
  const { dt = 0, end = 0 } = input.time ?? {};
  const sample = new TimedRun(
    await Engine.create({ ...input, method: "classical" }, backend, startingFrom(plain.velocity)),
  );
  const own = new TimedRun(await Engine.create(input, backend));
  await sample.engine.advanceTo(WARM_STEPS * dt);
  const turns = 8;
  for (let turn = 1; turn <= turns; turn++) {
    await own.advance(() => turn < turns && own.engine.time >= (end * turn) / turns);
    await sample.advance(() => false, (WARM_STEPS + (SAMPLE_STEPS * turn) / turns) * dt);
  }
  const laps = {
    classical: { ...plain, seconds: (sample.seconds * plain.work) / SAMPLE_STEPS },
    own: await lapOf(own),
  };
  for (const { engine } of [sample, own]) engine.dispose();
  return laps;
}

export async function speedUps(
  report: Report,
  contests: readonly Contest[],
  backends: readonly Backend[],
): Promise<void> {
  const rows: (string | number)[][] = [];
  for (const { name, case: input, target, long, cpuOnly } of contests) {
    const coarser: FieldData[] = await coarserVelocity(input, backends[0]);
    let reference: Lap | undefined;
    for (const backend of cpuOnly ? backends.slice(0, 1) : backends) {
      const sampled = long && backend.adapter.software && reference;
      const { classical, own } = await (sampled ? sampledRace(input, backend, sampled) : race(input, backend));
      reference = classical;
      const share = separation(own.velocity, classical.velocity) / separation(coarser, classical.velocity);
      const gain = classical.seconds / own.seconds;
      const verdict = report.verdict(`${name}, ${backend.kind}`, gain >= (target ?? 1 / 1.1) && share <= 0.25);
      const times = [`${figure(classical.seconds)}${sampled ? " (a)" : ""}`, figure(own.seconds)];
      rows.push([
        name,
        backend.kind,
        ...times,
        `${figure(gain, 2)}×`,
        target ? `${target}×` : "",
        figure(share, 2),
        verdict,
      ]);
      console.error(rows.at(-1)?.join("  "));
    }
  }
  report.text(
    "Wall time in seconds, from one process in which the two methods take turns. Set-up is left out. Each row must " +
      "stay within 0.25 D and reach its target; without a target, `multilevel` must not be over 10% slower. " +
      backends.map((backend) => `\`${backend.kind}\` is ${describeBackend(backend)}.`).join(" "),
  );
  report.table(["Flow", "Backend", "classical", "multilevel", "Speed-up", "Target", "Share of D", ""], rows);
  if (rows.some((row) => String(row[2]).endsWith("(a)"))) {
    report.text(
      `(a) Scaled up from ${SAMPLE_STEPS} steps of the developed flow, since the whole run takes too long on a ` +
        "software adapter. The share of D is then measured against the CPU's classical run.",
    );
  }
}
