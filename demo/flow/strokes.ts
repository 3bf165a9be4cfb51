// Pushes and drops of dye. They go into the page's state with their times, and from there into the flow, so a link replays them.
import type { Engine } from "../../src/simulation/simulation.js";
import type { HierflowSim } from "../../src/view/element/index.js";
import { RemoteSimulation } from "../../src/view/remote/simulation.js";
import { applyStrokes, type Stroke, strokeRadius } from "../../src/view/stroke.js";
import type { TimedStroke } from "../case/link.js";
import { coalesce } from "../dom.js";
import type { Store } from "../store.js";
import { factsIn } from "./stage.js";

export type Place = { readonly x: number; readonly y: number };

export const DYE = "dye";
const DIGITS = 5;

const short = (value: number): number => Number(value.toPrecision(DIGITS));

export class Strokes {
  /** How many of the state's strokes the present run has had. */
  private done = 0;
  /** The flow's speed before the first push, which sets the strength of all. */
  private speed: number | undefined;
  /** Where the last stroke of a drag was. */
  private last: Place = { x: 0, y: 0 };

  private readonly deliver = coalesce(async () => {
    const { simulation, renderer } = this.sim;
    if (!simulation) return;
    const due: Stroke[] = [];
    for (const [time, x, y, u, v] of this.store.state.strokes.slice(this.done)) {
      const needed = u === undefined ? DYE : "v";
      if (time > short(simulation.time)) break;
      // The dye comes with the next update.
      if (needed === DYE && this.hasDye && !simulation.fields.includes(DYE)) break;
      if (simulation.fields.includes(needed)) due.push(u === undefined ? { x, y, dye: DYE } : { x, y, u, v });
      this.done++;
    }
    if (due.length === 0) return;
    await (simulation instanceof RemoteSimulation ? simulation.stroke(due) : applyStrokes(simulation as Engine, due));
    if (this.sim.paused) await renderer?.draw();
  });

  constructor(
    private readonly store: Store,
    private readonly sim: HierflowSim,
  ) {
    sim.addEventListener("load", () => {
      [this.done, this.speed] = [0, undefined];
    });
    sim.addEventListener("frame", () => this.done < store.state.strokes.length && this.deliver());
  }

  begin(at: Place, withDye: boolean): void {
    this.last = at;
    if (!withDye) return;
    this.store.edit(this.hasDye ? {} : { scalars: { [DYE]: this.newDye() } }, { field: DYE });
    this.record([[at.x, at.y]]);
  }

  /** Strokes lie half their radius apart along a drag, however it is cut into moves. */
  extend(to: Place, withDye: boolean): void {
    const [grid, from] = [factsIn(this.sim)?.grid, this.last];
    if (!grid) return;
    const [gap, length] = [strokeRadius(grid) / 2, Math.hypot(to.x - from.x, to.y - from.y)];
    const [alongX, alongY] = [(to.x - from.x) / length, (to.y - from.y) / length];
    const places = Array.from({ length: Math.floor(length / gap) }, (_, k) => ({
      x: from.x + (k + 1) * gap * alongX,
      y: from.y + (k + 1) * gap * alongY,
    }));
    if (!withDye) this.speed ??= factsIn(this.sim)?.amplitude || 1;
    const push = withDye ? [] : [alongX, alongY].map((share) => ((this.speed ?? 1) * share) / 2);
    this.last = places.at(-1) ?? from;
    if (places.length > 0) this.record(places.map(({ x, y }) => [x, y, ...push]));
  }

  /** What flows in is clear. */
  private newDye(): object {
    const sides = Object.entries(this.store.resolved.case.boundary ?? {}).filter(
      ([, side]) => side && ("u" in side || "v" in side),
    );
    const boundary = Object.fromEntries(sides.map(([name]) => [name, { value: 0 }]));
    return { diffusivity: 0, ...(sides.length > 0 && { boundary }) };
  }

  private get hasDye(): boolean {
    return DYE in (this.store.resolved.case.scalars ?? {});
  }

  /** The visitor's hand takes over from a link's strokes that are still to come. */
  private record(added: readonly TimedStroke[]): void {
    const time = this.sim.simulation?.time ?? 0;
    const past = this.store.state.strokes.filter(([at], k) => k < this.done || at <= short(time));
    this.store.set({ strokes: [...past, ...added.map((stroke) => [time, ...stroke].map(short))] });
    this.deliver();
    this.sim.play();
  }
}
