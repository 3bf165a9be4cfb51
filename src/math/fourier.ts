import FFT from "fft.js";

/** The Fourier transform, in place, of n complex values `stride` apart. Any n will do, by Bluestein's convolution. */
export function fourier(n: number): (data: Float64Array, start: number, stride: number) => void {
  const size = 2 ** Math.ceil(Math.log2(2 * n));
  const fft = new FFT(size);
  const chirp = Float64Array.from({ length: 2 * n }, (_, k) => {
    const angle = (Math.PI * ((k >> 1) ** 2 % (2 * n))) / n;
    return k % 2 === 0 ? Math.cos(angle) : -Math.sin(angle);
  });
  const [a, b, kernel] = [0, 1, 2].map(() => new Float64Array(2 * size));
  const multiply = (to: Float64Array, k: number, x: Float64Array, l: number, y: Float64Array, m: number): void => {
    const real = x[l] * y[m] - x[l + 1] * y[m + 1];
    to[k + 1] = x[l] * y[m + 1] + x[l + 1] * y[m];
    to[k] = real;
  };
  for (let k = 1 - n; k < n; k++) a.set([chirp[2 * Math.abs(k)], -chirp[2 * Math.abs(k) + 1]], 2 * ((k + size) % size));
  fft.transform(kernel, a);
  return (data, start, stride) => {
    a.fill(0);
    for (let k = 0; k < n; k++) multiply(a, 2 * k, data, 2 * (start + k * stride), chirp, 2 * k);
    fft.transform(b, a);
    for (let k = 0; k < 2 * size; k += 2) multiply(b, k, b, k, kernel, k);
    fft.inverseTransform(a, b);
    for (let k = 0; k < n; k++) multiply(data, 2 * (start + k * stride), a, 2 * k, chirp, 2 * k);
  };
}
