// The worker's side of simulations on the CPU: it sets them up, steps them and paints them.
import type { Backend } from "../../backend/backend.js";
import { createBackend } from "../../backend/browser.js";
import type { Case } from "../../case/schema/index.js";
import { InputError } from "../../errors.js";
import type { CycleRecord } from "../../simulation/driver.js";
import { createSimulation, type Engine, type Simulation } from "../../simulation/simulation.js";
import type { CaseChanges } from "../../simulation/update.js";
import type { FieldValues } from "../../simulation/values.js";
import { type Facts, factsOf } from "../render/facts.js";
import type { RenderOptions } from "../render/options.js";
import { EngineTarget } from "../render/target.js";
import { applyStrokes, type Stroke } from "../stroke.js";
import type { Caller } from "./channel.js";

/** What changes as a simulation runs. */
export type Status = Pick<Simulation, "method" | "time" | "steps" | "settled" | "diagnostics" | "notices"> &
  Omit<Facts, "case" | "grid">;

export interface News {
  readonly status: Status;
  readonly case?: Facts["case"];
  readonly cycles?: readonly CycleRecord[];
}

/** Cycles are reported together, this often. */
const REPORT_MS = 10;

function statusOf(engine: Engine): Status {
  const { method, time, steps, settled, diagnostics, notices } = engine;
  const { fields, backend, dt, amplitude } = factsOf(engine);
  return { method, time, steps, settled, diagnostics, notices, fields, backend, dt, amplitude };
}

/** Simulations and canvases go by numbers that the page chooses. */
export function simulationService() {
  const engines = new Map<number, Engine>();
  const canvases = new Map<number, { canvas: OffscreenCanvas; target: EngineTarget }>();
  let backend: Promise<Backend> | undefined;

  const engineOf = (id: number): Engine => {
    const engine = engines.get(id);
    if (engine) return engine;
    throw new InputError("This simulation has been disposed.");
  };
  const canvasOf = (id: number, sheet: number): { canvas: OffscreenCanvas; target: EngineTarget } => {
    const known = canvases.get(sheet);
    if (known) return known;
    const canvas = new OffscreenCanvas(1, 1);
    const made = { canvas, target: new EngineTarget(engineOf(id), canvas) };
    canvases.set(sheet, made);
    return made;
  };
  /** Changes a simulation, and tells the page how it stands even if that fails. */
  const change = async ({ report }: Caller<News>, id: number, task: (engine: Engine) => unknown): Promise<void> => {
    const engine = engineOf(id);
    const before = engine.context.case;
    try {
      await task(engine);
    } finally {
      report({ status: statusOf(engine), ...(engine.context.case !== before && { case: engine.context.case }) });
    }
  };

  return {
    hello: (): void => {},
    async open(_: Caller, id: number, input: Case): Promise<Required<Omit<News, "cycles">>> {
      backend ??= createBackend("cpu");
      const engine = (await createSimulation(input, await backend)) as Engine;
      engines.set(id, engine);
      return { status: statusOf(engine), case: engine.context.case };
    },
    advanceTo: (caller: Caller<News>, id: number, time: number, isAborted: boolean) =>
      change(caller, id, (engine) => {
        const cycles: CycleRecord[] = [];
        let last = performance.now();
        const flush = (): void => {
          if (cycles.length > 0) caller.report({ status: statusOf(engine), cycles: cycles.splice(0) });
          last = performance.now();
        };
        const onCycle = (cycle: CycleRecord): void => {
          cycles.push(cycle);
          if (performance.now() - last > REPORT_MS) flush();
        };
        const signal = isAborted ? AbortSignal.abort() : caller.signal;
        return engine.advanceTo(time, { signal, onCycle }).finally(flush);
      }),
    write: (caller: Caller<News>, id: number, fields: FieldValues) => change(caller, id, (one) => one.write(fields)),
    update: (caller: Caller<News>, id: number, changes: CaseChanges) =>
      change(caller, id, (engine) => engine.update(changes)),
    stroke: (caller: Caller<News>, id: number, strokes: readonly Stroke[]) =>
      change(caller, id, (engine) => applyStrokes(engine, strokes)),
    read: (_: Caller, id: number, name: string) => engineOf(id).read(name),
    save: (_: Caller, id: number) => engineOf(id).save(),
    async draw(_: Caller, id: number, sheet: number, options: RenderOptions, width: number, height: number) {
      const { canvas, target } = canvasOf(id, sheet);
      if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
      await target.draw(options);
      return canvas.transferToImageBitmap();
    },
    legend: (_: Caller, id: number, sheet: number, options: RenderOptions) =>
      canvasOf(id, sheet).target.legend(options),
    /** Frees a simulation or a canvas. */
    dispose(_: Caller, id: number): void {
      for (const held of [engines.get(id), canvases.get(id)?.target]) held?.dispose();
      for (const map of [engines, canvases]) map.delete(id);
    },
  };
}

export type SimulationService = ReturnType<typeof simulationService>;
