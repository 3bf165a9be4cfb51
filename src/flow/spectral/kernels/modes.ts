// Derivatives of Fourier series. Along an axis the modes are 1, cos θ, sin θ, cos 2θ, …, and the amplitude of mode m
// along x times mode q along y is at (q mx + m) layers + layer. The layers are u, v, and then the scalars.
import deriveShader from "../../../../shaders/flow/spectral/derive.wgsl?raw";
import gradientShader from "../../../../shaders/flow/spectral/gradient.wgsl?raw";
import forms from "../../../../shaders/flow/spectral/modes.as.ts?forms";
import modesShader from "../../../../shaders/flow/spectral/modes.wgsl?raw";
import rateShader from "../../../../shaders/flow/spectral/rate.wgsl?raw";
import { defineKernel, type Scalars, type Shape } from "../../../backend/kernel.js";

/** `unitX` and `unitY` are the wavenumbers of the longest waves. */
export const MODES = { mx: "i32", my: "i32", layers: "i32", unitX: "f32", unitY: "f32" } as const;
export type Modes = Scalars<typeof MODES>;

/** A derivative's amplitude in mode m is `turns(m)` times the function's in `partner(m)`. */
const turns = (m: number): number => (m % 2 === 1 ? (m + 1) / 2 : -m / 2);
const partner = (m: number): number => (m % 2 === 1 ? m + 1 : Math.max(m - 1, 0));

/** A mode's wavenumbers, its place, and the places of its partners along x and along y. */
type Mode = Record<"kx" | "ky" | "here" | "alongX" | "alongY", number>;

function modeAt({ mx, unitX, unitY }: Modes, m: number, q: number): Mode {
  const [kx, ky] = [unitX * turns(m), unitY * turns(q)];
  return { kx, ky, here: q * mx + m, alongX: q * mx + partner(m), alongY: partner(q) * mx + m };
}

function eachMode(modes: Modes, visit: (mode: Mode, m: number, q: number) => void): void {
  for (let q = 0; q < modes.my; q++) for (let m = 0; m < modes.mx; m++) visit(modeAt(modes, m, q), m, q);
}

const threads = ({ mx, my }: Record<"mx" | "my", number>): Shape => [mx, my];

/**
 * rate = force + buoyancy − advection, where `force` has `pitch` modes in a row. With FLUXES, `products` holds those of
 * `fluxesKernel`; without, the advection itself. `buoyancy` has two components for each layer of w. With PROJECT, the
 * velocity's rate F becomes F − ∇ Δ⁻¹ ∇ · F.
 */
export const rateKernel = defineKernel({
  threads,
  name: "spectral-rate",
  fields: { products: "in?", w: "in?", force: "in?", buoyancy: "in?", rate: "out" },
  scalars: { ...MODES, pitch: "i32", FLUXES: "flag", PROJECT: "flag" },
  shader: modesShader + rateShader,
  traffic: ({ mx, my, layers }, { force }) => mx * my * layers * (force ? 3 : 2),
  cpu({ products, w, force, buoyancy, rate }, scalars) {
    const { layers, pitch, FLUXES, PROJECT } = scalars;
    const count = 2 * layers - 2;
    const unprojected = (m: number, q: number, l: number): number => {
      const { kx, ky, here, alongX, alongY } = modeAt(scalars, m, q);
      // The fluxes of u are products 0 and 1, and those of v are product 1 and minus product 0.
      const [x, y, sign] = l === 0 ? [0, 1, 1] : l === 1 ? [1, 0, -1] : [2 * l - 2, 2 * l - 1, 1];
      let sum = force.length > 0 ? force[(q * pitch + m) * layers + l] : 0;
      if (FLUXES) sum -= kx * products[alongX * count + x] + sign * ky * products[alongY * count + y];
      else if (products.length > 0) sum -= products[here * layers + l];
      if (buoyancy.length > 0 && l < 2)
        for (let s = 2; s < layers; s++) sum += buoyancy[2 * s + l] * w[here * layers + s];
      return sum;
    };
    eachMode(scalars, ({ kx, ky, here }, m, q) => {
      const k = here * layers;
      for (let l = 0; l < layers; l++) rate[k + l] = unprojected(m, q, l);
      if (!PROJECT || here === 0) return;
      rate[k] = (ky * ky * rate[k] + kx * ky * unprojected(partner(m), partner(q), 1)) / (kx * kx + ky * ky);
      rate[k + 1] = (kx * kx * rate[k + 1] + kx * ky * unprojected(partner(m), partner(q), 0)) / (kx * kx + ky * ky);
    });
  },
  wasm: ({ my }) => ({ form: forms.rates, items: (my + 1) >> 1 }),
});

/** Each layer of w becomes three of the result: itself, ∂w/∂x and ∂w/∂y. */
export const gradientKernel = defineKernel({
  threads,
  name: "spectral-gradient",
  fields: { w: "in", result: "out" },
  scalars: MODES,
  shader: modesShader + gradientShader,
  traffic: ({ mx, my, layers }) => 4 * mx * my * layers,
  cpu({ w, result }, scalars) {
    const { layers } = scalars;
    eachMode(scalars, ({ kx, ky, here, alongX, alongY }) => {
      for (let l = 0; l < layers; l++) {
        const k = here * layers + l;
        result[3 * k] = w[k];
        result[3 * k + 1] = kx * w[alongX * layers + l];
        result[3 * k + 2] = ky * w[alongY * layers + l];
      }
    });
  },
  wasm: ({ my }) => ({ form: forms.gradient, items: my }),
});

/** One layer: the velocity's curl or else its divergence; with INVERT, −Δ⁻¹ of that. */
export const deriveKernel = defineKernel({
  threads,
  name: "spectral-derive",
  fields: { w: "in", result: "out" },
  scalars: { ...MODES, CURL: "flag", INVERT: "flag" },
  shader: modesShader + deriveShader,
  traffic: ({ mx, my }) => 3 * mx * my,
  cpu({ w, result }, scalars) {
    const { layers, CURL, INVERT } = scalars;
    eachMode(scalars, ({ kx, ky, here, alongX, alongY }) => {
      const [x, y] = [alongX * layers, alongY * layers];
      const value = CURL ? kx * w[x + 1] - ky * w[y] : kx * w[x] + ky * w[y + 1];
      result[here] = INVERT && here > 0 ? value / (kx * kx + ky * ky) : value;
    });
  },
  wasm: ({ my }) => ({ form: forms.derive, items: my }),
});
