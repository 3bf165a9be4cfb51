import fc from "fast-check";
import { expect, test } from "vitest";
import { Axis } from "../../../src/grid/axis.js";
import { addAdvection } from "../../../src/papers/elements/advection.js";
import { ConjugateGradients } from "../../../src/papers/elements/conjugate-gradients.js";
import { linearTime, nonlinearTime } from "../../../src/papers/elements/freezing.js";
import { Mesh } from "../../../src/papers/elements/mesh.js";
import { meshOf } from "../../../src/papers/elements/nested.js";
import { Splitting, withoutBoundary } from "../../../src/papers/elements/splitting.js";
import { factorLength, PenalisedStokes } from "../../../src/papers/elements/stokes.js";

const axis = (cells, length, stretch) => new Axis({ cells, extent: [0, length], periodic: false, stretch });
const nested = (nx, ny, stretch) => meshOf({ dimensions: 2, x: axis(nx, 2, stretch), y: axis(ny, 1, stretch) });
const rough = (values, seed) => values.map((_, i) => Math.sin(seed + 12.9898 * i * i));
const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);
const apart = (a, b) => Math.max(...a.map((value, i) => Math.abs(value - b[i])));
const times = (matrix, x) => {
  const result = new Float64Array(matrix.rows);
  matrix.addProduct(x, result);
  return result;
};

/** Checks a property on nested meshes of several shapes, with a rough velocity. */
function onMeshes(check) {
  const cells = fc.constantFrom(8, 12, 16, 20);
  const property = fc.property(cells, cells, fc.constantFrom(0, 1.5), fc.nat(99), (nx, ny, stretch, seed) => {
    const mesh = nested(nx, ny, stretch);
    check(mesh, [rough(mesh.scalar(), seed), rough(mesh.scalar(), seed + 0.5)], seed);
  });
  fc.assert(property, { seed: 1, numRuns: 12 });
}

test("the matrices of a coarse mesh are the Galerkin products of the fine ones", () =>
  onMeshes((mesh, _, seed) => {
    const y = rough(mesh.coarser.scalar(), seed);
    for (const pick of [(m) => m.mass, (m) => m.stiffness, (m) => m.derivatives[0], (m) => m.derivatives[1]]) {
      const product = mesh.coarser.scalar();
      mesh.prolongation.addTransposedProduct(times(pick(mesh), times(mesh.prolongation, y)), product);
      expect(apart(product, times(pick(mesh.coarser), y))).toBeLessThan(1e-11);
    }
  }));

test("prolongation keeps linear functions, on odd and unnested meshes too", () => {
  const mesh = new Mesh(axis(9, 2, 1).edges, axis(7, 1, 2).edges);
  const linear = ({ x, y }) => Float64Array.from([...y].flatMap((b) => [...x].map((a) => 1 + 2 * a - 3 * b)));
  expect(Math.max(...new Splitting(mesh, false).smallScales(linear(mesh)).map(Math.abs))).toBeLessThan(1e-14);
});

test("the l² norm of z is its rms over the nodes that carry it", () => {
  const mesh = new Mesh(axis(32, 1, 0).edges, axis(32, 1, 0).edges);
  const onNewNodes = (size) =>
    new Float64Array(mesh.size).map((_, k) => ((k % 33) % 2 || Math.floor(k / 33) % 2) * size);
  expect(new Splitting(mesh, false).smallNorm([onNewNodes(3), onNewNodes(4)])).toBeCloseTo(5, 0.9);
});

test("skew advection does no work", () =>
  onMeshes((mesh, velocity) => {
    const load = mesh.pair();
    addAdvection(mesh, withoutBoundary(mesh, velocity), load, 1, true);
    expect(Math.abs(dot(load[0], velocity[0]) + dot(load[1], velocity[1]))).toBeLessThan(1e-13);
  }));

test("b(u, u) splits into b(y, y) and b_int", () =>
  onMeshes((mesh, velocity) => {
    const { coarser } = mesh;
    const [whole, parts, large] = [mesh.pair(), coarser.pair(), coarser.pair()];
    addAdvection(mesh, velocity, whole, 1, true);
    for (const c of [0, 1]) mesh.inject(velocity[c], large[c]);
    addAdvection(coarser, large, parts, 1, true);
    new Splitting(mesh, true).addNonlinear(velocity, parts);
    for (const c of [0, 1]) mesh.prolongation.addTransposedProduct(whole[c], parts[c], -1);
    expect(coarser.loadRms(parts)).toBeLessThan(1e-11);
  }));

test("conjugate gradients solve for the interior, and keep the boundary", () =>
  onMeshes((mesh, [exact]) => {
    const load = times(mesh.mass, exact);
    mesh.stiffness.addProduct(exact, load, 0.01);
    const x = exact.map((value, node) => (mesh.boundary.includes(node) ? value : 0));
    new ConjugateGradients(mesh, true, 1e-12).solve(1, 0.01, load, x);
    expect(apart(x, exact)).toBeLessThan(1e-9);
  }));

test.each([1e-2, 1e-9])("the factors solve the penalised system, with ε = %s", (penalty) =>
  onMeshes((mesh, velocity, seed) => {
    const stokes = new PenalisedStokes(mesh, penalty);
    const pressure = rough(mesh.coarser.scalar(), seed + 0.25);
    const load = mesh.pair();
    const constraint = mesh.coarser.scalar();
    stokes.addPressureForce(
      pressure.map((p) => -p),
      load,
    );
    stokes.addDivergence(
      velocity.map((part) => part.map((value) => -value)),
      constraint,
    );
    for (const [i, mass] of mesh.coarser.lumped.entries()) constraint[i] -= penalty * mass * pressure[i];
    for (const c of [0, 1]) {
      mesh.mass.addProduct(velocity[c], load[c], 50);
      mesh.stiffness.addProduct(velocity[c], load[c], 0.01);
    }
    const found = velocity.map((part) => part.map((value, node) => (mesh.boundary.includes(node) ? value : 0)));
    stokes.solve(50, 0.01, load, constraint, found);
    for (const c of [0, 1]) expect(apart(found[c], velocity[c])).toBeLessThan(1e-10);
    expect(apart(constraint, pressure)).toBeLessThan(1e-13 / penalty + 1e-9);
  }),
);

test.each([
  [32, 32],
  [96, 8],
  [8, 96],
])("the factors of a %i × %i mesh are within their bound", (nx, ny) => {
  const { length } = new PenalisedStokes(nested(nx, ny, 0), 1e-3).factors.values;
  expect(length).toBeLessThan(factorLength([nx, ny]));
  expect(length).toBeGreaterThan(factorLength([nx, ny]) / 2);
});

test("the freezing times make (19), (20) and (21) equalities", () => {
  const eta = 2e-3;
  expect((nonlinearTime(eta, 0.15) ** 3 / 6) * 0.15 ** 2).toBeCloseTo(eta ** 2, 15);
  const rates = { linear: 2, pressure: 3, divergence: 0.25, small: 0.05 };
  expect((linearTime(eta, 1e-3, rates) ** 3 / 3) * (2 + 9e-3 + 62.5)).toBeCloseTo(eta ** 2, 15);
  expect(linearTime(eta, 1e-3, { ...rates, small: 10 })).toBe(eta / 10);
});
