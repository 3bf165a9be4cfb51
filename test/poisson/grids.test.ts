import fc from "fast-check";
import { expect, test } from "vitest";
import { CpuBackend } from "../../src/backend/cpu.js";
import { Workspace } from "../../src/backend/workspace.js";
import { Axis } from "../../src/grid/axis.js";
import { fieldData, layoutOf } from "../../src/grid/grid.js";
import { sample } from "../../src/grid/interpolate.js";
import { lowPass, prolongation, restriction, transferMap } from "../../src/hierarchy/transfers.js";
import { noise } from "../../src/math/random.js";
import { createPoissonSolver } from "../../src/poisson/choose.js";
import { relaxKernel } from "../../src/poisson/multigrid/kernels.js";
import { Multigrid } from "../../src/poisson/multigrid/multigrid.js";
import { stencilOf } from "../../src/poisson/multigrid/tables.js";

const axisOf = (cells, { length = 1, periodic = false, stretch = 0 } = {}) =>
  new Axis({ cells, extent: [0, length], periodic, stretch });

function apply({ rows, columns }, values) {
  return rows.map(({ first, weights }) =>
    weights.reduce((sum, weight, k) => sum + weight * values[(first + k + columns) % columns], 0),
  );
}

/** Multigrid down to a few cells. */
function deepest(space, plane) {
  const isSmall = Math.min(plane.x.axis.cells, plane.y.axis.cells) < 8;
  return isSmall ? createPoissonSolver(space, plane) : new Multigrid(space, plane, deepest);
}

/** The factors by which each of six cycles lowers the residual. */
function contractions(plane) {
  const space = new Workspace(new CpuBackend());
  const multigrid = deepest(space, plane);
  const [x, y] = [plane.x.axis, plane.y.axis];
  const weight = (k) => (x.widths[k % x.cells] * y.widths[Math.floor(k / x.cells)]) / (x.length * y.length);
  const rough = noise(multigrid.rhs.length, 1).map((value, k) => value + Math.sin((3 * k) / multigrid.rhs.length));
  const mean = rough.reduce((sum, value, k) => sum + value * weight(k), 0);
  space.backend.write(
    multigrid.rhs,
    rough.map((value) => value - mean),
  );
  const [stencil, result] = [
    space.table([...stencilOf(plane.x), ...stencilOf(plane.y)]),
    space.field(multigrid.rhs.shape),
  ];
  const grid = { nx: x.cells, ny: y.cells, PERIODIC_X: x.periodic, PERIODIC_Y: y.periodic };
  const residual = space.bind(
    relaxKernel,
    { stencil, x: multigrid.solution, rhs: multigrid.rhs, result },
    { ...grid, a: 0, b: -1, c: 1 },
  );
  const norms = [1, 2, 3, 4, 5, 6, 7].map((cycles) => {
    multigrid.solve(cycles);
    residual.run();
    return Math.sqrt(space.backend.array(result).reduce((sum, value, k) => sum + value * value * weight(k), 0));
  });
  return norms.slice(1).map((norm, k) => norms[k] / norm);
}

const sides = fc.constantFrom("walls", "open", "periodic");
const cellAxis = (cells, side, options) => ({
  axis: axisOf(cells, { ...options, periodic: side === "periodic" }),
  open: [false, side === "open"],
});

test("a multigrid cycle lowers the residual eightfold on uniform grids of any size", () => {
  const cells = fc.oneof(fc.integer({ min: 12, max: 150 }), fc.constantFrom(64, 128, 257));
  const converges = fc.property(
    cells,
    cells,
    sides,
    sides,
    fc.constantFrom(1, 1.4, 5),
    (nx, ny, alongX, alongY, length) => {
      expect(
        Math.min(...contractions({ x: cellAxis(nx, alongX, { length }), y: cellAxis(ny, alongY) })),
      ).toBeGreaterThan(8);
    },
  );
  fc.assert(converges, { seed: 3, numRuns: 30 });
});

test.each([
  [64, 64, 1, 1.5],
  [51, 37, 3, 2.5],
  [400, 9, 10, 0],
])("multigrid converges on %d × %d cells, %d long, stretched by %d", (nx, ny, length, stretch) => {
  const factors = contractions({ x: cellAxis(nx, "open", { length, stretch }), y: cellAxis(ny, "walls", { stretch }) });
  expect(Math.min(...factors)).toBeGreaterThan(4);
});

test("every transfer commutes with the difference from nodes to cells, so it keeps a flow divergence-free", () => {
  const rules = fc.constantFrom(
    [restriction(4), 0.5],
    [restriction(2), 0.5],
    [prolongation(6), 2],
    [prolongation(4), 2],
    [lowPass, 1],
  );
  const shapes = fc.constantFrom({ periodic: true }, {}, { stretch: 1.7 });
  const commutes = fc.property(rules, fc.integer({ min: 4, max: 20 }), shapes, ([rule, ratio], half, shape) => {
    const from = axisOf(2 * half, shape);
    const to = from.withCells(ratio * from.cells);
    const slope = (axis, psi) => Array.from(axis.widths, (width, i) => (psi[(i + 1) % psi.length] - psi[i]) / width);
    const psi = noise(from.line("nodes").points.length, half);
    const moved = apply(transferMap(rule, from.line("cells"), to.line("cells")), slope(from, psi));
    const expected = slope(to, apply(transferMap(rule, from.line("nodes"), to.line("nodes")), psi));
    expect(moved).toEqual(expected.map((value) => expect.closeTo(value, 9)));
  });
  fc.assert(commutes, { seed: 4, numRuns: 60 });
});

test("the transfers leave a cubic alone, up to the walls", () => {
  const [coarse, fine] = [axisOf(8).line("nodes"), axisOf(16).line("nodes")];
  const cubic = ({ points }) => [...points].map((x) => (x - 0.3) ** 3 + x * x);
  for (const [rule, from, to] of [
    [restriction(4), fine, coarse],
    [prolongation(6), coarse, fine],
    [lowPass, fine, fine],
  ]) {
    expect(apply(transferMap(rule, from, to), cubic(from))).toEqual(
      cubic(to).map((value) => expect.closeTo(value, 13)),
    );
  }
});

test("sampling is exact for cubics, wraps a period, and refuses points outside", () => {
  const layout = layoutOf({ x: axisOf(7, { stretch: 1 }), y: axisOf(32, { periodic: true }) }, "centres", "cells");
  const exact = (x, y) => x ** 3 * Math.cos(2 * Math.PI * y);
  const field = fieldData(
    layout,
    Float64Array.from([...layout.y.points].flatMap((y) => [...layout.x.points].map((x) => exact(x, y)))),
  );
  expect(sample(field, 0.97, layout.y.points[3])).toBeCloseTo(exact(0.97, layout.y.points[3]), 13);
  expect(sample(field, 0.6, -2.001)).toBeCloseTo(exact(0.6, -2.001), 4);
  expect(() => sample(field, 1.5, 0)).toThrow(/^x: 1.5 is outside/);
});
