import lengthShader from "../../../shaders/view/picture/length.wgsl?raw";
import rangeShader from "../../../shaders/view/picture/range.wgsl?raw";
import surveyShader from "../../../shaders/view/picture/survey.wgsl?raw";
import { defineKernel } from "../../backend/kernel.js";

/** result = √(result² + other²). */
export const lengthKernel = defineKernel({
  name: "length",
  fields: { other: "in", result: "inout" },
  scalars: { count: "i32" },
  shader: lengthShader,
  threads: ({ count }) => [count, 1],
  cpu({ other, result }, { count }) {
    for (let k = 0; k < count; k++) result[k] = Math.sqrt(result[k] * result[k] + other[k] * other[k]);
  },
});

/** For each i under `width`: the least, the greatest and the sum of the magnitudes of values[i + k width]. */
export const surveyKernel = defineKernel({
  name: "survey",
  fields: { values: "in", partials: "out" },
  scalars: { count: "i32", width: "i32" },
  shader: surveyShader,
  threads: ({ width }) => [width, 1],
  cpu({ values, partials }, { count, width }) {
    for (let i = 0; i < width; i++) {
      let [least, greatest, sum] = [values[i], values[i], 0];
      for (let k = i; k < count; k += width) {
        least = Math.min(least, values[k]);
        greatest = Math.max(greatest, values[k]);
        sum += Math.abs(values[k]);
      }
      partials.set([least, greatest, sum], 3 * i);
    }
  },
});

/**
 * range = (low, high, least, greatest), from a survey. The ends cover the values, and move only as far as they must to
 * stay within `slack` times the span of them, so that colours do not flicker. A centred range is symmetric about 0, and
 * reaches `clip` mean magnitudes at most.
 */
export const rangeKernel = defineKernel({
  name: "range",
  fields: { partials: "in", range: "inout" },
  scalars: { count: "i32", width: "i32", slack: "f32", clip: "f32", CENTRED: "flag" },
  shader: rangeShader,
  threads: () => [1, 1],
  cpu({ partials, range }, { count, width, slack, clip, CENTRED }) {
    let [least, greatest, sum] = [partials[0], partials[1], 0];
    for (let k = 0; k < 3 * width; k += 3) {
      least = Math.min(least, partials[k]);
      greatest = Math.max(greatest, partials[k + 1]);
      sum += partials[k + 2];
    }
    const reach = Math.min(Math.max(-least, greatest), (clip * sum) / count);
    let [low, high] = CENTRED ? [-reach, reach] : [least, greatest];
    if (high <= low) [low, high] = [low - Math.max(1, Math.abs(low)), high + Math.max(1, Math.abs(low))];
    const room = slack * (high - low);
    range[0] = Math.min(Math.max(range[0], low - room), low);
    range[1] = Math.min(Math.max(range[1], high), high + room);
    range.set([least, greatest], 2);
  },
});
