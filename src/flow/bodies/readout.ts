import type { Field, Operation } from "../../backend/kernel.js";
import { runAll } from "../../backend/workspace.js";
import { SparseMap } from "../../kernels/sparse.js";
import type { Context } from "../../stepping/equation.js";

/** When the values were taken, and the iterations that the pressure solver then had. */
export interface Moment {
  readonly time: number;
  readonly iterations: number;
}

type Figures = (values: ArrayLike<number>, moment: Moment) => Iterable<number>;

/** Brings the few values at the surfaces to the host with each reading, where figures are worked out in float64. */
export class Readout {
  count = 0;
  private readonly places = new Map<Field, Map<number, number>>();
  private readonly parts: { keys: readonly string[]; figures: Figures }[] = [];

  /** Where a value of a field will be among the values. */
  readonly place = (field: Field, index: number): number => {
    const own = this.places.get(field) ?? new Map<number, number>();
    if (!own.has(index)) this.places.set(field, own.set(index, this.count++));
    return own.get(index) as number;
  };

  placesOf(field: Field): Iterable<number> {
    return this.places.get(field)?.values() ?? [];
  }

  /** The readings will have these keys. */
  add(keys: readonly string[], figures: Figures): void {
    this.parts.push({ keys, figures });
  }

  /** Call it last. It gives what records the taking of the values. */
  bind({ space, reductions }: Context): (moment: Moment) => void {
    const list = space.field([Math.max(1, this.count), 1]);
    const gather: Operation[] = [...this.places].flatMap(([x, own]) =>
      SparseMap.copying([...own.keys()], [...own.values()]).bind(space, { x, y: list }),
    );
    const readers = [space.reader(list), space.reader(list)];
    let latest: Moment = { time: 0, iterations: 0 };
    const keys = this.parts.flatMap((part) => part.keys);
    reductions.include(keys, async (turn) => {
      const moment = latest;
      const values = await readers[turn].read();
      return this.parts.flatMap(({ figures }) => [...figures(values, moment)]);
    });
    return (moment) => {
      latest = moment;
      runAll(gather);
    };
  }
}
