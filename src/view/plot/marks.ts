// A figure as a list of marks, which can be written as SVG or painted. Places are in pixels, with y downwards.
import type { ColourMap } from "./colours.js";

export type Point = readonly [x: number, y: number];
export type Path = readonly Point[];

export interface Box {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
}

/** The shades of a colour map that a figure uses. With the greys of its text they fit in a palette of 256. */
export const FIGURE_SHADES = 208;

/** A shade for each pixel of a box, row after row from the top. */
export interface Shading {
  readonly kind: "shading";
  readonly box: Box;
  readonly shades: Uint8Array;
  readonly map: ColourMap;
}

/** Lines of some width or, with none, the area that their rings enclose an odd number of times. */
export interface Shape {
  readonly kind: "shape";
  readonly paths: readonly Path[];
  /** As #rrggbb. */
  readonly colour: string;
  readonly width?: number;
  readonly clip?: Box;
}

export interface Text {
  readonly kind: "text";
  readonly words: string;
  /** A point of its baseline: the start if `anchor` is 0, the middle if 0.5, and the end if 1. */
  readonly at: Point;
  readonly anchor: 0 | 0.5 | 1;
  readonly size: number;
  /** Reads upwards. */
  readonly turned?: boolean;
}

export type Mark = Shading | Shape | Text;

/** Marks on white paper, the first lowest. */
export interface Figure {
  readonly width: number;
  readonly height: number;
  readonly description: string;
  readonly marks: readonly Mark[];
}

export const [INK, BODY] = ["#222222", "#b4b4b4"];
