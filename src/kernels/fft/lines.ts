import type { Field, Operation, Scalars } from "../../backend/kernel.js";

/**
 * Where a transform finds `lines` lines of n points, and their first `modes` modes. Point j of a line is at
 * j pointStep + line pointPitch, and mode m at m modeStep + line modePitch; so a transform can also transpose.
 */
export const LINES = {
  n: "i32",
  modes: "i32",
  lines: "i32",
  pointStep: "i32",
  pointPitch: "i32",
  modeStep: "i32",
  modePitch: "i32",
} as const;

export type Lines = Scalars<typeof LINES>;

/**
 * Takes lines of points to the amplitudes of their modes, and back, each in one dispatch that leaves its source as it
 * is. Modes that are not kept count as 0. Fields may be longer than the lines need.
 */
export interface LineTransform {
  forward(points: Field, modes: Field): Operation;
  inverse(modes: Field, points: Field): Operation;
}
