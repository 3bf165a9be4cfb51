import type { Backend } from "../backend/backend.js";
import { type FieldData, fieldData } from "../grid/grid.js";
import type { Equation, Variable, View } from "./equation.js";

/** The variables that have a rate of change. */
export function evolvingOf({ state }: Equation): Variable[] {
  return state.filter(({ auxiliary }) => !auxiliary);
}

/** Brings a field to the host. */
export async function readField(backend: Backend, { field, layout, floating }: View): Promise<FieldData> {
  const values = await backend.read(field);
  if (!floating) return fieldData(layout, values);
  const { x, y, shape } = layout;
  let sum = 0;
  for (let k = 0; k < values.length; k++) {
    sum += values[k] * x.weights[k % shape[0]] * y.weights[Math.floor(k / shape[0])];
  }
  const mean = sum / (x.axis.length * y.axis.length);
  return fieldData(
    layout,
    values.map((value) => value - mean),
  );
}
