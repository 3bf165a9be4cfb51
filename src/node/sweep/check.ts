// The checks of a sweep's cases, before the first of them runs.
import type { Backend } from "../../backend/backend.js";
import { gridOf } from "../../case/resolved.js";
import { InputError } from "../../errors.js";
import { checkCapacity } from "../../simulation/resolve.js";
import { type CheckedRun, checkRun, startRun } from "../run/start.js";
import { Progress } from "../terminal.js";
import { caseOf, countOf, describeRun, type Plan, placesOf, runAt } from "./plan.js";

/** Setting a case up costs its cells and this many more. The budget comes to a few seconds. */
const [OVERHEAD_CELLS, BUDGET_CELLS] = [8192, 2 ** 21];
/** However large they are, this many are set up. */
const FEWEST_TRIALS = 16;
/** The node that submits a job may be far smaller than those that run it. */
const MOST_CELLS_FOR_OTHERS = 2 ** 20;

const cellsOf = ({ cells }: CheckedRun): number => cells.reduce((product, count) => product * count);

function blame(plan: Plan, run: number, error: unknown): unknown {
  if (error instanceof InputError)
    error.message = `In the run with ${describeRun(plan, run)}: ${error.message} Nothing has run.`;
  return error;
}

/**
 * The runs to set up, in order of need. First come those that show every value that is not a number, and both ends of
 * every list; then those that show every other value; then the other combinations. A seed cannot be at fault.
 */
function trialsOf(plan: Plan): { runs: Set<number>; needed: number } {
  const lengths = plan.vary.map(({ key, choices }) => (key === "initial.random.seed" ? 1 : choices.length));
  const diagonal = (count: number): number[] =>
    Array.from({ length: count }, (_, k) =>
      runAt(
        plan,
        lengths.map((length) => k % length),
      ),
    );
  const worded = plan.vary.map(({ choices }) => choices.findLastIndex(({ label }) => typeof label === "string") + 1);
  const runs = new Set([
    runAt(
      plan,
      lengths.map((length) => length - 1),
    ),
    ...diagonal(Math.max(1, ...worded)),
  ]);
  const needed = Math.max(FEWEST_TRIALS, runs.size);
  for (const run of diagonal(Math.max(...lengths))) runs.add(run);
  for (let run = 0; run < countOf(plan); run++) {
    if (placesOf(plan, run).every((place, k) => place < lengths[k])) runs.add(run);
  }
  return { runs, needed };
}

/**
 * Checks every case's keys, grid and output, and sets up as many as the budget allows, which finds the faults of sides,
 * expressions and files. With `isForOthers`, the runs are for other machines than the backend's.
 */
export async function checkSweep(plan: Plan, backend: Backend, isForOthers: boolean): Promise<void> {
  const [count, progress] = [countOf(plan), new Progress()];
  let run = 0;
  try {
    const grids = new Set<string>();
    for (; run < count; run++) {
      const checked = checkRun(caseOf(plan, run));
      if (!isForOthers) checkCapacity(checked, backend);
      // A grid takes time to build, and depends on the constants only through its ends.
      const { grid } = checked.case;
      const id = JSON.stringify([
        grid,
        [grid.x, grid.y].flat().some((end) => typeof end === "string") && [...checked.constants],
      ]);
      if (!grids.has(id)) gridOf(checked.case, checked.dimensions, checked.constants);
      grids.add(id);
      progress.update(run / count, "checking the cases");
    }
    const { runs, needed } = trialsOf(plan);
    let [tried, spent] = [0, 0];
    for (run of runs) {
      const checked = checkRun(caseOf(plan, run));
      spent += cellsOf(checked) + OVERHEAD_CELLS;
      if (++tried > needed && spent > BUDGET_CELLS) break;
      if (!isForOthers || cellsOf(checked) <= MOST_CELLS_FOR_OTHERS) (await startRun(checked, backend)).dispose();
    }
  } catch (error) {
    throw blame(plan, run, error);
  } finally {
    progress.stop();
  }
}
