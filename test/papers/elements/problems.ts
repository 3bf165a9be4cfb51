// Problems with exact solutions, for the tests and for `npm run validate`.
import type { Case } from "../../../src/case/schema/index.js";
import type { FieldData } from "../../../src/grid/grid.js";

/** The velocity of Calgaro 1996, part II, (1.30). Its pressure is x³ y³. */
export const stokesVelocity = [
  (x: number, y: number) => Math.PI * Math.sin(Math.PI * x) ** 2 * Math.sin(2 * Math.PI * y),
  (x: number, y: number) => -Math.PI * Math.sin(2 * Math.PI * x) * Math.sin(Math.PI * y) ** 2,
];

/** α u − ν Δu + ∇p = f for that solution. It is one Euler step of length 1/α from rest, where advection is 0. */
export function stokesCase(cells: number, { alpha = 100, reynolds = 1000, penalty = 1e-3, stretch = 0 } = {}): Case {
  const component = (a: string, b: string): string =>
    `pi * sin(2*pi*${b}) * (alpha * sin(pi*${a})^2 - 2 * viscosity * pi^2 * (2 * cos(2*pi*${a}) - 1))`;
  return {
    equation: "navier-stokes",
    reynolds,
    grid: { cells, stretch },
    space: { elements: true, penalty },
    constants: { alpha },
    forcing: { u: `3 * x^2 * y^3 + ${component("x", "y")}`, v: `3 * x^3 * y^2 - ${component("y", "x")}` },
    time: { dt: 1 / alpha, end: 1 / alpha },
  };
}

/** The l² error of fields at their own points, relative to the l² norm of the exact values. */
export function relativeError(fields: FieldData[], exact: ((x: number, y: number) => number)[]): number {
  let [error, size] = [0, 0];
  for (const [c, { values, x, y }] of fields.entries()) {
    for (const [k, value] of values.entries()) {
      const wanted = exact[c](x[k % x.length], y[Math.floor(k / x.length)]);
      error += (value - wanted) ** 2;
      size += wanted ** 2;
    }
  }
  return Math.sqrt(error / size);
}
