import type { Backend } from "../../backend/backend.js";
import { createBackend } from "../../backend/browser.js";
import { isTable } from "../../case/check.js";
import { gridOf } from "../../case/resolved.js";
import type { Case } from "../../case/schema/index.js";
import { DeviceError, messageOf } from "../../errors.js";
import type { Grid } from "../../grid/grid.js";
import type { CycleRecord } from "../../simulation/driver.js";
import { resolveCase } from "../../simulation/resolve.js";
import { createSimulation, type Simulation } from "../../simulation/simulation.js";
import { type CaseChanges, differences } from "../../simulation/update.js";
import { RemoteSimulation } from "../remote/simulation.js";
import { factsOf } from "../render/facts.js";
import { FieldRenderer } from "../render/renderer.js";
import { adapterKind, type DeviceClaim } from "./device.js";
import { type Pace, Pacer } from "./pacer.js";
import type { BackendName } from "./settings.js";
import type { WorkerClaim } from "./worker.js";

/** Without WebGPU, a grid is halved until it has no more cells than this. */
const MOST_CPU_CELLS = 128 * 128;
/** The seconds that a case takes to reach its end, on a machine that keeps up. */
export const DURATION = 20;
/** A change to one of these keys makes another run. */
const FIXED = /^(equation|grid|space|initial|scalars\.[^.]+\.initial)(\.|$)/;

export interface Claims {
  readonly device: DeviceClaim;
  readonly worker: WorkerClaim;
}

interface Placed {
  readonly simulation: Simulation;
  /** Present if the simulation is on this thread. */
  readonly backend?: Backend;
  /** Why it runs where it does, if that was not asked for. */
  readonly notices: readonly string[];
}

function gridFor(input: Case): Grid {
  const { case: resolved, dimensions, constants } = resolveCase(input);
  return gridOf(resolved, dimensions, constants);
}

function shrink(cells: readonly number[]): readonly number[] {
  return cells[0] * (cells[1] ?? 1) > MOST_CPU_CELLS ? shrink(cells.map((n) => Math.max(2, Math.ceil(n / 2)))) : cells;
}

async function onThisThread(input: Case, backend: Backend, notices: string[] = []): Promise<Placed> {
  try {
    return { simulation: await createSimulation(input, backend), backend, notices };
  } catch (error) {
    backend.dispose();
    throw error;
  }
}

async function onCpu(input: Case, claim: WorkerClaim, ...notices: string[]): Promise<Placed> {
  const channel = await claim.channel().catch(messageOf);
  if (typeof channel !== "string") return { simulation: await RemoteSimulation.open(channel, input), notices };
  const notice = `No worker could start, so this runs on the page's own thread. ${channel}`;
  return onThisThread(input, await createBackend("cpu"), [...notices, notice]);
}

async function place(input: Case, choice: BackendName, { device, worker }: Claims): Promise<Placed> {
  const { definition, cells: wanted, case: resolved } = resolveCase(input);
  if (choice === "cpu") return onCpu(input, worker);
  if (choice === "gpu") return onThisThread(input, await device.backend());
  const rough = definition.needsFloat64?.(resolved);
  if (rough) return onCpu(input, worker, `On the CPU, in float64: ${rough}.`);
  const kind = await adapterKind();
  // A software adapter is far slower than the CPU backend.
  if (kind === "software") return onCpu(input, worker);
  const backend =
    kind &&
    (await device.backend().catch((error) => {
      if (!(error instanceof DeviceError)) throw error;
    }));
  if (backend) return onThisThread(input, backend);
  const cells = shrink(wanted);
  const notice = `WebGPU is not available here, so this runs on the CPU, with ${cells.join(" × ")} cells.`;
  const grid = cells === wanted ? input.grid : { ...input.grid, cells };
  return onCpu({ ...input, grid }, worker, notice);
}

/** `next` whole, with `null` for each key that only `old` has. */
function changesOf(old: unknown, next: unknown): unknown {
  if (!isTable(old) || !isTable(next)) return next ?? null;
  return Object.fromEntries(Object.keys({ ...old, ...next }).map((key) => [key, changesOf(old[key], next[key])]));
}

/** One run of a case in an element, from t = 0, with everything that it holds. */
export class Session {
  /** The cycles since the last frame. */
  readonly cycles: CycleRecord[] = [];
  readonly simulation: Simulation;
  /** A canvas keeps its kind of context for life, so each run has its own. */
  readonly canvas = document.createElement("canvas");
  readonly renderer: FieldRenderer;
  private readonly pacer = new Pacer();

  private constructor(
    private input: Case,
    private readonly placed: Placed,
  ) {
    this.simulation = placed.simulation;
    this.renderer = new FieldRenderer(this.simulation, this.canvas, {});
  }

  /** Only the command line reads `output`, so a case may bring it along unremarked. */
  static async open(input: Case, choice: BackendName, claims: Claims): Promise<Session> {
    const { output: _, ...rest } = input;
    const placed = await place(rest, choice, claims);
    try {
      return new Session(input, placed);
    } catch (error) {
      placed.simulation.dispose();
      placed.backend?.dispose();
      throw error;
    }
  }

  get notices(): string[] {
    return [...this.placed.notices, ...this.simulation.notices];
  }

  /** Goes on with a changed case, if a running simulation can take the change. One that is refused changes nothing. */
  async follow(input: Case): Promise<boolean> {
    const ends = (one: Case): string => [gridFor(one)].map(({ x, y }) => [x.extent, y.extent]).join();
    if (differences(this.input, input).some((key) => FIXED.test(key)) || ends(this.input) !== ends(input)) return false;
    const { grid: _, output: __, ...changes } = changesOf(this.input, input) as CaseChanges;
    await this.simulation.update(changes);
    this.input = input;
    return true;
  }

  /** Takes the steps that are due. "ended" is returned once on reaching `time.end`, and while the flow is steady. */
  async advance(wishes: Partial<Pace>, signal: AbortSignal): Promise<"early" | "moved" | "ended"> {
    const { simulation, pacer } = this;
    const facts = factsOf(simulation);
    const { end } = facts.case.time;
    const speed = wishes.speed ?? (end || 1) / DURATION;
    const pace = { speed, batch: wishes.batch ?? 1, multilevel: simulation.method !== "classical" };
    const dt = Math.min(facts.dt, end || 1);
    const started = performance.now();
    const steps = pacer.steps(started, dt, pace);
    if (steps === 0) return "early";
    // The last frame takes in what is left, so that no sliver of a step follows it.
    const isLast = simulation.time < end && simulation.time + (steps + 0.5) * dt >= end;
    const onCycle = (cycle: CycleRecord): void => void this.cycles.push(cycle);
    await simulation.advanceTo(isLast ? end : simulation.time + steps * dt, { signal, onCycle });
    pacer.learn(steps, performance.now() - started, pace);
    return isLast || simulation.settled ? "ended" : "moved";
  }

  async dispose(): Promise<void> {
    const { simulation } = this;
    // The page may have a call of its own under way on the simulation.
    await simulation.advanceTo(simulation.time, { signal: AbortSignal.abort() }).catch(() => {});
    this.renderer.dispose();
    simulation.dispose();
    this.placed.backend?.dispose();
  }
}
