import { combine, fill } from "../../../src/kernels/pointwise.js";
import { Reductions } from "../../../src/kernels/reductions.js";
import { roughField } from "../twins.js";

export default function basic(space) {
  const reductions = new Reductions(space, 8);
  for (const shape of [
    [1, 1],
    [65, 33],
    [2111, 3],
  ]) {
    const [x, y, result] = [1, 2, 3].map((seed) => roughField(space, shape, seed));
    combine(space, result, { x }).run();
    combine(space, result, { a: 0.3, x, c: -2 }).run();
    combine(space, result, { a: 0.3, x, b: -0.7, y }).run();
    combine(space, result, { a: 0.3, x, b: -0.7, y, c: 1.1 }).run();
    fill(space, result, 0.25).run();
    reductions.norms("plain", x).run();
    reductions.norms("weighted", x, { y, weights: roughField(space, [shape[0] + shape[1], 1], 4) }).run();
    reductions.norms("absolute", x, { absolute: true }).run();
  }
}
