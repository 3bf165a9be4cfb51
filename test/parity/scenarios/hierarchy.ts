import { createHierarchy } from "../../../src/hierarchy/index.js";
import { roughField } from "../twins.js";

export default async function hierarchy(space) {
  for (const [shape, basis, periodic] of [
    [[133, 13], "interpolating-8", false],
    [[4, 12], "interpolating-6", true],
    [[20, 9], "p1", ["x"]],
    [[12, 1], "wavelet", false],
    [[45, 1], "compact-6", false],
    [[12, 1], "orthogonal", true],
  ]) {
    const transfers = createHierarchy(space.backend, roughField(space, shape, 1), { basis, levels: 2, periodic });
    transfers.decompose();
    await transfers.norms();
    transfers.threshold(1.1);
    transfers.recompose();
  }
}
