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
const termsRe = new Float64Array(8);
const termsIm = new Float64Array(8);

/** For each radix r, exp(−2π i q k / r) at k r + q. */
const SMALL = Array.from({ length: 9 }, (_, r): Complex => {
  const angles = Float64Array.from(
    { length: r * r },
    (_, at) => (-2 * Math.PI * (((at % r) * Math.floor(at / r)) % r)) / r,
  );
  return [angles.map(Math.cos), angles.map(Math.sin)];
});

/** Puts the Fourier transform of the first `radix` terms in z[first], z[first + span], … */
function butterfly(z: Complex, first: number, span: number, radix: number): void {
  const cos = SMALL[radix][0];
  const sin = SMALL[radix][1];
  for (let k = 0; k < radix; k++) {
    let re = termsRe[0];
    let im = termsIm[0];
    for (let q = 1; q < radix; q++) {
      re += termsRe[q] * cos[k * radix + q] - termsIm[q] * sin[k * radix + q];
      im += termsRe[q] * sin[k * radix + q] + termsIm[q] * cos[k * radix + q];
    }
    z[0][first + k * span] = re;
    z[1][first + k * span] = im;
  }
}

/**
 * Z[k] = Σ z[j] exp(−2π i j k / n), in place, from z in digit-reversed order. Each pass joins `radix` transforms of
 * length `span` into one.
 */
function fft({ radices, roots }: Fields, { n, passes }: Sizes, z: Complex): void {
  const [re, im] = z;
  for (let pass = 0, span = 1; pass < passes; pass++) {
    const radix = radices[pass] | 0;
    const blocks = (n / (span * radix)) | 0;
    for (let block = 0; block < n; block += span * radix) {
      for (let t = 0; t < span; t++) {
        for (let q = 0; q < radix; q++) {
          const k = block + t + q * span;
          const w = q * t * blocks;
          termsRe[q] = re[k] * roots[2 * w] - im[k] * roots[2 * w + 1];
          termsIm[q] = re[k] * roots[2 * w + 1] + im[k] * roots[2 * w];
        }
        butterfly(z, block + t, span, radix);
      }
    }
    span *= radix;
  }
}

/** z[k] = (x + i y) (c + i s). */
function setProduct(z: Complex, k: number, x: number, y: number, c: number, s: number): void {
  z[0][k] = x * c - y * s;
  z[1][k] = x * s + y * c;
}

/** The modes of lines a and a + 2. */
function analyse(fields: Fields, sizes: Sizes, z: Complex, a: number): void {
  const { points, pairs, source, result } = fields;
  const { n, modes, lines, pointStep, pointPitch, modeStep, modePitch } = sizes;
  const b = Math.min(a + 2, lines - 1);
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
    if (b === a + 2) result[m * modeStep + b * modePitch] = y;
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

/** The points of lines a and a + 2. */
function synthesise(fields: Fields, sizes: Sizes, z: Complex, a: number): void {
  const { points, pairs, source, result } = fields;
  const { n, modes, lines, pointStep, pointPitch, modeStep, modePitch } = sizes;
  const b = Math.min(a + 2, lines - 1);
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
    if (b === a + 2) result[j * pointStep + b * pointPitch] = re[k] * points[p + 2] + im[k] * points[p + 1];
    result[j * pointStep + a * pointPitch] = re[k] * points[p + 1] - im[k] * points[p + 2];
  }
}

/**
 * A real transform of every line, or its inverse, as tables.ts describes it. Two lines go through one FFT, as its real
 * and its imaginary part. The last line stands in for a partner that is missing.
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
      for (let a = 0; a < lines; a++) if (a % 4 < 2) (INVERSE ? synthesise : analyse)(fields, sizes, room, a);
    },
    wasm: ({ n, lines, passes, INVERSE }) => ({
      form: INVERSE ? forms.synthesise : forms.analyse,
      items: Math.ceil(lines / 4),
      scratch: 4 * n,
      work: n * lines * (passes + 2),
    }),
  });
}
