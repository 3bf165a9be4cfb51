// Fluxes that the regular stencil does not give: through the sides, beside bodies, and through their surfaces.

import forms from "../../../../shaders/flow/scalars/listed.as.ts?forms";
import shader from "../../../../shaders/flow/scalars/listed.wgsl?raw";
import { defineKernel } from "../../../backend/kernel.js";

/** f32 cannot hold every index of a large field, so the list has it as two digits in this base. So has the shader. */
const BASE = 4096;
/** The values in an entry's head, and in each of its terms. */
const [HEAD, TERM] = [4, 5];
/** The axis of an entry that belongs to no face. */
export const SURFACE = 2;

/** An index, with its weights in the value that is carried forward, in the one carried backward, and in conduction. */
export type Term = readonly [index: number, forward: number, backward: number, conducted: number];

export interface Listed {
  readonly axis: number;
  /** Its point among the fluxes of that axis. */
  readonly point: number;
  /** Whether it adds to the regular flux, or takes its place. */
  readonly adds: boolean;
  /** A term of the given values, and those of the cells. */
  readonly given: Term;
  readonly cells: readonly Term[];
}

export function packList(entries: readonly Listed[]): { list: Float64Array; count: number; terms: number } {
  const terms = entries.reduce((most, { cells }) => Math.max(most, cells.length), 0);
  const list = new Float64Array(entries.length * (HEAD + TERM * (1 + terms)));
  const digits = (index: number): number[] => [Math.floor(index / BASE), index % BASE];
  for (const [k, { axis, point, adds, given, cells }] of entries.entries()) {
    const body = [given, ...cells].flatMap(([index, ...weights]) => [...digits(index), ...weights]);
    list.set([...digits(point), axis, Number(adds), ...body], k * (HEAD + TERM * (1 + terms)));
  }
  return { list, count: entries.length, terms };
}

/**
 * Sets the flux of each entry: what is carried if the velocity is bound, plus what is conducted if CONDUCTS. `passed`
 * takes these fluxes, and its second half gains them times `share`.
 */
export const listedKernel = defineKernel({
  name: "scalar-listed",
  fields: { list: "in", given: "in", c: "in", u: "in?", v: "in?", fluxX: "inout", fluxY: "inout", passed: "inout" },
  scalars: { count: "i32", terms: "i32", share: "f32", CONDUCTS: "flag" },
  shader,
  threads: ({ count }) => [count, 1],
  traffic: ({ count, terms }, { list }) => list.length + count * (terms + 6),
  cpu({ list, given, c, u, v, fluxX, fluxY, passed }, { count, terms, share, CONDUCTS }) {
    const indexAt = (k: number): number => BASE * list[k] + list[k + 1];
    for (let entry = 0; entry < count; entry++) {
      const head = entry * (HEAD + TERM * (1 + terms));
      const [point, axis] = [indexAt(head), list[head + 2]];
      const flux = axis === 0 ? fluxX : fluxY;
      const speed = u.length > 0 && axis !== SURFACE ? (axis === 0 ? u : v)[point] : 0;
      let sum = list[head + 3] > 0 ? flux[point] : 0;
      for (let m = 0, k = head + HEAD; m <= terms; m++, k += TERM) {
        const weight = speed * list[speed > 0 ? k + 2 : k + 3] + (CONDUCTS ? list[k + 4] : 0);
        sum += weight * (m === 0 ? given : c)[indexAt(k)];
      }
      if (axis !== SURFACE) flux[point] = sum;
      passed[entry] = sum;
      passed[count + entry] += share * sum;
    }
  },
  wasm: ({ count }) => ({ form: forms.listed, items: count }),
});
