// The 3D surface without a device: what `relief` and `surface` of shaders/view/render/field.wgsl draw.
import { type mat4, vec3 } from "gl-matrix";

/** The flat picture, with its first row at the bottom. */
export interface Skin {
  readonly image: ImageData;
  /** The height at each pixel, from 0 to 1. */
  readonly heights: Float32Array;
}

/** The mesh has a vertex at every so many pixels of the skin. */
const STRIDE = 3;
const SUN = vec3.normalize([0, 0, 0], [-0.4, -0.5, 0.8]);

/** Shades the skin by its slope. `proportions` are the surface's width, depth and height. */
export function light({ image: { data, width, height }, heights }: Skin, proportions: readonly number[]): void {
  const [across, up] = [width, height].map((pixels, k) => (proportions[2] * pixels) / (2 * proportions[k]));
  for (let k = 0; k < heights.length; k++) {
    const i = k % width;
    const x = across * (heights[i > 0 ? k - 1 : k] - heights[i < width - 1 ? k + 1 : k]);
    const y = up * (heights[k >= width ? k - width : k] - heights[k + width < heights.length ? k + width : k]);
    const factor = 0.66 + (0.36 * (x * SUN[0] + y * SUN[1] + SUN[2])) / Math.sqrt(x * x + y * y + 1);
    for (let at = 4 * k; at < 4 * k + 3; at++) data[at] *= factor;
  }
}

/** Two triangles a cell of the mesh, with a depth buffer. */
export function paintRelief(target: ImageData, { image, heights }: Skin, camera: mat4): void {
  const [pixels, colours] = [target, image].map(({ data }) => new Uint32Array(data.buffer));
  const depths = new Float32Array(pixels.length).fill(1);
  const [columns, rows] = [image.width, image.height].map((count) => {
    const cells = Math.max(1, Math.ceil((count - 1) / STRIDE));
    return Array.from({ length: cells + 1 }, (_, k) => Math.round((k * (count - 1)) / cells));
  });
  const vertices = rows.map((j) =>
    columns.map((i) => {
      const place: vec3 = [i / (image.width - 1), j / (image.height - 1), heights[j * image.width + i]];
      const [x, y, z] = vec3.transformMat4(place, place, camera);
      return { x: (target.width * (1 + x)) / 2 - 0.5, y: (target.height * (1 - y)) / 2 - 0.5, z, i, j };
    }),
  );
  type Vertex = (typeof vertices)[number][number];
  const triangle = (a: Vertex, b: Vertex, c: Vertex): void => {
    const area = (b.x - a.x) * (c.y - a.y) - (c.x - a.x) * (b.y - a.y);
    if (area === 0 || Math.min(a.z, b.z, c.z) < 0 || Math.max(a.z, b.z, c.z) > 1) return;
    const [right, bottom] = [
      Math.min(target.width - 1, Math.max(a.x, b.x, c.x)),
      Math.min(target.height - 1, Math.max(a.y, b.y, c.y)),
    ];
    for (let y = Math.max(0, Math.ceil(Math.min(a.y, b.y, c.y))); y <= bottom; y++) {
      for (let x = Math.max(0, Math.ceil(Math.min(a.x, b.x, c.x))); x <= right; x++) {
        const s = ((x - a.x) * (c.y - a.y) - (c.x - a.x) * (y - a.y)) / area;
        const t = ((b.x - a.x) * (y - a.y) - (x - a.x) * (b.y - a.y)) / area;
        const z = a.z + s * (b.z - a.z) + t * (c.z - a.z);
        const k = y * target.width + x;
        if (Math.min(s, t, 1 - s - t) < -1e-6 || z >= depths[k]) continue;
        const i = Math.round(a.i + s * (b.i - a.i) + t * (c.i - a.i));
        pixels[k] = colours[Math.round(a.j + s * (b.j - a.j) + t * (c.j - a.j)) * image.width + i];
        depths[k] = z;
      }
    }
  };
  for (let j = 1; j < rows.length; j++) {
    for (let i = 1; i < columns.length; i++) {
      triangle(vertices[j - 1][i - 1], vertices[j - 1][i], vertices[j][i - 1]);
      triangle(vertices[j][i - 1], vertices[j - 1][i], vertices[j][i]);
    }
  }
}
