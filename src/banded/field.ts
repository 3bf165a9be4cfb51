// Banded solves for callers who stay on the device.
import type { Backend } from "../backend/backend.js";
import type { Field } from "../backend/kernel.js";
import { Workspace } from "../backend/workspace.js";
import { combine } from "../kernels/pointwise.js";
import { checkField, checkKeys, Lease, refuse } from "./arguments.js";
import { CheckedSolver, TOLERANCE } from "./checked.js";
import { type BandedMatrix, checkMatrix, MATRIX_KEYS } from "./options.js";

export interface LineFactors {
  /** Replaces each line of the field by its solution. It only records work, and never waits for the device. */
  solve(): void;
  /** Frees the factors. The field stays the caller's. */
  dispose(): void;
}

/**
 * Factorises a system for each line of a field. It tries them out, and rejects with an error that names a line whose
 * solution is not accurate. Leave the field alone until then: it is used for the trial, and restored.
 */
export async function factoriseLines(
  backend: Backend,
  field: Field,
  options: BandedMatrix & { readonly along: "x" | "y" },
): Promise<LineFactors> {
  checkField(backend, field);
  checkKeys(options, [...MATRIX_KEYS, "along"]);
  const { along } = options;
  if (along !== "x" && along !== "y") refuse("along", '"x" or "y"', along);
  const n = field.shape[along === "x" ? 0 : 1];
  const matrix = checkMatrix(options, n, field.length / n, along);
  const space = new Workspace(backend);
  try {
    const solver = new CheckedSolver(space, field, matrix, (line) => `the system of line ${line} along ${along}`);
    await preserving(backend, field, () => solver.examine(TOLERANCE));
    const lease = new Lease(space, "factors");
    return {
      solve: lease.guard(() => solver.run()),
      dispose: lease.dispose,
    };
  } catch (error) {
    space.dispose();
    throw error;
  }
}

async function preserving(backend: Backend, field: Field, work: () => Promise<void>): Promise<void> {
  const space = new Workspace(backend);
  const saved = space.field(field.shape);
  combine(space, saved, { x: field }).run();
  try {
    await work();
  } finally {
    combine(space, field, { x: saved }).run();
    space.dispose();
  }
}
