import FFT from "fft.js";

/** Below this many cells a plain sum is as quick as the FFT. */
const FEWEST_FOR_FFT = 32;

/**
 * The sine series of values on the nodes 0 … M: u[j] = Σ c[k] sin(π j k / M). Both arrays hold M + 1 numbers, of which
 * the first and the last are 0. It takes M log M operations if M is a power of two, and M² otherwise.
 */
export class Sines {
  private readonly sum: (from: Float64Array, to: Float64Array, factor: number) => void;

  constructor(private readonly cells: number) {
    this.sum = cells >= FEWEST_FOR_FFT && Number.isInteger(Math.log2(cells)) ? byFft(cells) : byTable(cells);
  }

  synthesise(coefficients: Float64Array, values: Float64Array): void {
    this.sum(coefficients, values, 1);
  }

  analyse(values: Float64Array, coefficients: Float64Array): void {
    this.sum(values, coefficients, 2 / this.cells);
  }
}

function byTable(cells: number): Sines["sum"] {
  const period = 2 * cells;
  const table = Float64Array.from({ length: period }, (_, i) => Math.sin((Math.PI * i) / cells));
  return (from, to, factor) => {
    to.fill(0);
    for (let k = 1; k < cells; k++) {
      const weight = factor * from[k];
      if (weight === 0) continue;
      for (let j = 1, at = k; j < cells; j++, at += k) {
        if (at >= period) at -= period;
        to[j] += weight * table[at];
      }
    }
  };
}

/** The imaginary part of the Fourier transform of the odd extension. */
function byFft(cells: number): Sines["sum"] {
  const fft = new FFT(2 * cells);
  const odd = new Float64Array(2 * cells);
  const spectrum = new Float64Array(4 * cells);
  return (from, to, factor) => {
    for (let k = 1; k < cells; k++) {
      odd[k] = from[k];
      odd[2 * cells - k] = -from[k];
    }
    fft.realTransform(spectrum, odd);
    to[0] = to[cells] = 0;
    for (let j = 1; j < cells; j++) to[j] = -0.5 * factor * spectrum[2 * j + 1];
  };
}
