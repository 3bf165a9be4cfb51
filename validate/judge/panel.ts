// Runs the judge on many flows, in processes of their own, and sums up what it finds.
import { fork } from "node:child_process";
import { availableParallelism } from "node:os";
import { median } from "../../src/analysis/scales/summary.js";
import { figure, type Report } from "../report.js";
import { geometricMean } from "./judge.js";
import type { Outcome, Task } from "./worker.js";

/** The constants of the controller were chosen on seeds below 1000. HIERFLOW_SEED draws others. */
export const FIRST_SEED = Number(process.env.HIERFLOW_SEED ?? 8000);

export function tasksOf(count: number, task: Omit<Task, "seed">): Task[] {
  return Array.from({ length: count }, (_, k) => ({ ...task, seed: FIRST_SEED + k }));
}

export async function judgeAll(tasks: readonly Task[]): Promise<Outcome[]> {
  const queue = [...tasks];
  const outcomes: Outcome[] = [];
  const work = (): Promise<void> =>
    new Promise((resolve, reject) => {
      const child = fork("scripts/run.mjs", ["validate/judge/worker.ts"], { serialization: "advanced" });
      let task: Task | undefined;
      child.on("message", (message: Outcome | "ready") => {
        if (message !== "ready") outcomes.push(message);
        task = queue.shift();
        if (task) child.send(task);
        else child.disconnect();
      });
      child.on("exit", (code) => (code === 0 ? resolve() : reject(new Error(`the flow of seed ${task?.seed} failed`))));
    });
  await Promise.all(Array.from({ length: Math.min(tasks.length, availableParallelism()) }, work));
  return outcomes.sort((a, b) => a.seed - b.seed);
}

export const SUMMARY_HEADER = ["Flows", "Within the tolerance", "Median", "Worst", "Over the estimate", "Work saved"];

/**
 * Distances are in tolerances. All but one flow in twenty must keep it. None may be over twice it.
 */
export function summaryOf(report: Report, name: string, outcomes: readonly Outcome[], tolerance: number): string[] {
  const distances = outcomes.map(({ own }) => own.worst / tolerance);
  const over = distances.filter((distance) => !(distance <= 1)).length;
  const worst = Math.max(...distances);
  const estimated = outcomes.filter(({ own }) => own.estimate > tolerance / 10);
  const kept = `${outcomes.length - over} of ${outcomes.length}`;
  return [
    name,
    report.check(`${name}: flows within the tolerance`, over <= Math.ceil(outcomes.length / 20), kept),
    figure(median(distances), 2),
    report.check(`${name}: the worst distance`, worst <= 2, figure(worst, 2)),
    estimated.length > 0 ? figure(median(estimated.map(({ own }) => own.worst / own.estimate)), 2) : "",
    `${figure(geometricMean(outcomes.map(({ own }) => own.gain)), 3)}×`,
  ];
}

export function listMisses(report: Report, outcomes: readonly Outcome[], tolerance: number): void {
  const misses = outcomes.filter(({ own }) => !(own.worst <= tolerance));
  const shares = ({ own }: Outcome): string =>
    Object.entries(own.shares)
      .map(([name, share]) => `${name} ${figure(share / tolerance, 2)}`)
      .join(", ");
  if (misses.length === 0) return;
  report.table(
    ["Seed", "A flow over the tolerance", "Tolerances", "Classical, with 7% shorter steps"],
    misses.map((outcome) => [
      outcome.seed,
      outcome.title,
      shares(outcome),
      figure((outcome.scatter ?? 0) / tolerance, 2),
    ]),
  );
}
