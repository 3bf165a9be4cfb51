import type { Case } from "../../case/schema/index.js";
import type { Layout } from "../../grid/grid.js";
import { hashToUnit } from "../../math/random.js";

type RandomKeys = NonNullable<NonNullable<Case["initial"]>["random"]>;

/** The field has no waves shorter than this many times `peak` across the domain. */
export const CUTOFF = 3;
export const DEFAULT_PEAK = 4;

/**
 * Adds to u and v the velocity of a stream function made of waves with seeded phases, whose energy spectrum goes as
 * k⁴ exp(−2 (k / peak)²). It is a function of x and y alone, so it is the same on every grid and backend.
 */
export function addRandomField(keys: RandomKeys, layouts: readonly Layout[], values: readonly Float64Array[]): void {
  const { seed = 1, peak = DEFAULT_PEAK, speed = 1 } = keys;
  const most = Math.floor(CUTOFF * peak);
  const [unitX, unitY] = [layouts[0].x, layouts[0].y].map(({ axis }) => (2 * Math.PI) / axis.length);
  // Waves (m, n) in the half plane m > 0 or (m = 0, n > 0), in one list for each m.
  const waves = Array.from({ length: most + 1 }, (_, m) =>
    Array.from({ length: 2 * most + 1 }, (_, k) => k - most)
      .filter((n) => (m > 0 || n > 0) && Math.hypot(m, n) <= CUTOFF * peak)
      .map((n) => {
        const count = Math.hypot(m, n);
        const size = count ** 1.5 * Math.exp(-((count / peak) ** 2));
        const length = Math.hypot(m * unitX, n * unitY);
        const direction = [(n * unitY) / length, (-m * unitX) / length];
        return { n, size, direction, phase: 2 * Math.PI * hashToUnit(seed, m, n) };
      }),
  );
  const scale = speed / Math.sqrt(waves.flat().reduce((sum, { size }) => sum + size ** 2 / 2, 0));

  for (const [c, { x, y }] of layouts.entries()) {
    for (const [m, column] of waves.entries()) {
      const angles = x.points.map((at) => m * unitX * (at - x.axis.extent[0]));
      const [cosines, sines] = [angles.map(Math.cos), angles.map(Math.sin)];
      for (const [j, at] of y.points.entries()) {
        let [real, imaginary] = [0, 0];
        for (const { n, size, direction, phase } of column) {
          const angle = n * unitY * (at - y.axis.extent[0]) + phase;
          real += scale * size * direction[c] * Math.cos(angle);
          imaginary += scale * size * direction[c] * Math.sin(angle);
        }
        for (let i = 0; i < angles.length; i++)
          values[c][j * angles.length + i] += real * cosines[i] - imaginary * sines[i];
      }
    }
  }
}
