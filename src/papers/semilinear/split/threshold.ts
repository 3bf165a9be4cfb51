import anyShader from "../../../../shaders/papers/any.wgsl?raw";
import maskShader from "../../../../shaders/papers/mask.wgsl?raw";
import { defineKernel, type Field } from "../../../backend/kernel.js";
import { runAll, type Workspace } from "../../../backend/workspace.js";
import { combine } from "../../../kernels/pointwise.js";
import { product } from "../operators/stencil.js";
import { added, scaled, type Taps, trimmed } from "../operators/taps.js";
import type { Split, Unknowns } from "../schemes/system.js";
import { rowOf, transfers, unknownsOf } from "./blocks.js";
import { MaskedSolver } from "./masked.js";

/** Calgaro, Chehab et al., (4.32): a detail is small if it is under the threshold, and so are its neighbours. */
export interface Rule {
  readonly order: number;
  readonly threshold: number;
  readonly neighbours: number;
}

/** `large` is 1 at Y and at the details that the rule keeps, and `small` at the rest. `moved` is 1 where they change. */
const maskKernel = defineKernel({
  name: "mask",
  fields: { values: "in", large: "inout", small: "out", moved: "out" },
  scalars: { n: "i32", neighbours: "i32", threshold: "f32" },
  shader: maskShader,
  threads: ({ n }) => [n, 1],
  cpu({ values, large, small, moved }, { n, neighbours, threshold }) {
    for (let i = 0; i < n; i++) {
      let kept = i % 2 === 0;
      for (let m = -neighbours; m <= neighbours && !kept; m++) {
        kept = Math.abs(values[(i + 2 * m + neighbours * n) % n]) >= threshold;
      }
      moved[i] = Number(large[i] !== Number(kept));
      large[i] = Number(kept);
      small[i] = Number(!kept);
    }
  },
});

/** The values that one invocation of `anyKernel` reads. */
const GROUP = 1024;

/** result[k] is the largest of the k-th group of `size` values, each 0 or 1. */
const anyKernel = defineKernel({
  name: "any",
  fields: { values: "in", result: "out" },
  scalars: { n: "i32", size: "i32" },
  shader: anyShader,
  threads: ({ n, size }) => [Math.ceil(n / size), 1],
  cpu({ values, result }, { n, size }) {
    for (let k = 0; k * size < n; k++) result[k] = Number(values.subarray(k * size, (k + 1) * size).includes(1));
  },
});

/** Which unknowns of a field are large and which small. */
export class Masks {
  readonly large: Field;
  readonly small: Field;
  /** One value: whether the last update moved any unknown. */
  private readonly changed: Field;
  private readonly operations: { run(): void }[];

  constructor(
    private readonly space: Workspace,
    u: Field,
    { order, threshold, neighbours }: Rule,
  ) {
    const [values, large, small, moved] = [0, 1, 2, 3].map(() => space.field(u.shape));
    this.large = large;
    this.small = small;
    this.operations = [
      combine(space, values, { x: u }),
      { run: transfers(space, values, order).decompose },
      space.bind(maskKernel, { values, large, small, moved }, { n: u.length, neighbours, threshold }),
    ];
    this.changed = moved;
    while (this.changed.length > 1) {
      const [flags, n] = [this.changed, this.changed.length];
      this.changed = space.field([Math.ceil(n / GROUP), 1]);
      this.operations.push(space.bind(anyKernel, { values: flags, result: this.changed }, { n, size: GROUP }));
    }
  }

  /** A field of one value, to which each update that moves an unknown adds 1. */
  watch(): Field {
    const count = this.space.field([1, 1]);
    this.operations.push(combine(this.space, count, { x: this.changed, c: 1 }));
    return count;
  }

  update(): void {
    runAll(this.operations);
  }
}

/** The split by the size of the details, as of the masks' last update. */
export function splitByThreshold(space: Workspace, L: Taps, order: number, masks: Masks): Split {
  const [even, odd] = [trimmed(rowOf(L, order, 0)), trimmed(rowOf(L, order, 1))];
  // The even row is padded to the reach of the odd one.
  const rows = [added(even, scaled(0, odd)), odd] as const;
  const part = (mask: Field): Unknowns =>
    unknownsOf(space, order, (field, solves) => {
      const solver = solves ? new MaskedSolver(space, rows, mask, masks.watch()) : undefined;
      const own = solver?.values ?? space.field(field.shape);
      const [select, back] = [product(space, field, mask, own), combine(space, field, { x: own })];
      return (weight) => {
        select(1);
        solver?.run(weight);
        back.run();
      };
    });
  return { large: part(masks.large), small: part(masks.small) };
}
