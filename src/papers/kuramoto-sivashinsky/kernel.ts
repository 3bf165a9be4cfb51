import forms from "../../../shaders/papers/flame.as.ts?forms";
import shader from "../../../shaders/papers/flame.wgsl?raw";
import { defineKernel } from "../../backend/kernel.js";

/**
 * result = scale (source − viscosity Δ²u − theta (Δu + |∇u|² / 2)) on a periodic plane, at second order. It does in one
 * pass what the general operators do in ten.
 */
export const flameKernel = defineKernel({
  name: "flame",
  fields: { u: "in", source: "in?", result: "out" },
  scalars: { nx: "i32", ny: "i32", perX: "f32", perY: "f32", scale: "f32", viscosity: "f32", theta: "f32" },
  shader,
  threads: ({ nx, ny }) => [nx, ny],
  cpu({ u, source, result }, { nx, ny, perX, perY, scale, viscosity, theta }) {
    const [xx, yy] = [perX * perX, perY * perY];
    for (let j = 0, k = 0; j < ny; j++) {
      for (let i = 0; i < nx; i++, k++) {
        const step = (a: number, b: number): number => u[((j + b + 2 * ny) % ny) * nx + ((i + a + 2 * nx) % nx)] - u[k];
        const second = (a: number, b: number): number => step(-a, -b) + step(a, b);
        const fourthX = second(2, 0) - 4 * second(1, 0);
        const fourthY = second(0, 2) - 4 * second(0, 1);
        const mixed = second(1, 1) + second(-1, 1) - 2 * (second(1, 0) + second(0, 1));
        const biharmonic = xx * xx * fourthX + yy * yy * fourthY + 2 * xx * yy * mixed;
        const laplacian = xx * second(1, 0) + yy * second(0, 1);
        const gradientSquare = (xx * (step(1, 0) - step(-1, 0)) ** 2 + yy * (step(0, 1) - step(0, -1)) ** 2) / 4;
        const forcing = source.length > 0 ? source[k] : 0;
        result[k] = scale * (forcing - viscosity * biharmonic - theta * (laplacian + gradientSquare / 2));
      }
    }
  },
  wasm: ({ ny }) => ({ form: forms.flame, items: ny }),
});
