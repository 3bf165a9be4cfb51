import { LineSolver } from "../../../src/banded/lines.js";
import { dominantBands } from "../../banded/systems.js";
import { roughField } from "../twins.js";

const FORMS = [
  { shape: [67, 5], along: "x", bands: 3, periodic: false, shared: true, count: 2 },
  { shape: [65, 131], along: "y", bands: 3, periodic: true, shared: true, count: 2, add: true },
  { shape: [3, 7], along: "y", bands: 3, periodic: false, shared: false, count: 1 },
  { shape: [37, 3], along: "x", bands: 5, periodic: true, shared: false, count: 1, add: true },
  { shape: [2, 1], along: "x", bands: 5, periodic: true, shared: true, count: 1 },
  { shape: [13, 131], along: "y", bands: 5, periodic: false, shared: true, count: 1 },
  { shape: [2053, 1], along: "x", bands: 5, periodic: true, shared: true, count: 2 },
];

export default function banded(space) {
  for (const algorithm of ["thomas", "cyclic-reduction"]) {
    for (const { shape, count, add, ...options } of FORMS) {
      const rough = (seed) => Array.from({ length: count }, (_, k) => roughField(space, shape, seed + k));
      const solver = new LineSolver(space, { ...options, algorithm, fields: rough(1), addTo: add && rough(3) });
      const rows = options.shared ? shape[options.along === "x" ? 0 : 1] : shape[0] * shape[1];
      solver.factorise(dominantBands(options.bands, rows, 5));
      solver.run();
    }
  }
}
