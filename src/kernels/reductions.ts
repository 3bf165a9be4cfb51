import type { Reader } from "../backend/backend.js";
import type { Bindings, Field, FieldRecord, Kernel, ScalarRecord, Scalars } from "../backend/kernel.js";
import { runAll, type Workspace } from "../backend/workspace.js";
import { foldKernel, normsKernel, reductionThreads } from "./reduce.js";

/** Partial results that a reduction leaves for the host, which finishes them in float64. */
const WIDTH = 32;
/** Partial results that a thread folds in one pass. */
const FAN_IN = 64;

/** Every reduction at one moment, by name: `"motion 64×64.energy"`. It is plain data, so a checkpoint can hold it. */
export type Reading = Readonly<Record<string, number>>;

/** The names of a first pass's two sums and two maxima. Those that it does not use are left out. */
export interface Totals<Name extends string> {
  readonly sums?: readonly Name[];
  readonly maxima?: readonly Name[];
}

export interface Reduction<Name extends string> {
  /** Records the reduction. Its result shows in the readings from then on. */
  run(): void;
  of(reading: Reading): Record<Name, number>;
}

/** With d = x − y: Σ w d², Σ w d (or Σ w |d|), and the largest |d|. */
export type Norms = Reduction<"squares" | "sum" | "largest">;

type FirstPassFields = FieldRecord & { readonly partials: "out" };
type FirstPassScalars = ScalarRecord & { readonly nx: "i32"; readonly ny: "i32" };

/** Reductions whose partial results lie in one small field, so that one readback brings them all. */
interface Page {
  readonly results: Field;
  readonly readers: readonly Reader[];
  /** For each reduction, the keys of its sums and of its maxima. */
  readonly keys: Required<Totals<string>>[];
}

function sumOf(partials: ArrayLike<number>, first: number): number {
  let sum = 0;
  for (let k = 0; k < WIDTH; k++) sum += partials[first + 4 * k];
  return sum;
}

function maximumOf(partials: ArrayLike<number>, first: number): number {
  let largest = 0;
  for (let k = 0; k < WIDTH; k++) largest = Math.max(largest, partials[first + 4 * k]);
  return largest;
}

/** The named reductions of one object. */
export class Reductions {
  /** The keys of every reading. */
  readonly keys = new Set<string>();
  private readonly pages: Page[] = [];
  private readonly scratch: Field[][] = [[], []];
  private readonly included: ((turn: number, reading: Record<string, number>) => Promise<void>)[] = [];
  private turn = 0;

  constructor(
    private readonly space: Workspace,
    private readonly pageSize = 96,
  ) {}

  /** A reduction whose first pass is `kernel`, over nx × ny points. The same name may serve on grids of other sizes. */
  add<F extends FirstPassFields, S extends FirstPassScalars, const Name extends string>(
    name: string,
    { sums = [], maxima = [] }: Totals<Name>,
    kernel: Kernel<F, S>,
    fields: Omit<Bindings<F>, "partials">,
    scalars: Scalars<S>,
  ): Reduction<Name> {
    const size = scalars as { nx: number; ny: number };
    const keyOf = (total: Name): string => `${name} ${size.nx}×${size.ny}.${total}`;
    const totals = [...sums, ...maxima].map((total) => [total, keyOf(total)] as const);
    for (const [, key] of totals) {
      if (this.keys.has(key)) throw new Error(`there are two reductions named "${key}"`);
      this.keys.add(key);
    }
    const { results, keys } = this.openPage();
    const offset = WIDTH * (keys.push({ sums: sums.map(keyOf), maxima: maxima.map(keyOf) }) - 1);
    const [columns, bands] = reductionThreads(size);
    let count = columns * bands;
    let partials = this.partials(0, count);
    const passes: { run(): void }[] = [this.space.bind(kernel, { ...fields, partials } as Bindings<F>, scalars)];
    while (count > WIDTH * FAN_IN) {
      const width = Math.ceil(count / FAN_IN);
      const folded = this.partials(passes.length % 2, width);
      passes.push(this.space.bind(foldKernel, { partials, folded }, { count, width, offset: 0 }));
      [partials, count] = [folded, width];
    }
    passes.push(this.space.bind(foldKernel, { partials, folded: results }, { count, width: WIDTH, offset }));
    return {
      run: () => runAll(passes),
      of(reading) {
        const values = {} as Record<Name, number>;
        for (const [total, key] of totals) values[total] = reading[key];
        return values;
      },
    };
  }

  /** `weights` holds a factor for each column and then one for each row. With `absolute`, the sum is of magnitudes. */
  norms(name: string, x: Field, options: { y?: Field; weights?: Field; absolute?: boolean } = {}): Norms {
    const { y, weights, absolute = false } = options;
    const scalars = { nx: x.shape[0], ny: x.shape[1], ABSOLUTE: absolute };
    return this.add(name, { sums: ["squares", "sum"], maxima: ["largest"] }, normsKernel, { x, y, weights }, scalars);
  }

  /** Adds figures that their owner reads back and works out on the host. `turn` is 0 and 1 in turn, for two readers. */
  include(keys: readonly string[], read: (turn: number) => Promise<ArrayLike<number>>): void {
    for (const key of keys) this.keys.add(key);
    this.included.push(async (turn, reading) => {
      const values = await read(turn);
      for (const [k, key] of keys.entries()) reading[key] = values[k];
    });
  }

  /** Starts a readback. Two may be under way. */
  async read(): Promise<Reading> {
    this.turn = 1 - this.turn;
    const reading: Record<string, number> = {};
    const finish = async ({ readers, keys }: Page): Promise<void> => {
      const values = await readers[this.turn].read();
      for (const [slot, { sums, maxima }] of keys.entries()) {
        const first = 4 * WIDTH * slot;
        for (let k = 0; k < sums.length; k++) reading[sums[k]] = sumOf(values, first + k);
        for (let k = 0; k < maxima.length; k++) reading[maxima[k]] = maximumOf(values, first + 2 + k);
      }
    };
    await Promise.all([...this.pages.map(finish), ...this.included.map((read) => read(this.turn, reading))]);
    return reading;
  }

  private openPage(): Page {
    const last = this.pages.at(-1);
    if (last && last.keys.length < this.pageSize) return last;
    const results = this.space.field([4 * WIDTH * this.pageSize, 1]);
    const page = { results, readers: [this.space.reader(results), this.space.reader(results)], keys: [] };
    this.pages.push(page);
    return page;
  }

  /** Reductions run one after another, so they share the fields between their passes. */
  private partials(side: number, count: number): Field {
    const found = this.scratch[side].find((field) => field.length >= 4 * count);
    if (found) return found;
    const field = this.space.field([4 * count, 1]);
    this.scratch[side].push(field);
    return field;
  }
}
