import maskShader from "../../../../shaders/papers/mask.wgsl?raw";
import { defineKernel, type Field } from "../../../backend/kernel.js";
import { runAll, type Workspace } from "../../../backend/workspace.js";
import { combine, fill } from "../../../kernels/pointwise.js";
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

/** `large` is 1 at Y and at the details that the rule keeps, and `small` at the rest. If they change, changed[0] = 1. */
const maskKernel = defineKernel({
  name: "mask",
  fields: { values: "in", large: "inout", small: "out", changed: "inout" },
  scalars: { n: "i32", neighbours: "i32", threshold: "f32" },
  shader: maskShader,
  threads: ({ n }) => [n, 1],
  cpu({ values, large, small, changed }, { n, neighbours, threshold }) {
    for (let i = 0; i < n; i++) {
      let kept = i % 2 === 0;
      for (let m = -neighbours; m <= neighbours && !kept; m++) {
        kept = Math.abs(values[(i + 2 * m + neighbours * n) % n]) >= threshold;
      }
      if (large[i] !== Number(kept)) changed[0] = 1;
      large[i] = Number(kept);
      small[i] = Number(!kept);
    }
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
    const [values, large, small] = [0, 1, 2].map(() => space.field(u.shape));
    const changed = space.field([1, 1]);
    this.large = large;
    this.small = small;
    this.changed = changed;
    this.operations = [
      combine(space, values, { x: u }),
      { run: transfers(space, values, order).decompose },
      fill(space, changed, 0),
      space.bind(maskKernel, { values, large, small, changed }, { n: u.length, neighbours, threshold }),
    ];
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
