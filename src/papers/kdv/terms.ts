import forms from "../../../shaders/papers/quotient.as.ts?forms";
import shader from "../../../shaders/papers/quotient.wgsl?raw";
import { defineKernel, type Field } from "../../backend/kernel.js";
import type { Workspace } from "../../backend/workspace.js";
import type { Case } from "../../case/schema/index.js";
import { differenceOrderOf } from "../../case/schema/space.js";
import { InputError } from "../../errors.js";
import type { Forcing } from "../../flow/forcing.js";
import { RING } from "../semilinear/operators/bind.js";
import { derivativesOf } from "../semilinear/operators/derivatives.js";
import { type Scaled, stencil } from "../semilinear/operators/stencil.js";
import { composed, reachOf, scaled, type Taps, tapAt, tapsOf } from "../semilinear/operators/taps.js";
import type { KdvParameters } from "../semilinear/parameters.js";
import { adding, type SemilinearTerms, type Term } from "../semilinear/schemes/system.js";

/**
 * result[i] = (F(a) − F(b)) / (a − b), with F(u) = u^(POWER + 2) / ((POWER + 1)(POWER + 2)), where a is u + ahead delta
 * at i + spread, and b is u + behind delta at i − spread. It is summed as a polynomial, so a = b gives F′(a).
 */
const quotientKernel = defineKernel({
  name: "quotient",
  fields: { u: "in", delta: "in?", result: "out" },
  scalars: { n: "i32", spread: "i32", ahead: "f32", behind: "f32", POWER: "const" },
  shader,
  threads: ({ n }) => [n, 1],
  cpu({ u, delta, result }, { n, spread, ahead, behind, POWER }) {
    const moved = (i: number, share: number): number => u[i] + (delta.length > 0 ? share * delta[i] : 0);
    for (let i = 0; i < n; i++) {
      const a = moved((i + spread) % n, ahead);
      const b = moved((i + spread * (n - 1)) % n, behind);
      let sum = 1;
      for (let m = 0, power = b; m <= POWER; m++, power *= b) sum = sum * a + power;
      result[i] = sum / ((POWER + 1) * (POWER + 2));
    }
  },
  wasm: ({ n }) => ({ form: forms.quotient, items: n }),
});

/** Where a quotient takes its two values, as shares of the step's increment, and how much it counts. */
export interface Quotient {
  readonly ahead: number;
  readonly behind: number;
  readonly weight: number;
  /** Takes them from the two points that the derivative joins, as in (3.28), rather than from one. */
  readonly straddles?: boolean;
}

/** The narrowest third derivative of order 4, times 8h³. */
const THIRD = [1, -8, 13, 0, -13, 8, -1];

/**
 * The first derivative, and L = −μ ∂³. For `dfp` to keep an energy, ∂³ must be the product of that first derivative and
 * a second one (lemma 3 of the paper). At order 2 every scheme has that form.
 */
export function differencesOf(input: Case, mu: number, spacing: number): Record<"first" | "linear", Taps> {
  const order = differenceOrderOf(input) ?? 2;
  const derivatives = derivativesOf(order, false, spacing);
  if (!derivatives) throw new InputError(`space.order: expected 2 or 4 for kdv, got ${order}.`);
  const first = derivatives.first.numerator;
  const isProduct = order === 2 || input.time?.scheme === "dfp";
  const third = isProduct ? composed(first, derivatives.second.numerator) : scaled(1 / (8 * spacing ** 3), THIRD);
  return { first, linear: scaled(-mu, third) };
}

/** L = −μ ∂³ and N = −∂ F′(u), on a periodic line. */
export class KdvTerms implements SemilinearTerms {
  private readonly flux: Field;

  constructor(
    readonly space: Workspace,
    readonly u: Field,
    private readonly parameters: KdvParameters,
    private readonly taps: Record<"first" | "linear", Taps>,
    private readonly forcing: Forcing,
  ) {
    this.flux = space.field(u.shape);
  }

  linear(x: Field, result: Field, add = false): Scaled {
    return stencil(this.space, this.taps.linear, RING, x, result, add);
  }

  nonlinear(x: Field, result: Field): Term {
    const advection = this.advection({ ahead: 0, behind: 0, weight: 1 }, x, undefined, result, false);
    const force = this.force(result);
    return (time, scale) => {
      advection(scale);
      force(time, scale);
    };
  }

  /** result += scale f. */
  force(result: Field): Term {
    const { forcing } = this;
    const add = forcing.source && adding(this.space, forcing.source, result);
    return (time, scale) => {
      forcing.updateSource(time);
      add?.(scale);
    };
  }

  /**
   * result (+)= −scale ∂ (a quotient of F). One that straddles keeps the norm. It does so at fourth order too, because
   * each pair of taps of the derivative gets a quotient of its own spread.
   */
  advection(quotient: Quotient, u: Field, delta: Field | undefined, result: Field, add: boolean): Scaled {
    const { space, flux } = this;
    const { ahead, behind, weight, straddles } = quotient;
    const { first } = this.taps;
    const pairs = (spread: number): Taps => tapsOf(spread, (at) => (Math.abs(at) === spread ? tapAt(first, at) : 0));
    const spreads = straddles ? Array.from({ length: reachOf(first) }, (_, k) => k + 1) : [0];
    const terms = spreads.map((spread, k) => {
      const scalars = { n: u.length, spread, ahead, behind, POWER: this.parameters.power };
      return {
        evaluate: space.bind(quotientKernel, { u, delta, result: flux }, scalars),
        derive: stencil(space, straddles ? pairs(spread) : first, RING, flux, result, add || k > 0),
      };
    });
    return (scale) => {
      for (const { evaluate, derive } of terms) {
        evaluate.run();
        derive(-weight * scale);
      }
    };
  }
}
