/** The weights that interpolate, at `at`, the polynomial through values given at `points`. */
export function lagrangeWeights(points: readonly number[], at: number): number[] {
  return points.map((own, k) =>
    points.reduce((weight, other, m) => (m === k ? weight : (weight * (at - other)) / (own - other)), 1),
  );
}
