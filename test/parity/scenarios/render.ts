import { lengthKernel, rangeKernel, surveyKernel } from "../../../src/view/render/kernels.js";
import { roughField } from "../twins.js";

export default function render(space) {
  for (const [nx, ny, width] of [
    [3, 1, 3],
    [67, 9, 65],
  ]) {
    const count = nx * ny;
    const [values, other] = [1, 2].map((seed) => roughField(space, [nx, ny], seed));
    const partials = space.field([3 * width, 1]);
    space.bind(surveyKernel, { values, partials }, { count, width }).run();
    for (const CENTRED of [false, true]) {
      for (const [clip, slack, before] of [
        [1.5, 0, 0],
        [1e6, 0.15, 100],
      ]) {
        const range = space.table([-before, before, 0, 0]);
        space.bind(rangeKernel, { partials, range }, { count, width, slack, clip, CENTRED }).run();
      }
    }
    space.bind(lengthKernel, { other, result: values }, { count }).run();
  }
}
