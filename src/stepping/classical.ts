import type { Backend } from "../backend/backend.js";
import type { Equation } from "./equation.js";
import { finePlan, type Method } from "./method.js";

/** Records `count` equal steps of an equation. */
export async function march(
  backend: Backend,
  equation: Equation,
  time: number,
  dt: number,
  count: number,
): Promise<void> {
  for (let k = 0; k < count; k++) {
    equation.step(time + k * dt, dt);
    await backend.pace();
  }
}

/** Every step on the finest grid. */
export function classical(backend: Backend, equation: Equation): Method {
  return {
    format: "classical 1",
    memory: null,
    plan: ({ available, batch }) => finePlan(Math.min(batch, available)),
    run: (plan, time, dt) => march(backend, equation, time, dt, plan.length),
    accepts: () => true,
    learn: () => {},
    commit: () => {},
    reject: () => {},
    rebuild: () => {},
  };
}
