import forms from "../../../shaders/poisson/direct/elimination.as.ts?forms";
import shader from "../../../shaders/poisson/direct/elimination.wgsl?raw";
import { type Arrays, defineKernel, type Kernel, type Scalars } from "../../backend/kernel.js";

const FIELDS = {
  /** The width, the link and the leak of each cell, in turn. */
  chain: "in",
  eigenvalues: "in",
  rhs: "inout",
  x: "out",
  /** Room for a value a cell, unless the line is neither a ring nor in parts, or the shader holds its parts itself. */
  spikes: "out?",
} as const;

const SCALARS = {
  n: "i32",
  modes: "i32",
  /** One over the chain's length if mode 0 is singular, and so must lose its mean; else 0. */
  perLength: "f32",
  /** In the shader: the lanes that share a line, and the most cells that each holds in registers (or 0). */
  PARTS: "const",
  HELD: "const",
  SHARED: "flag",
} as const;

let room = [0, 1, 2].map(() => new Float64Array(0));

/**
 * Cell j is eliminated while it is tied by a to the last cell and by b to the next, leaks e, and has the source r.
 * With d = a + b + e, its value is (r + a x[last] + b x[j + 1]) / d, and its e and r pass on in the shares a / d and b / d.
 */
function solveMode(
  { chain, eigenvalues, rhs, x }: Arrays<typeof FIELDS>,
  sizes: Scalars<typeof SCALARS>,
  m: number,
): void {
  const { n, modes, perLength } = sizes;
  const [own, toLast, toNext] = room;
  const last = n - 1;
  let mean = 0;
  for (let j = 0; m === 0 && j < n; j++) mean += perLength * chain[3 * j] * rhs[j * modes];
  let [a, e, r, lastE, lastR] = [chain[3 * last + 1], 0, 0, 0, 0];
  for (let j = 0; j < n; j++) {
    e += chain[3 * j] * eigenvalues[m] + chain[3 * j + 2];
    r += chain[3 * j] * (mean - rhs[j * modes + m]);
    if (j === last) break;
    const b = chain[3 * j + 1];
    const perD = 1 / (a + b + e);
    own[j] = r * perD;
    toLast[j] = a * perD;
    toNext[j] = b * perD;
    lastE += toLast[j] * e;
    lastR += toLast[j] * r;
    a *= toNext[j];
    e *= toNext[j];
    r *= toNext[j];
  }
  const end = e + lastE > 0 ? (r + lastR) / (e + lastE) : 0;
  x[last * modes + m] = end;
  for (let j = last - 1; j >= 0; j--) x[j * modes + m] = own[j] + toLast[j] * end + toNext[j] * x[(j + 1) * modes + m];
}

/** Solves (Δ − λ[m]) x = rhs down every column m, where Δ is a chain (chain.ts). It stores no factors beforehand. */
export function eliminationKernel(lanes: number): Kernel<typeof FIELDS, typeof SCALARS> {
  return defineKernel({
    name: "poisson-elimination",
    fields: FIELDS,
    spoils: ["rhs", "spikes"],
    scalars: SCALARS,
    shader,
    lanes,
    threads: ({ modes, PARTS }) => [Math.ceil((modes * PARTS) / lanes), 1],
    traffic: ({ n, modes, HELD }, { spikes }) => n * modes * (HELD > 0 ? 2 : spikes ? 8 : 6) + 3 * n + modes,
    cpu(fields, sizes) {
      if (room[0].length < sizes.n) room = room.map(() => new Float64Array(sizes.n));
      for (let m = 0; m < sizes.modes; m++) solveMode(fields, sizes, m);
    },
    wasm: ({ modes, HELD }) =>
      HELD > 0 ? undefined : { form: forms.eliminate, items: Math.ceil(modes / 8), scratch: 5 * (modes + 1) },
  });
}
