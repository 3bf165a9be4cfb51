// What enters through each side and body. Every stage enters its fluxes with the weights by which they change the
// scalar, so that over a cycle their sum is the change of its amount.
import type { Field, Operation } from "../../backend/kernel.js";
import { runAll } from "../../backend/workspace.js";
import { type Combination, combine, fill } from "../../kernels/pointwise.js";
import { SparseMap } from "../../kernels/sparse.js";
import type { Context } from "../../stepping/equation.js";
import type { Entry } from "./entries.js";

/** The part of one scalar on a coarse grid. τ carries in what its own sides miss of the finest grid's fluxes. */
export interface CoarseAccount {
  /** Call it when τ is frozen, after the rates on both grids. */
  freeze(): void;
  step(dt: number): void;
}

/** One for all scalars and grids. */
export class Ledger {
  private readonly keys: readonly string[];
  private readonly slots: ReadonlyMap<string, number>;
  private readonly sums: Field;
  private readonly divide: Combination;
  private readonly clear: Operation[];
  private readonly collect: Operation[] = [];
  /** By scalar: the map from the finest grid's present fluxes to their sums. */
  private readonly finest = new Map<string, { map: SparseMap; passed: Field }>();
  private readonly collectPresent: Operation[] = [];
  private duration = 0;
  private halfway = -Infinity;

  constructor(
    private readonly context: Context,
    scalars: readonly string[],
    private readonly places: readonly string[],
  ) {
    const { space, reductions } = context;
    this.keys = scalars.flatMap((name) => this.keysOf(name));
    this.slots = new Map(this.keys.map((key, k) => [key, k]));
    this.sums = space.field([Math.max(1, this.keys.length), 1]);
    const means = space.field(this.sums.shape);
    this.divide = combine(space, means, { x: this.sums });
    this.clear = [fill(space, this.sums, 0)];
    if (this.keys.length === 0) return;
    const readers = [space.reader(means), space.reader(means)];
    reductions.include(this.keys, (turn) => readers[turn].read());
  }

  /** The names of a scalar's fluxes, in a reading and in the diagnostics. */
  keysOf(name: string): string[] {
    return this.places.map((place) => `${name}.flux.${place}`);
  }

  /** Whether no step has been taken since the last measurement. */
  get isEmpty(): boolean {
    return this.duration === 0;
  }

  /** `passed` holds the present flux of each entry, and then their integrals in time. The finest grid comes first. */
  open(name: string, entries: readonly Entry[], passed: Field): CoarseAccount | undefined {
    const { space } = this.context;
    const bySlot = new Map<number, [number, number][]>();
    for (const [k, { through }] of entries.entries()) {
      const slot = this.slots.get(`${name}.flux.${through?.name}`);
      if (!through || slot === undefined) continue;
      if (!bySlot.has(slot)) bySlot.set(slot, []);
      bySlot.get(slot)?.push([k, through.length]);
    }
    const [present, integral] = [0, entries.length].map((offset) => {
      const map = new SparseMap();
      for (const [slot, terms] of bySlot) {
        map.row(slot);
        for (const [k, length] of terms) map.add(offset + k, length);
      }
      return map;
    });
    this.collect.push(...integral.bind(space, { x: passed, y: this.sums }, true));
    this.clear.push(fill(space, passed, 0));
    const finest = this.finest.get(name);
    if (!finest) {
      this.finest.set(name, { map: present, passed });
      this.collectPresent.push(...present.bind(space, { x: passed, y: this.sums }));
      return undefined;
    }
    const missed = space.field(this.sums.shape);
    const subtract = present.bind(space, { x: passed, y: missed }, true);
    for (const { scalars } of subtract) scalars.scale = -1;
    const freezing = [...finest.map.bind(space, { x: finest.passed, y: missed }), ...subtract];
    const gain = combine(space, this.sums, { x: missed, c: 1 });
    return {
      freeze: () => runAll(freezing),
      step(dt) {
        gain.scalars.a = dt;
        gain.run();
      },
    };
  }

  /** Call it before each step on any grid. One that goes back in time replaces those since the last measurement. */
  begin(time: number, dt: number): void {
    if (time < this.halfway) this.reset();
    this.duration += dt;
    this.halfway = time + dt / 2;
  }

  /** Records the mean fluxes since the last call; or, if it `isEmpty`, those of the last rate of change. */
  measure(): void {
    if (this.keys.length > 0) {
      runAll(this.isEmpty ? this.collectPresent : this.collect);
      this.divide.scalars.a = 1 / (this.duration || 1);
      this.divide.run();
    }
    this.reset();
  }

  reset(): void {
    if (this.keys.length > 0) runAll(this.clear);
    this.duration = 0;
    this.halfway = -Infinity;
  }
}
