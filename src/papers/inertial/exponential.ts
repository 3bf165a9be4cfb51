/** φₖ(z) = Σ zʲ / (j + k)!, for k = 1, 2 or 3. */
function phi(k: number, z: number): number {
  if (Math.abs(z) >= 1) return k === 1 ? Math.expm1(z) / z : (phi(k - 1, z) - 1 / (k - 1)) / z;
  let sum = 1;
  for (let j = 20; j > 0; j--) sum = 1 + (sum * z) / (j + k);
  return k === 3 ? sum / 6 : sum / k;
}

export type Rate = (x: Float64Array, time: number, out: Float64Array) => void;

/**
 * Cox and Matthews's fourth-order exponential Runge-Kutta scheme for dx/dt = rate(x, t). It integrates the diagonal
 * linear part −decay x exactly, and a steady state is a fixed point.
 */
export class ExponentialStepper {
  private dt = 0;
  private readonly weights: Float64Array[];
  private readonly stages: Float64Array[];

  constructor(
    private readonly decay: Float64Array,
    private readonly rate: Rate,
  ) {
    const arrays = (count: number): Float64Array[] => Array.from({ length: count }, () => decay.map(() => 0));
    [this.weights, this.stages] = [arrays(6), arrays(6)];
  }

  /** Advances x in place. */
  step(x: Float64Array, time: number, dt: number): void {
    if (dt !== this.dt) this.weigh(dt);
    const [whole, half, gain, first, middle, last] = this.weights;
    const [a, b, n0, n1, n2, n3] = this.stages;
    const size = x.length;
    this.remainder(x, time, n0);
    for (let i = 0; i < size; i++) a[i] = half[i] * x[i] + gain[i] * n0[i];
    this.remainder(a, time + dt / 2, n1);
    for (let i = 0; i < size; i++) b[i] = half[i] * x[i] + gain[i] * n1[i];
    this.remainder(b, time + dt / 2, n2);
    for (let i = 0; i < size; i++) b[i] = half[i] * a[i] + gain[i] * (2 * n2[i] - n0[i]);
    this.remainder(b, time + dt, n3);
    for (let i = 0; i < size; i++)
      x[i] = whole[i] * x[i] + first[i] * n0[i] + middle[i] * (n1[i] + n2[i]) + last[i] * n3[i];
  }

  /** The rate without its linear part. */
  private remainder(x: Float64Array, time: number, out: Float64Array): void {
    this.rate(x, time, out);
    for (let i = 0; i < x.length; i++) out[i] += this.decay[i] * x[i];
  }

  private weigh(dt: number): void {
    this.dt = dt;
    const [whole, half, gain, first, middle, last] = this.weights;
    for (let i = 0; i < whole.length; i++) {
      const z = -dt * this.decay[i];
      const [second, third] = [phi(2, z), phi(3, z)];
      whole[i] = Math.exp(z);
      half[i] = Math.exp(z / 2);
      gain[i] = (dt / 2) * phi(1, z / 2);
      first[i] = dt * (phi(1, z) - 3 * second + 4 * third);
      middle[i] = dt * (2 * second - 4 * third);
      last[i] = dt * (4 * third - second);
    }
  }
}
