import type { Backend } from "../../backend/backend.js";
import { createBackend } from "../../backend/browser.js";
import type { Case } from "../../case/schema/index.js";
import { DeviceError } from "../../errors.js";
import type { CycleRecord } from "../../simulation/driver.js";
import { resolveCase } from "../../simulation/resolve.js";
import { createSimulation, type Engine } from "../../simulation/simulation.js";
import { createRenderer, type Renderer } from "../render/renderer.js";
import type { DeviceClaim } from "./device.js";
import { type Pace, Pacer } from "./pacer.js";
import type { BackendName } from "./settings.js";

/** Without WebGPU, a grid is halved until it has no more cells than this. */
const MOST_CPU_CELLS = 128 * 128;
/** The seconds that a case takes to reach its end, on a machine that keeps up. */
export const DURATION = 20;

function shrink(cells: readonly number[]): readonly number[] {
  return cells[0] * (cells[1] ?? 1) > MOST_CPU_CELLS ? shrink(cells.map((n) => Math.max(2, Math.ceil(n / 2)))) : cells;
}

async function place(
  input: Case,
  choice: BackendName,
  claim: DeviceClaim,
): Promise<{ input: Case; backend: Backend; notice?: string }> {
  if (choice === "cpu") return { input, backend: await createBackend("cpu") };
  const { definition, cells: wanted, case: resolved } = resolveCase(input);
  const rough = choice === "auto" && definition.needsFloat64?.(resolved);
  if (rough) return { input, backend: await createBackend("cpu"), notice: `On the CPU, in float64: ${rough}.` };
  try {
    return { input, backend: await claim.backend() };
  } catch (error) {
    if (choice === "gpu" || !(error instanceof DeviceError)) throw error;
    const cells = shrink(wanted);
    const notice = `WebGPU is not available here, so this runs on the CPU, with ${cells.join(" × ")} cells.`;
    return { input: { ...input, grid: { ...input.grid, cells } }, backend: await createBackend("cpu"), notice };
  }
}

/** One run of a case in an element, from t = 0, with everything that it holds. */
export class Session {
  /** The cycles since the last frame. */
  readonly cycles: CycleRecord[] = [];
  private readonly pacer = new Pacer();

  private constructor(
    readonly engine: Engine,
    readonly renderer: Renderer,
    readonly canvas: HTMLCanvasElement,
    /** Why it is not on WebGPU, if that was not asked for. */
    readonly notice: string | undefined,
  ) {}

  static async open(wanted: Case, choice: BackendName, claim: DeviceClaim): Promise<Session> {
    const { input, backend, notice } = await place(wanted, choice, claim);
    try {
      const engine = (await createSimulation(input, backend)) as Engine;
      // A canvas keeps its kind of context for life, so each run has its own.
      const canvas = document.createElement("canvas");
      return new Session(engine, createRenderer(engine, canvas), canvas, notice);
    } catch (error) {
      backend.dispose();
      throw error;
    }
  }

  /** Takes the steps that are due. "ended" is returned once on reaching `time.end`, and while the flow is steady. */
  async advance(wishes: Partial<Pace>, signal: AbortSignal): Promise<"early" | "moved" | "ended"> {
    const { engine, pacer } = this;
    const end = engine.case.time.end;
    const speed = wishes.speed ?? (end || 1) / DURATION;
    const pace = { speed, batch: wishes.batch ?? 1, multilevel: engine.method !== "classical" };
    const dt = Math.min(engine.driver.controller.memory.dt, end || 1);
    const started = performance.now();
    const steps = pacer.steps(started, dt, pace);
    if (steps === 0) return "early";
    // The last frame takes in what is left, so that no sliver of a step follows it.
    const isLast = engine.time < end && engine.time + (steps + 0.5) * dt >= end;
    const onCycle = (cycle: CycleRecord): void => void this.cycles.push(cycle);
    await engine.advanceTo(isLast ? end : engine.time + steps * dt, { signal, onCycle });
    pacer.learn(steps, performance.now() - started, pace);
    return isLast || engine.settled ? "ended" : "moved";
  }

  dispose(): void {
    this.renderer.dispose();
    this.engine.dispose();
    this.engine.backend.dispose();
  }
}
