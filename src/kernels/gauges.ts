import type { Reader, Values } from "../backend/backend.js";
import type { Bindings, Field, FieldRecord, Kernel, ScalarRecord, Scalars } from "../backend/kernel.js";
import { runAll, type Workspace } from "../backend/workspace.js";
import { foldKernel, normsKernel, reductionThreads } from "./reduce.js";

/** Partial results that a gauge leaves for the host, which finishes them in float64. */
const WIDTH = 32;
/** Partial results that a thread folds in one pass. */
const FAN_IN = 64;

/** Every gauge of a panel, as read at one moment. */
export type Reading = Values;

/** A reduction on the device: two sums and two maxima. */
export class Gauge {
  constructor(
    private readonly passes: readonly { run(): void }[],
    private readonly first: number,
  ) {}

  /** Records the reduction. Its result shows in the panel's readings from then on. */
  run(): void {
    runAll(this.passes);
  }

  sum(reading: Reading, which: 0 | 1 = 0): number {
    let total = 0;
    for (let k = 0; k < WIDTH; k++) total += reading[4 * (this.first + k) + which];
    return total;
  }

  max(reading: Reading, which: 0 | 1 = 0): number {
    let largest = 0;
    for (let k = 0; k < WIDTH; k++) largest = Math.max(largest, reading[4 * (this.first + k) + 2 + which]);
    return largest;
  }
}

type ReductionFields = FieldRecord & { readonly partials: "out" };
type ReductionScalars = ScalarRecord & { readonly nx: "i32"; readonly ny: "i32" };

/** Gauges whose results lie in one small field, so that one readback brings them all. */
export class Panel {
  private readonly results: Field;
  private readonly readers: Reader[];
  private readonly scratch: Field[][] = [[], []];
  private used = 0;
  private turn = 0;

  constructor(
    private readonly space: Workspace,
    private readonly capacity: number,
  ) {
    this.results = space.field([4 * WIDTH * capacity, 1]);
    this.readers = [space.reader(this.results), space.reader(this.results)];
  }

  /** A gauge whose first pass is `kernel`, over nx × ny points. */
  add<F extends ReductionFields, S extends ReductionScalars>(
    kernel: Kernel<F, S>,
    fields: Omit<Bindings<F>, "partials">,
    scalars: Scalars<S>,
  ): Gauge {
    if (this.used === this.capacity) throw new Error(`this panel holds only ${this.capacity} gauges`);
    const first = WIDTH * this.used++;
    const [columns, bands] = reductionThreads(scalars as { nx: number; ny: number });
    let count = columns * bands;
    let partials = this.partials(0, count);
    const passes: { run(): void }[] = [this.space.bind(kernel, { ...fields, partials } as Bindings<F>, scalars)];
    while (count > WIDTH * FAN_IN) {
      const width = Math.ceil(count / FAN_IN);
      const folded = this.partials(passes.length % 2, width);
      passes.push(this.space.bind(foldKernel, { partials, folded }, { count, width, first: 0 }));
      [partials, count] = [folded, width];
    }
    passes.push(this.space.bind(foldKernel, { partials, folded: this.results }, { count, width: WIDTH, first }));
    return new Gauge(passes, first);
  }

  /**
   * With d = x − y: `sum(reading)` is Σ w d², `sum(reading, 1)` is Σ w d or, if `absolute`, Σ w |d|; and
   * `max(reading)` is the largest |d|. `weights` holds a factor for each column and then one for each row.
   */
  norms(x: Field, { y, weights, absolute = false }: { y?: Field; weights?: Field; absolute?: boolean } = {}): Gauge {
    return this.add(normsKernel, { x, y, weights }, { nx: x.shape[0], ny: x.shape[1], ABSOLUTE: absolute });
  }

  /** Starts a readback. Two may be under way; a reading stays valid until the second one after it arrives. */
  read(): Promise<Reading> {
    this.turn = 1 - this.turn;
    return this.readers[this.turn].read();
  }

  /** Gauges run one after another, so they share the fields between their passes. */
  private partials(side: number, count: number): Field {
    const found = this.scratch[side].find((field) => field.length >= 4 * count);
    if (found) return found;
    const field = this.space.field([4 * count, 1]);
    this.scratch[side].push(field);
    return field;
  }
}
