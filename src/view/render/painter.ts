import type { mat4 } from "gl-matrix";
import type { Grid } from "../../grid/grid.js";
import type { Picture } from "./picture.js";

export type Canvas = HTMLCanvasElement | OffscreenCanvas;

/** One frame. */
export interface Scene {
  readonly picture: Picture;
  /** The stream function, if streamlines are drawn. */
  readonly stream: Picture | undefined;
  /** 256 colours of four bytes. */
  readonly colours: Uint8Array<ArrayBuffer>;
  readonly camera: mat4;
  readonly surface: boolean;
}

export interface Painter {
  paint(scene: Scene): void | Promise<void>;
  dispose(): void;
}

/** The share of the canvas that stays free above and below a curve. */
export const CURVE_MARGIN = 0.08;

/**
 * With s = ψ / max |ψ|, streamlines lie where `lines` s + `eddyLines` sign(s) ln(1 + |s| / `eddyShare`) is a whole
 * number and a half. The second term shows the weak eddies along walls.
 */
export function streamlineLevels({ x, y }: Grid): { lines: number; eddyLines: number; eddyShare: number } {
  return { lines: 8, eddyLines: x.periodic || y.periodic ? 0 : 1.2, eddyShare: 1e-3 };
}

/** The width of a line, in pixels of the canvas. */
export function lineWidthOf({ width, height }: Canvas): number {
  return Math.max(1, Math.min(width, height) / 700);
}
