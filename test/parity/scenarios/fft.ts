import { PlaneTransform } from "../../../src/kernels/fft/plane.js";
import { FastTransform, workLength } from "../../../src/kernels/fft/transform.js";
import { roughField } from "../twins.js";

function both(space, transform, points, modes) {
  transform.forward(roughField(space, [points, 1], 1), space.field([modes, 1])).run();
  transform.inverse(roughField(space, [modes, 1], 2), space.field([points, 1])).run();
}

export default function fft(space) {
  // 14 has no FFT, and takes the matrix product.
  both(space, new PlaneTransform(space, { cells: [14, 48], modes: [9, 31] }), 14 * 48, 9 * 31);
  // A GPU shares a line among lanes, and a software adapter does not.
  for (const software of [true, false]) {
    space.backend.adapter = { name: "posing", software };
    const lines = { n: 240, modes: 240, lines: 7, pointStep: 7, pointPitch: 1, modeStep: 1, modePitch: 240 };
    const work = space.field([workLength(space.backend, lines) + 1, 1]);
    both(space, new FastTransform(space, "quarter-sine", lines, work), 7 * 240, 7 * 240);
  }
}
