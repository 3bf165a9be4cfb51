import { LineSolver } from "../../../src/banded/lines.js";
import { dominantBands } from "../../banded/systems.js";
import { roughField } from "../twins.js";

const FORMS = {
  thomas: [
    { shape: [67, 5], along: "x", bands: 3, periodic: false, shared: true, count: 2 },
    { shape: [65, 67], along: "y", bands: 3, periodic: true, shared: true, count: 2, add: true },
    { shape: [3, 7], along: "y", bands: 3, periodic: false, shared: false, count: 1 },
    { shape: [37, 3], along: "x", bands: 5, periodic: true, shared: false, count: 1, add: true },
    { shape: [2, 1], along: "x", bands: 5, periodic: true, shared: true, count: 1 },
    { shape: [64, 65], along: "y", bands: 5, periodic: false, shared: true, count: 1 },
    { shape: [21, 17], along: "x", bands: 5, periodic: false, shared: true, count: 1 },
    { shape: [150, 19], along: "x", bands: 3, periodic: true, shared: true, count: 1 },
    { shape: [267, 6], along: "y", bands: 3, periodic: false, shared: true, count: 1, add: true },
  ],
  // Few, since SwiftShader takes seconds to compile a shader with barriers.
  "cyclic-reduction": [
    { shape: [67, 3], along: "x", bands: 3, periodic: false, shared: true, count: 1 },
    { shape: [9, 2003], along: "y", bands: 3, periodic: true, shared: true, count: 2, add: true },
    { shape: [9, 259], along: "y", bands: 3, periodic: false, shared: true, count: 1, add: true },
    { shape: [37, 3], along: "x", bands: 5, periodic: true, shared: false, count: 1 },
  ],
};

export default function banded(space) {
  for (const [algorithm, forms] of Object.entries(FORMS)) {
    for (const { shape, count, add, ...options } of forms) {
      const rough = (seed) => Array.from({ length: count }, (_, k) => roughField(space, shape, seed + k));
      const solver = new LineSolver(space, { ...options, algorithm, fields: rough(1), addTo: add && rough(3) });
      const rows = options.shared ? shape[options.along === "x" ? 0 : 1] : shape[0] * shape[1];
      solver.factorise(dominantBands(options.bands, rows, 5));
      solver.run();
    }
  }
  const pair = [
    [9, 34],
    [21, 17],
  ].map((shape, k) => {
    const operands = { fields: [roughField(space, shape, k)], addTo: [roughField(space, shape, k + 2)] };
    const options = { along: "y", bands: 3, periodic: k > 0, shared: true, algorithm: "cyclic-reduction" };
    const solver = new LineSolver(space, { ...operands, ...options });
    solver.factorise(dominantBands(3, shape[1], k));
    return solver;
  });
  for (const operation of LineSolver.together(space, pair)) operation.run();
}
