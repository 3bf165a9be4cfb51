import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { CpuBackend } from "../../src/backend/cpu.js";
import { Workspace } from "../../src/backend/workspace.js";
import { PlaneTransform } from "../../src/kernels/fft/plane.js";
import { isSmooth } from "../../src/kernels/fft/tables.js";
import { FastTransform, workLength } from "../../src/kernels/fft/transform.js";
import { noise } from "../../src/math/random.js";
import { useBackends } from "../support/backends.js";

const opened = useBackends();
const BACKENDS = {
  reference: () => new CpuBackend(),
  tuned: () => opened.cpu,
  software: () => opened.gpu,
  hardware: () => Object.create(opened.gpu, { adapter: { value: { name: "posing", software: false } } }),
};

const { cos, sin, PI } = Math;
const MODES = {
  fourier: (m, j, n) => (m > 0 && m % 2 === 0 ? sin : cos)((2 * PI * Math.ceil(m / 2) * j) / n),
  cosine: (m, j, n) => cos((PI * m * (j + 0.5)) / n),
  sine: (m, j, n) => sin((PI * (m + 1) * (j + 0.5)) / n),
  "quarter-cosine": (m, j, n) => cos((PI * (m + 0.5) * (j + 0.5)) / n),
  "quarter-sine": (m, j, n) => sin((PI * (m + 0.5) * (j + 0.5)) / n),
};

const range = (n) => Array.from({ length: n }, (_, k) => k);
const distance = (a, b) => a.reduce((most, value, k) => Math.max(most, Math.abs(value - b[k])), 0);

/** Checks that the inverse sums the modes, and that the forward transform finds their amplitudes again. */
async function check(space, transform, amplitudes, expected) {
  const { backend } = space;
  const [spectrum, values] = [space.table(amplitudes), space.field([expected.length, 1])];
  const found = space.field(spectrum.shape);
  transform.inverse(spectrum, values).run();
  transform.forward(values, found).run();
  const tolerance = backend.precision === 8 ? 1e-12 : 3e-6;
  expect(distance(expected, await backend.read(values))).toBeLessThan(tolerance * Math.max(1, ...expected));
  expect(distance(amplitudes, await backend.read(found))).toBeLessThan(tolerance);
  space.dispose();
}

function checkLines(backend, waves, n, modes, lines, across) {
  const space = new Workspace(backend);
  const [pointStep, pointPitch] = across ? [lines, 1] : [1, n];
  const layout = { n, modes, lines, pointStep, pointPitch, modeStep: 1, modePitch: modes };
  const amplitudes = noise(modes * lines, n);
  const expected = range(n * lines).map((k) => {
    const [j, line] = across ? [Math.floor(k / lines), k % lines] : [k % n, Math.floor(k / n)];
    return range(modes).reduce((sum, m) => sum + amplitudes[line * modes + m] * MODES[waves](m, j, n), 0);
  });
  const work = space.field([workLength(backend, layout) + 1, 1]);
  return check(space, new FastTransform(space, waves, layout, work), amplitudes, expected);
}

describe.each(Object.keys(BACKENDS))("on the %s backend", (name) => {
  test("every transform is the sum of its waves, at any length made of 2, 3 and 5", async () => {
    const property = fc.asyncProperty(
      fc.constantFrom(...Object.keys(MODES)),
      fc.constantFrom(...range(130).filter(isSmooth)),
      fc.constantFrom(1, 1, 0.6),
      fc.integer({ min: 1, max: 9 }),
      fc.boolean(),
      (waves, n, kept, lines, across) => checkLines(BACKENDS[name](), waves, n, Math.ceil(kept * n), lines, across),
    );
    await fc.assert(property, { seed: 1, numRuns: 60 });
  });

  test("a line may be longer than workgroup memory, and than one lane's loops may be", async () => {
    for (const n of [2560, 4320, 30_000]) await checkLines(BACKENDS[name](), "cosine", n, 5, 3, false);
  });

  test.each([
    [[12, 10], [12, 10], 1],
    [[16, 18], [11, 13], 3],
    [[14, 7], [14, 5], 2],
    [[8, 1], [5, 1], 1],
  ])("a plane of %j points is the sum of its %j modes, in %d layers", (cells, modes, layers) => {
    const space = new Workspace(BACKENDS[name]());
    const [[nx, ny], [mx, my]] = [cells, modes];
    const amplitudes = noise(mx * my * layers, 2);
    const expected = range(nx * ny * layers).map((k) => {
      const [i, j, layer] = [k % nx, Math.floor(k / nx) % ny, Math.floor(k / (nx * ny))];
      const wave = (c) => MODES.fourier(c % mx, i, nx) * MODES.fourier(Math.floor(c / mx), j, ny);
      return range(mx * my).reduce((sum, c) => sum + amplitudes[c * layers + layer] * wave(c), 0);
    });
    return check(space, new PlaneTransform(space, { cells, modes, layers }), amplitudes, expected);
  });
});
