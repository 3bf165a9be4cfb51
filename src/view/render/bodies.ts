import type { mat4 } from "gl-matrix";
import type { Outline } from "../../flow/bodies/outline.js";
import type { Grid } from "../../grid/grid.js";
import type { Range } from "../plot/layout.js";
import { BODY, INK } from "../plot/marks.js";
import { placeOf } from "./camera.js";

export type Pen = CanvasRenderingContext2D | OffscreenCanvasRenderingContext2D;

/** The places, from 0 to 1 over the domain, at a canvas's left and right edges, and at its top and bottom. */
export type Window = readonly [across: Range, down: Range];

/** The domain as the shaders see it, with its first row at the bottom. */
export const WHOLE: Window = [
  [0, 1],
  [0, 1],
];

export function windowOf(camera: mat4): Window {
  const [[left, top], [right, bottom]] = [placeOf(camera, 0, 0), placeOf(camera, 1, 1)];
  return [
    [left, right],
    [top, bottom],
  ];
}

export function paintBodies(pen: Pen, bodies: readonly Outline[], grid: Grid, window: Window, lineWidth: number): void {
  const [x, y] = [grid.x, grid.y].map(({ extent, length }, k) => {
    const [[from, to], pixels] = [window[k], k === 0 ? pen.canvas.width : pen.canvas.height];
    return (at: number): number => (pixels * ((at - extent[0]) / length - from)) / (to - from);
  });
  const [[left, right], [bottom, top]] = [grid.x.extent.map(x), grid.y.extent.map(y)];
  pen.save();
  pen.beginPath();
  pen.rect(left, top, right - left, bottom - top);
  pen.clip();
  Object.assign(pen, { fillStyle: BODY, strokeStyle: INK, lineWidth, lineJoin: "round" });
  for (const { rings } of bodies) {
    pen.beginPath();
    for (const ring of rings) {
      pen.moveTo(x(ring[0][0]), y(ring[0][1]));
      for (const point of ring) pen.lineTo(x(point[0]), y(point[1]));
      pen.closePath();
    }
    pen.fill("evenodd");
    pen.stroke();
  }
  pen.restore();
}

/** The bodies alone, on a clear sheet. */
export function bodySheet(bodies: readonly Outline[], grid: Grid, window: Window, size: readonly number[]): ImageData {
  const [width, height] = size;
  const pen = new OffscreenCanvas(width, height).getContext("2d", { willReadFrequently: true }) as Pen;
  paintBodies(pen, bodies, grid, window, Math.max(1, Math.min(width, height) / 700));
  return pen.getImageData(0, 0, width, height);
}
