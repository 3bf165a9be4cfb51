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
    const [xx, yy, isForced] = [perX * perX, perY * perY, source.length > 0];
    for (let j = 0; j < ny; j++) {
      const row = j * nx;
      const south = ((j + ny - 1) % ny) * nx;
      const north = ((j + 1) % ny) * nx;
      const farSouth = ((j + 2 * ny - 2) % ny) * nx;
      const farNorth = ((j + 2) % ny) * nx;
      for (let i = 0; i < nx; i++) {
        const west = i > 0 ? i - 1 : nx - 1;
        const east = i < nx - 1 ? i + 1 : 0;
        const c = u[row + i];
        const alongX = u[row + west] - c + (u[row + east] - c);
        const alongY = u[south + i] - c + (u[north + i] - c);
        const farX = u[row + (west > 0 ? west - 1 : nx - 1)] - c + (u[row + (east < nx - 1 ? east + 1 : 0)] - c);
        const farY = u[farSouth + i] - c + (u[farNorth + i] - c);
        const corners = u[south + west] - c + (u[north + east] - c) + (u[south + east] - c + (u[north + west] - c));
        const fourth =
          xx * xx * (farX - 4 * alongX) +
          yy * yy * (farY - 4 * alongY) +
          2 * xx * yy * (corners - 2 * (alongX + alongY));
        const [dx, dy] = [u[row + east] - u[row + west], u[north + i] - u[south + i]];
        const second = xx * (alongX + (dx * dx) / 8) + yy * (alongY + (dy * dy) / 8);
        result[row + i] = scale * ((isForced ? source[row + i] : 0) - viscosity * fourth - theta * second);
      }
    }
  },
});
