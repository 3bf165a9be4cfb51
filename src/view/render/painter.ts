import type { mat4 } from "gl-matrix";
import { InputError } from "../../errors.js";
import type { Outline } from "../../flow/bodies/outline.js";
import type { Grid } from "../../grid/grid.js";
import type { Pen } from "./bodies.js";
import type { Picture } from "./picture.js";

export type Canvas = HTMLCanvasElement | OffscreenCanvas;

/** One frame. */
export interface Scene {
  readonly picture: Picture;
  /** The stream function, if streamlines are drawn. */
  readonly stream: Picture | undefined;
  /** The same list until a body changes. */
  readonly bodies: readonly Outline[];
  /** 256 colours of four bytes. */
  readonly colours: Uint8Array<ArrayBuffer>;
  readonly camera: mat4;
  readonly surface: boolean;
}

export interface Painter {
  paint(scene: Scene): void | Promise<void>;
  dispose(): void;
}

export function penOf(canvas: Canvas): Pen {
  const pen = (canvas as HTMLCanvasElement).getContext("2d");
  if (pen) return pen;
  throw new InputError('canvas: the CPU backend draws with a "2d" context. Give a new canvas.');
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
