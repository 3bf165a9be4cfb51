import { mat4, vec3 } from "gl-matrix";
import type { Grid } from "../../grid/grid.js";

/** Where the picture is seen from. */
export interface View {
  /** The point in the middle of the canvas, from [0, 0] at the lower left of the domain to [1, 1]. */
  readonly centre: readonly [number, number];
  /** At 1 the whole domain fits. */
  readonly zoom: number;
  /** For the surface, in radians: the turn about the vertical, and the tilt away from a view from above. */
  readonly turn: number;
  readonly tilt: number;
}

const FIELD_OF_VIEW = 0.5;
/** The surface's height over the shorter side of the domain. */
const RELIEF = 0.3;

/** The domain's width and height with the longer as 1, and the height of its surface. */
export function proportionsOf({ x, y }: Grid): [number, number, number] {
  const [width, height] = [x.length, y.length].map((length) => length / Math.max(x.length, y.length));
  return [width, height, RELIEF * Math.min(width, height)];
}

/** The map to clip space from (x, y, value), each running from 0 to 1. `aspect` is the canvas's width over height. */
export function cameraOf(grid: Grid, { centre, zoom, turn, tilt }: View, aspect: number, surface: boolean): mat4 {
  const camera = mat4.create();
  const [width, height, relief] = proportionsOf(grid);
  if (grid.dimensions === 1) {
    return mat4.translate(camera, mat4.fromScaling(camera, [2 * zoom, 2, 1]), [-centre[0], -0.5, 0]);
  }
  if (surface) {
    const half = Math.max((0.8 * height + relief) / 2 + width / 10, (0.8 * width) / aspect) / zoom;
    const distance = half / Math.tan(FIELD_OF_VIEW / 2);
    mat4.perspectiveZO(camera, FIELD_OF_VIEW, aspect, distance / 20, distance + 2);
    mat4.translate(camera, camera, [0, 0, -distance]);
    mat4.rotateZ(camera, mat4.rotateX(camera, camera, -tilt), turn);
  } else {
    const half = Math.max(height, width / aspect) / (2 * zoom);
    mat4.orthoZO(camera, -half * aspect, half * aspect, -half, half, -1, 1);
  }
  mat4.scale(camera, camera, [width, height, relief]);
  return mat4.translate(camera, camera, [-centre[0], -centre[1], surface ? -0.4 : 0]);
}

/** The place in the domain, from 0 to 1, under a point of a flat picture, given in shares from its top left. */
export function placeOf(camera: mat4, across: number, down: number): [number, number] {
  const inverse = mat4.invert(mat4.create(), camera) ?? camera;
  const [x, y] = vec3.transformMat4(vec3.create(), [2 * across - 1, 1 - 2 * down, 0], inverse);
  return [x, y];
}
