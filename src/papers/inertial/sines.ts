import FFT from "fft.js";

/** Below this many cells a plain sum is as quick as the FFT. */
const FEWEST_FOR_FFT = 32;

/**
 * The sine series of values on the nodes 0 … M: u[j] = Σ c[k − 1] sin(π j k / M), for k from 1 to M − 1.
 * It takes M log M operations if M is a power of two, and M² otherwise.
 */
export class Sines {
  /** The sum is its own inverse, but for a factor. Term k of `from` lies at k − skip, and that of `to` at k + skip − 1. */
  private readonly sum: (from: Float64Array, to: Float64Array, skip: 0 | 1, factor: number) => void;

  constructor(private readonly cells: number) {
    this.sum = cells >= FEWEST_FOR_FFT && Number.isInteger(Math.log2(cells)) ? byFft(cells) : byTable(cells);
  }

  synthesise(coefficients: Float64Array, values: Float64Array): void {
    this.sum(coefficients, values, 1, 1);
  }

  analyse(values: Float64Array, coefficients: Float64Array): void {
    this.sum(values, coefficients, 0, 2 / this.cells);
  }
}

function byTable(cells: number): Sines["sum"] {
  const period = 2 * cells;
  const table = Float64Array.from({ length: period }, (_, i) => Math.sin((Math.PI * i) / cells));
  return (from, to, skip, factor) => {
    to.fill(0);
    for (let k = 1; k < cells; k++) {
      const weight = factor * from[k - skip];
      if (weight === 0) continue;
      for (let j = 1, at = k; j < cells; j++, at += k) {
        if (at >= period) at -= period;
        to[j + skip - 1] += weight * table[at];
      }
    }
  };
}

/** The imaginary part of the Fourier transform of the odd extension. */
function byFft(cells: number): Sines["sum"] {
  const fft = new FFT(2 * cells);
  const odd = new Float64Array(2 * cells);
  const spectrum = new Float64Array(4 * cells);
  return (from, to, skip, factor) => {
    for (let k = 1; k < cells; k++) {
      odd[k] = from[k - skip];
      odd[2 * cells - k] = -from[k - skip];
    }
    fft.realTransform(spectrum, odd);
    if (skip) to[0] = to[cells] = 0;
    for (let j = 1; j < cells; j++) to[j + skip - 1] = -0.5 * factor * spectrum[2 * j + 1];
  };
}
