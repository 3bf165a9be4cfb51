// `space.order`, which every equation reads in its own way.
import * as v from "valibot";
import { InputError } from "../../errors.js";
import { key } from "./values.js";

const ORDERS = 'a whole number from 2 to 6, or "spectral"';

/** The orders of Burgers and Navier-Stokes. */
export type Order = 2 | 4 | "spectral";

interface HasOrder {
  readonly equation: string;
  readonly space?: { readonly order?: number | "spectral" };
}

export const orderKey = key(
  v.picklist([2, 3, 4, 5, 6, "spectral"], ORDERS) as v.GenericSchema<number | "spectral">,
  'The order in space. Flows take 2, 4, or "spectral" if they are periodic both ways',
);

/** The order of a flow. */
export function orderOf({ equation, space }: HasOrder): Order {
  const order = space?.order ?? 2;
  if (order === 2 || order === 4 || order === "spectral") return order;
  throw new InputError(`space.order: expected 2, 4 or "spectral" for ${equation}, got ${order}.`);
}

/** The order that a case names, if any, for an equation that has only differences. */
export function differenceOrderOf({ equation, space }: HasOrder): number | undefined {
  if (space?.order !== "spectral") return space?.order;
  throw new InputError(`space.order: "spectral" is for Burgers and Navier-Stokes. Give ${equation} a number.`);
}
