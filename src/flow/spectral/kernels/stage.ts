// The stages of schemes.ts. A wave is the up to four modes that share |kx| and |ky|, and so share their decay.
import phiShader from "../../../../shaders/flow/spectral/phi.wgsl?raw";
import forms from "../../../../shaders/flow/spectral/stage.as.ts?forms";
import stageShader from "../../../../shaders/flow/spectral/stage.wgsl?raw";
import { defineKernel } from "../../../backend/kernel.js";
import { MODES } from "./modes.js";

/** Values for each wave and layer: λ, and the four functions of a `Weight`. */
export const PHI = 5;

/** The waves along an axis with this many modes, which is also the wave of the mode of this number. */
export const wavesOf = (modes: number): number => (modes + 1) >> 1;

/** φₖ(z) = Σ zⁿ / (n + k)!, for k = 1, 2, 3. Near 0 the closed forms would cancel. */
function phi(z: number): [number, number, number] {
  if (Math.abs(z) >= 1) {
    const first = (Math.exp(z) - 1) / z;
    return [first, (first - 1) / z, ((first - 1) / z - 0.5) / z];
  }
  let third = 1;
  for (let n = 19; n > 3; n--) third = 1 + (z * third) / n;
  return [1 + z * (0.5 + (z * third) / 6), 0.5 + (z * third) / 6, third / 6];
}

/**
 * Fills the table for steps of dt: table[(PHI wave + p) layers + layer]. `decay` has each layer's diffusivity and drag,
 * and λ = diffusivity k² + drag + damping (sx⁸ + sy⁸), where s is a wavenumber over the highest along its axis.
 */
export const phiKernel = defineKernel({
  name: "spectral-phi",
  fields: { decay: "in", table: "out" },
  scalars: { ...MODES, dt: "f32", damping: "f32" },
  shader: phiShader,
  threads: ({ mx, my }) => [wavesOf(mx), wavesOf(my)],
  cpu({ decay, table }, { mx, my, layers, unitX, unitY, dt, damping }) {
    const [wx, wy] = [wavesOf(mx), wavesOf(my)];
    for (let j = 0; j < wy; j++) {
      for (let i = 0; i < wx; i++) {
        const edge = damping && damping * ((i / Math.max(1, wx - 1)) ** 8 + (j / Math.max(1, wy - 1)) ** 8);
        for (let l = 0; l < layers; l++) {
          const lambda = decay[2 * l] * ((unitX * i) ** 2 + (unitY * j) ** 2) + decay[2 * l + 1] + edge;
          const k = PHI * (j * wx + i) * layers + l;
          const whole = phi(-lambda * dt);
          table[k] = lambda;
          table[k + layers] = dt * phi((-lambda * dt) / 2)[0];
          for (let p = 0; p < 3; p++) table[k + (2 + p) * layers] = dt * whole[p];
        }
      }
    }
  },
  wasm: ({ my }) => ({ form: forms.phi, items: wavesOf(my) }),
});

/**
 * One stage, whose weights start at `scheme[12 stage]`. It leaves in `next` the values for the stage that follows, or
 * after the last one the new state. `opening` keeps R₁. `state` and `table` belong to a grid with `pitch` modes in a row.
 */
export const stageKernel = defineKernel({
  name: "spectral-stage",
  fields: { rate: "in", table: "in", scheme: "in", state: "inout", opening: "inout", sum: "inout", next: "out" },
  scalars: { mx: "i32", my: "i32", layers: "i32", pitch: "i32", stage: "i32", LAST: "flag" },
  shader: stageShader,
  threads: ({ mx, my }) => [mx, my],
  traffic: ({ mx, my, layers }) => 7 * mx * my * layers,
  cpu({ rate, table, scheme, state, opening, sum, next }, { mx, my, layers, pitch, stage, LAST }) {
    const weight = (row: number, entry: number): number => {
      let total = 0;
      for (let p = 0; p < 4; p++) total += scheme[12 * stage + 4 * row + p] * table[entry + (p + 1) * layers];
      return total;
    };
    for (let q = 0, k = 0; q < my; q++) {
      for (let m = 0; m < mx; m++) {
        for (let l = 0; l < layers; l++, k++) {
          const entry = PHI * (wavesOf(q) * wavesOf(pitch) + wavesOf(m)) * layers + l;
          const place = (q * pitch + m) * layers + l;
          const r = rate[k] - table[entry] * state[place];
          const total = (stage === 0 ? 0 : sum[k]) + weight(2, entry) * r;
          if (stage === 0) opening[k] = r;
          if (LAST) state[place] += total;
          else sum[k] = total;
          next[k] = LAST ? state[place] : state[place] + (weight(0, entry) * r + weight(1, entry) * opening[k]);
        }
      }
    }
  },
  wasm: ({ my }) => ({ form: forms.stages, items: wavesOf(my) }),
});
