// Several fields at one point after another. Fields that share their points along an axis share the weights too.
import type { FieldData } from "../../grid/grid.js";
import { Stencil } from "../../grid/stencils.js";

interface Along {
  readonly points: Float64Array;
  readonly period: number;
  readonly order: FieldData["order"];
  readonly stencil: Stencil;
}

function shared(known: Along[], points: Float64Array, period: number, order: FieldData["order"]): Stencil {
  const isSame = (one: Along): boolean =>
    one.period === period &&
    one.order === order &&
    one.points.length === points.length &&
    one.points.every((at, k) => at === points[k]);
  if (!known.some(isSame)) known.push({ points, period, order, stencil: new Stencil() });
  return known[known.findIndex(isSame)].stencil;
}

function locateAll(known: readonly Along[], at: number): void {
  for (const { points, period, order, stencil } of known) {
    if (order === "spectral") stencil.fourier(points, period, at);
    else stencil.polynomial(points, period, at, order === 4 ? 6 : 4);
  }
}

/** Returns what appends to a list the values that `sample` gives for each field, at a point of the domain. */
export function samplerOf(fields: readonly FieldData[]): (list: number[], x: number, y: number) => void {
  const [alongX, alongY]: Along[][] = [[], []];
  const parts = fields.map(({ values, x, y, period, order }) => ({
    values,
    pitch: x.length,
    columns: shared(alongX, x, period[0], order),
    rows: shared(alongY, y, period[1], order),
  }));
  return (list, x, y) => {
    locateAll(alongX, x);
    locateAll(alongY, y);
    for (const { values, pitch, columns, rows } of parts) {
      const { size, indices, weights } = columns;
      let total = 0;
      for (let m = 0; m < rows.size; m++) {
        const start = rows.indices[m] * pitch;
        let sum = 0;
        for (let k = 0; k < size; k++) sum += weights[k] * values[start + indices[k]];
        total += rows.weights[m] * sum;
      }
      list.push(total);
    }
  };
}
