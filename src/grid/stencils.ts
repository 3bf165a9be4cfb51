// The weights that interpolate along one axis.

/** The points on each side that the Fourier stencil reaches. Its window leaves an error of about exp(−π REACH / 3). */
const REACH = 26;

/** The value at a place is Σ weights[k] values[indices[k]], over the first `size` entries. */
export class Stencil {
  size = 0;
  readonly indices: Int32Array;
  readonly weights: Float64Array;
  private readonly coordinates: Float64Array;

  constructor(capacity = 2 * REACH + 2) {
    this.indices = new Int32Array(capacity);
    this.weights = new Float64Array(capacity);
    this.coordinates = new Float64Array(capacity);
  }

  /** The polynomial through `width` points around `at`: one-sided at the ends, or wrapped where there is a period. */
  polynomial(points: Float64Array, period: number, at: number, width: number): this {
    const { indices, weights, coordinates } = this;
    const n = points.length;
    const place = period ? at - period * Math.floor((at - points[0]) / period) : at;
    let below = 0;
    for (let above = n; above - below > 1; ) {
      const middle = (below + above) >> 1;
      if (points[middle] <= place) below = middle;
      else above = middle;
    }
    const size = Math.min(width, n);
    const centred = below - Math.max(1, (size >> 1) - 1);
    const first = period ? centred : Math.max(0, Math.min(centred, n - size));
    for (let k = 0; k < size; k++) {
      indices[k] = (first + k + n) % n;
      coordinates[k] = points[indices[k]] + period * Math.floor((first + k) / n);
    }
    for (let k = 0; k < size; k++) {
      let above = 1;
      let under = 1;
      for (let m = 0; m < size; m++) {
        if (m === k) continue;
        above *= place - coordinates[m];
        under *= coordinates[k] - coordinates[m];
      }
      weights[k] = above / under;
    }
    this.size = size;
    return this;
  }

  /**
   * The Fourier series through evenly spaced points, for a field with three points or more to a wave. Without a period
   * the last point closes one, and the field may rise steadily across it, as ψ does in a mean flow.
   */
  fourier(points: Float64Array, period: number, at: number): this {
    const { indices, weights } = this;
    const n = period ? points.length : points.length - 1;
    if (n <= 1) return this.polynomial(points, period, at, 2);
    const place = (n * (at - points[0])) / (period || points[n] - points[0]);
    const nearest = Math.round(place);
    const size = Math.abs(place - nearest) < 1e-12 ? 1 : Math.min(n, 2 * REACH);
    const first = size === 1 ? nearest : Math.ceil(place - size / 2);
    let total = 0;
    for (let k = 0; k < size; k++) {
      indices[k] = (((first + k) % n) + n) % n;
      weights[k] = size === 1 ? 1 : (k % 2 === 0 ? 1 : -1) * cardinal(place - (first + k), n);
      total += weights[k];
    }
    let mean = 0;
    for (let k = 0; k < size; k++) {
      weights[k] /= total;
      mean += weights[k] * indices[k];
    }
    this.size = size;
    if (period) return this;
    indices[size] = n;
    indices[size + 1] = 0;
    weights[size] = (place - mean) / n;
    weights[size + 1] = -weights[size];
    this.size += 2;
    return this;
  }
}

/**
 * The barycentric weight, but for its sign, of a point d spacings away among n that repeat. On a long axis it is that of
 * sinc, under a window that ends it at REACH.
 */
function cardinal(d: number, n: number): number {
  if (n <= 2 * REACH) return 1 / (n % 2 === 0 ? Math.tan((Math.PI * d) / n) : Math.sin((Math.PI * d) / n));
  return Math.exp((Math.PI / 3) * (Math.sqrt(Math.max(0, REACH * REACH - d * d)) - REACH)) / d;
}
