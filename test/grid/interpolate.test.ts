import fc from "fast-check";
import { expect, test } from "vitest";
import { resample, sample } from "../../src/grid/interpolate.js";

function fieldOf(f, x, y, period, order) {
  const values = Float64Array.from({ length: x.length * y.length }, (_, k) =>
    f(x[k % x.length], y[(k / x.length) | 0]),
  );
  return { values, shape: [x.length, y.length], x, y, period, order };
}

const even = (count, n, length) => Float64Array.from({ length: count }, (_, i) => -1 + (length * i) / n);
const share = fc.double({ min: 0, max: 1, noNaN: true });
const seeded = { seed: 17, numRuns: 200 };

test.each([
  [undefined, 3],
  [4, 5],
])("at order %s, polynomials of degree %i are exact on uneven points", (order, degree) => {
  const f = (x, y) => (x - 0.3) ** degree * (y + 0.2) ** degree;
  const points = even(9, 8, 2).map((s) => Math.tanh(s) / Math.tanh(1));
  const field = fieldOf(f, points, points, [0, 0], order);
  const property = fc.property(share, share, (a, b) => {
    const [x, y] = [2 * a - 1, 2 * b - 1];
    expect(sample(field, x, y)).toBeCloseTo(f(x, y), 12);
    expect(resample(field, [x], [y])[0]).toBeCloseTo(f(x, y), 12);
  });
  fc.assert(property, seeded);
});

test("a spectral field is exact up to its shortest wave, and so is one that rises across its period", () => {
  const cells = fc.integer({ min: 2, max: 120 });
  const property = fc.property(cells, cells, share, share, fc.boolean(), (nx, ny, a, b, closed) => {
    const [m, n] = [nx, ny].map((count) => Math.floor((count - 1) / 3));
    const f = (x, y) => Math.sin(Math.PI * m * x + 1) * Math.cos((2 * Math.PI * n * y) / 3) + (closed ? 2 * x - y : 1);
    const [xs, ys] = [even(nx + closed, nx, 2), even(ny + closed, ny, 3)];
    const field = fieldOf(f, xs, ys, closed ? [0, 0] : [2, 3], "spectral");
    const [x, y] = [2 * a - 1, 3 * b - 1];
    expect(sample(field, x, y)).toBeCloseTo(f(x, y), 10);
    expect(resample(field, [x], [y])[0]).toBeCloseTo(f(x, y), 10);
  });
  fc.assert(property, seeded);
});
