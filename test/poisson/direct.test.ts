import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { epsilonOf } from "../../src/backend/backend.js";
import { CpuBackend } from "../../src/backend/cpu.js";
import { Workspace } from "../../src/backend/workspace.js";
import { Axis } from "../../src/grid/axis.js";
import { noise } from "../../src/math/random.js";
import { createPoissonSolver } from "../../src/poisson/choose.js";
import { DirectSolver } from "../../src/poisson/direct/direct.js";
import { eigenbasisOf } from "../../src/poisson/direct/eigenvectors.js";
import { Multigrid } from "../../src/poisson/multigrid/multigrid.js";
import { stencilOf } from "../../src/poisson/multigrid/tables.js";
import { useBackends } from "../support/backends.js";

const opened = useBackends();
const BACKENDS = {
  reference: () => new CpuBackend(),
  tuned: () => opened.cpu,
  software: () => opened.gpu,
  hardware: () => Object.create(opened.gpu, { adapter: { value: { name: "posing", software: false } } }),
};

const ENDS = ["periodic", "wall wall", "wall open", "open wall", "open open"];

function cellAxis(cells, ends, stretch = 0, length = 1) {
  const periodic = ends === "periodic";
  const axis = new Axis({ cells, extent: [0, length], periodic, stretch: periodic ? 0 : stretch });
  return { axis, open: [ends.startsWith("open"), ends.endsWith("open")] };
}

/** Δx by multigrid's stencil, which shares no code with the direct solver; and the sum of its coefficients. */
function laplacian({ x, y }, values) {
  const [result, diagonal] = [0, 1].map(() => new Float64Array(values.length));
  for (const [line, stride] of [
    [x, 1],
    [y, x.axis.cells],
  ]) {
    const [stencil, { cells, periodic }] = [stencilOf(line), line.axis];
    for (let k = 0; k < values.length; k++) {
      const i = Math.floor(k / stride) % cells;
      for (let side = 0; side < 2; side++) {
        const next = (i + 2 * side - 1 + cells) % cells;
        const beyond = periodic || next === i + 2 * side - 1 ? values[k + (next - i) * stride] : 0;
        result[k] += stencil[2 * i + side] * (beyond - values[k]);
        diagonal[k] += stencil[2 * i + side];
      }
    }
  }
  return { result, diagonal };
}

/** The largest residual, in units of what one rounding of the solution's largest value would leave. */
async function roundings(backend, plane, along) {
  const space = new Workspace(backend);
  const solver = new DirectSolver(space, plane, along);
  const [x, y] = [plane.x.axis, plane.y.axis];
  const rhs = noise(solver.rhs.length, 5).map((value, k) => value + Math.sin((3 * k) / solver.rhs.length));
  backend.write(solver.rhs, rhs);
  solver.solve(1);
  const solution = await backend.read(solver.solution);
  space.dispose();
  const share = (k) => (x.widths[k % x.cells] * y.widths[Math.floor(k / x.cells)]) / (x.length * y.length);
  const isClosed = ![...plane.x.open, ...plane.y.open].includes(true);
  const mean = isClosed ? rhs.reduce((sum, value, k) => sum + value * share(k), 0) : 0;
  const { result, diagonal } = laplacian(plane, solution);
  const unit = epsilonOf(backend) * solution.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  return result.reduce((most, value, k) => Math.max(most, Math.abs(value + mean - rhs[k]) / (unit * diagonal[k])), 0);
}

const axes = fc.tuple(
  fc.integer({ min: 2, max: 41 }),
  fc.constantFrom(...ENDS),
  fc.constantFrom(0, 0, 1.2, 3),
  fc.constantFrom(1, 0.3, 10),
);

describe.each(Object.keys(BACKENDS))("on the %s backend", (name) => {
  test("a direct solve leaves only rounding, for any sides, lengths and stretching, along either axis", async () => {
    const property = fc.asyncProperty(axes, axes, fc.constantFrom("x", "y"), async (x, y, along) => {
      expect(await roundings(BACKENDS[name](), { x: cellAxis(...x), y: cellAxis(...y) }, along)).toBeLessThan(40);
    });
    await fc.assert(property, { seed: 2, numRuns: 100 });
  });

  test.each([
    [300, "wall wall"],
    [1000, "periodic"],
    [1100, "periodic"],
    [40_000, "wall open"],
  ])("a line of %d cells, %s, is solved as well", async (cells, ends) => {
    const plane = { x: cellAxis(3, "wall wall"), y: cellAxis(cells, ends, 1) };
    expect(await roundings(BACKENDS[name](), plane, "x")).toBeLessThan(40);
  });
});

test.each([
  ["a uniform grid", cellAxis(960, "wall open"), cellAxis(700, "periodic"), DirectSolver],
  ["a grid that is uniform along y only", cellAxis(700, "open open", 2), cellAxis(750, "wall wall"), DirectSolver],
  ["a small stretched grid", cellAxis(160, "wall wall", 1.2), cellAxis(161, "wall wall", 1.2), DirectSolver],
  ["a large grid with no FFT", cellAxis(301, "wall wall"), cellAxis(308, "wall wall"), Multigrid],
])("%s gets the faster solver", (_, x, y, Solver) => {
  const space = new Workspace(opened.cpu);
  expect(createPoissonSolver(space, { x, y })).toBeInstanceOf(Solver);
  space.dispose();
});

test.each(["wall wall", "periodic"])("on a GPU's path, a solve at 256², %s, stays within its counts", (ends) => {
  const space = new Workspace(BACKENDS.hardware());
  const { counters } = opened.gpu;
  const before = { ...counters };
  createPoissonSolver(space, { x: cellAxis(256, ends), y: cellAxis(256, ends) }).solve(3);
  expect(counters.dispatches - before.dispatches).toBe(3);
  expect((counters.bytesMoved - before.bytesMoved) / 256 ** 2).toBeLessThan(25);
  expect((counters.bytesHeld - before.bytesHeld) / 256 ** 2).toBeLessThan(9);
  return opened.gpu.finish().then(() => space.dispose());
});

test.each(ENDS)("the eigenvectors of a long axis, %s, are orthogonal", (ends) => {
  for (const stretch of [0, 0.05, 3]) {
    const n = 211;
    const { basis } = eigenbasisOf(cellAxis(n, ends, stretch));
    const count = basis.folded ? (n + 1) / 2 : n;
    const weight = (j) => (basis.folded && j < count - 1 ? 2 : 1);
    // Only neighbours in the spectrum can lean towards each other.
    for (let m = 0; m < n; m++) {
      for (const other of m + 1 === n || m + 1 === count ? [m] : [m, m + 1]) {
        let product = 0;
        for (let j = 0; j < count; j++) product += weight(j) * basis.share(m, j) * basis.value(other, j);
        expect(product).toBeCloseTo(Number(other === m), 10);
      }
    }
  }
});
