import type { Backend } from "../backend/backend.js";
import type { Operation } from "../backend/kernel.js";
import { runAll } from "../backend/workspace.js";
import { cases } from "../case/built-in.js";
import { combine } from "../kernels/pointwise.js";
import { Engine } from "../simulation/simulation.js";
import type { FlowName } from "./steps.js";
import { type Timing, timeRuns } from "./timing.js";

/** All the dispatches of one kernel in one multilevel trial: a fine step, its transfers and its norms. */
export interface KernelResult {
  readonly equation: FlowName;
  readonly cells: number;
  readonly kernel: string;
  readonly dispatches: number;
  readonly bytes: number;
  readonly timing: Timing;
  /** Its time over that of a plain copy that moves as many bytes. */
  readonly overCopy: number;
}

/** The built-in case that stands for each equation. */
export const TYPICAL = { burgers: "burgers-forced", "navier-stokes": "cavity-regularised" } as const;

/** A backend that tells of each operation that it runs. */
function logging(backend: Backend, log: (kernel: string, operation: Operation) => void): Backend {
  const bind: Backend["bind"] = (kernel, fields, scalars) => {
    const operation = backend.bind(kernel, fields, scalars);
    return {
      scalars: operation.scalars,
      run: () => {
        log(kernel.name, operation);
        operation.run();
      },
    };
  };
  return Object.assign(Object.create(backend), { bind });
}

export async function timeKernels(
  backend: Backend,
  equation: FlowName,
  cells: number,
  samples: number,
): Promise<KernelResult[]> {
  const groups = new Map<string, Operation[]>();
  let recording = false;
  const log = (kernel: string, operation: Operation): void => {
    if (recording) groups.set(kernel, [...(groups.get(kernel) ?? []), operation]);
  };
  const dt = 0.5 / cells;
  const input = { ...cases[TYPICAL[equation]], grid: { cells }, time: { dt }, multilevel: { depth: 1 } };
  const engine = await Engine.create(input, logging(backend, log));
  try {
    recording = true;
    await engine.advanceTo(dt);
    recording = false;
    const measure = async (operations: Operation[]): Promise<{ bytes: number; timing: Timing }> => {
      const before = backend.counters.bytesMoved;
      runAll(operations);
      const bytes = backend.counters.bytesMoved - before;
      return { bytes, timing: await timeRuns(backend, () => runAll(operations), { samples, batchSeconds: 0.01 }) };
    };
    const { space } = engine.context;
    const { field } = engine.equation.state[0];
    const copy = await measure([combine(space, space.field(field.shape), { x: field })]);
    const results: KernelResult[] = [];
    for (const [kernel, operations] of groups) {
      const { bytes, timing } = await measure(operations);
      const overCopy = timing.median / bytes / (copy.timing.median / copy.bytes);
      results.push({ equation, cells, kernel, dispatches: operations.length, bytes, timing, overCopy });
    }
    return results;
  } finally {
    engine.dispose();
  }
}
