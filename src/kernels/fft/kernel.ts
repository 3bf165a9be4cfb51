import butterfliesShader from "../../../shaders/kernels/fft/butterflies.wgsl?raw";
import forms from "../../../shaders/kernels/fft/transform.as.ts?forms";
import transformShader from "../../../shaders/kernels/fft/transform.wgsl?raw";
import { type Arrays, defineKernel, type Kernel, type Scalars } from "../../backend/kernel.js";
import { LINES } from "./lines.js";
import { PAIR, POINT } from "./tables.js";

const FIELDS = {
  radices: "in",
  roots: "in",
  points: "in",
  pairs: "in",
  source: "in",
  result: "out",
  /** The shader's room for lines that are not in workgroup memory. */
  work: "out?",
} as const;

const SCALARS = {
  ...LINES,
  passes: "i32",
  pairCount: "i32",
  INVERSE: "flag",
  TURNED: "flag",
  /** In the shader: the lanes that share two lines, and the complex values that workgroup memory holds. */
  TEAM: "const",
  ROOM: "const",
  /** TEAM is 1, and needs no barriers. */
  ALONE: "flag",
} as const;

type Fields = Arrays<typeof FIELDS>;
type Sizes = Scalars<typeof SCALARS>;

/** A complex line: its real parts, and its imaginary parts. */
type Complex = readonly [Float64Array, Float64Array];

let room: Complex = [new Float64Array(0), new Float64Array(0)];
const [termsRe, termsIm] = [new Float64Array(8), new Float64Array(8)];

/**
 * Z[k] = Σ z[j] exp(−2π i j k / n), in place, from z in digit-reversed order. Each pass joins `radix` transforms of
 * length `span` into one.
 */
function fft({ radices, roots }: Fields, { n, passes }: Sizes, [re, im]: Complex): void {
  for (let pass = 0, span = 1; pass < passes; pass++) {
    const radix = radices[pass] | 0;
    const size = span * radix;
    for (let block = 0; block < n; block += size) {
      for (let t = 0; t < span; t++) {
        for (let q = 0; q < radix; q++) {
          termsRe[q] = re[block + t + q * span];
          termsIm[q] = im[block + t + q * span];
        }
        for (let k = t; k < size; k += span) {
          const turn = (k * (n / size)) | 0;
          let sumRe = termsRe[0];
          let sumIm = termsIm[0];
          for (let q = 1, w = turn; q < radix; q++, w += w + turn < n ? turn : turn - n) {
            sumRe += termsRe[q] * roots[2 * w] - termsIm[q] * roots[2 * w + 1];
            sumIm += termsRe[q] * roots[2 * w + 1] + termsIm[q] * roots[2 * w];
          }
          re[block + k] = sumRe;
          im[block + k] = sumIm;
        }
      }
    }
    span = size;
  }
}

/** z[k] = (x + i y) (c + i s). */
function setProduct(z: Complex, k: number, x: number, y: number, c: number, s: number): void {
  z[0][k] = x * c - y * s;
  z[1][k] = x * s + y * c;
}

/** The modes of lines a and b. */
function analyse(fields: Fields, sizes: Sizes, z: Complex, a: number, b: number): void {
  const { points, pairs, source, result } = fields;
  const { n, modes, pointStep, pointPitch, modeStep, modePitch } = sizes;
  const [re, im] = z;
  for (let j = 0, p = 0; j < n; j++, p += POINT) {
    const at = j * pointStep;
    setProduct(
      z,
      points[p] | 0,
      source[at + a * pointPitch],
      source[at + b * pointPitch],
      points[p + 1],
      points[p + 2],
    );
  }
  fft(fields, sizes, z);
  const write = (m: number, x: number, y: number): void => {
    if (m >= modes) return;
    result[m * modeStep + b * modePitch] = y;
    result[m * modeStep + a * modePitch] = x;
  };
  for (let p = 0; p < pairs.length; p += PAIR) {
    const k = pairs[p] | 0;
    const l = pairs[p + 1] | 0;
    const c = pairs[p + 4];
    const s = pairs[p + 5];
    write(pairs[p + 2] | 0, c * (re[k] + re[l]) - s * (im[k] - im[l]), c * (im[k] + im[l]) + s * (re[k] - re[l]));
    write(pairs[p + 3] | 0, c * (im[l] - im[k]) - s * (re[k] + re[l]), c * (re[k] - re[l]) - s * (im[k] + im[l]));
  }
}

/** The points of lines a and b. */
function synthesise(fields: Fields, sizes: Sizes, z: Complex, a: number, b: number): void {
  const { points, pairs, source, result } = fields;
  const { n, modes, pointStep, pointPitch, modeStep, modePitch } = sizes;
  const [re, im] = z;
  const read = (m: number, line: number): number => (m < modes ? source[m * modeStep + line * modePitch] : 0);
  for (let p = 0; p < pairs.length; p += PAIR) {
    const m = pairs[p + 2] | 0;
    const o = pairs[p + 3] | 0;
    setProduct(z, pairs[p] | 0, read(m, a) - read(o, b), read(m, b) + read(o, a), pairs[p + 4], pairs[p + 5]);
    setProduct(z, pairs[p + 1] | 0, read(m, a) + read(o, b), read(m, b) - read(o, a), pairs[p + 4], -pairs[p + 5]);
  }
  fft(fields, sizes, z);
  for (let j = 0, p = 0; j < n; j++, p += POINT) {
    const k = points[p] | 0;
    result[j * pointStep + b * pointPitch] = re[k] * points[p + 2] + im[k] * points[p + 1];
    result[j * pointStep + a * pointPitch] = re[k] * points[p + 1] - im[k] * points[p + 2];
  }
}

/**
 * A real transform of every line, or its inverse, as tables.ts describes it. Two lines go through one FFT, as its real
 * and its imaginary part. A last line that is left over is both.
 */
export function transformKernel(lanes: number): Kernel<typeof FIELDS, typeof SCALARS> {
  return defineKernel({
    name: "fft",
    fields: FIELDS,
    spoils: ["work"],
    scalars: SCALARS,
    shader: butterfliesShader + transformShader,
    lanes,
    threads: ({ lines, TEAM }) => [Math.ceil((lines * TEAM) / (2 * lanes)), 1],
    traffic: ({ n, modes, lines, passes }, { work }) => lines * (n + modes + (work ? 2 * n * (passes + 1) : 0)),
    cpu(fields, sizes) {
      const { n, lines, INVERSE } = sizes;
      if (room[0].length < n) room = [new Float64Array(n), new Float64Array(n)];
      for (let a = 0; a < lines; a += 2) {
        (INVERSE ? synthesise : analyse)(fields, sizes, room, a, Math.min(a + 1, lines - 1));
      }
    },
    wasm: ({ n, lines, passes, INVERSE }) => ({
      form: INVERSE ? forms.synthesise : forms.analyse,
      items: Math.ceil(lines / 4),
      scratch: 4 * n,
      work: n * lines * (passes + 2),
    }),
  });
}
