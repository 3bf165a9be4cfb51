// Setting the state from outside. It goes through `view` and `start`, since a state may hold means or coefficients.
import { isTable } from "../case/check.js";
import { parseExpression } from "../case/expression/parse.js";
import { InputError } from "../errors.js";
import { axesOf, type FieldData, type Grid, type Layout } from "../grid/grid.js";
import { resample } from "../grid/interpolate.js";
import type { Context, Equation, Variable } from "../stepping/equation.js";
import { evolvingOf } from "../stepping/fields.js";
import { LARGEST_VALUE, requireFinite, tabulate } from "../stepping/tabulate.js";
import { suggest } from "../suggest.js";

/** A field as `read` gives it, on any grid; its bare values; a function of the point; or an expression, as in a case. */
export type FieldValue = FieldData | ArrayLike<number> | ((x: number, y: number) => number) | string | number;

export type FieldValues = Readonly<Record<string, FieldValue | undefined>>;

const KINDS = "a field from `read`, an array, a function of (x, y), an expression or a number";

/** The variables that can be set, each with the points on which `start` takes it. */
export function settable(equation: Equation, time: number): Variable[] {
  return evolvingOf(equation).map(({ name }) => ({ ...equation.view(name, time), name }));
}

function checkFinite(key: string, values: ArrayLike<number>, x: Float64Array, y: Float64Array): void {
  for (let k = 0; k < values.length; k++) {
    if (typeof values[k] === "number" && Math.abs(values[k]) < LARGEST_VALUE) continue;
    const value = typeof values[k] === "number" ? values[k] : Number.NaN;
    requireFinite(key, value, x[k % x.length], y[Math.floor(k / x.length)]);
  }
}

/** Points may stop short of an end by half a spacing, as cells' centres do, or by a whole one if that is a small gap. */
function covers(points: Float64Array, period: number, [low, high]: readonly [number, number]): boolean {
  const last = points.length - 1;
  const isNear = (gap: number, spacing: number): boolean =>
    gap <= 0.75 * spacing || gap <= Math.min(1.01 * spacing, (high - low) / 8);
  const [first, final] = [points[1] - points[0], points[last] - points[last - 1]];
  if (period > 0) return isNear((period - (points[last] - points[0])) / 2, Math.max(first, final));
  return isNear(points[0] - low, first) && isNear(high - points[last], final);
}

/** Refuses a field that is not finite, or that would have to be extrapolated to fill the grid. */
export function checkField(key: string, field: FieldData, grid: Grid): void {
  const { values, x, y } = field;
  if (values.length !== x.length * y.length) {
    throw new InputError(`${key}: it has ${values.length} values on ${x.length} × ${y.length} points.`);
  }
  const axes = axesOf(grid);
  const unordered = axes.find((name) => field[name].some((at, k) => k > 0 && !(at > field[name][k - 1])));
  if (unordered) throw new InputError(`${key}: its points along ${unordered} must increase. Sort them.`);
  if (axes.some((name, k) => !covers(field[name], field.period[k], grid[name].extent))) {
    const box = (ends: (name: "x" | "y") => readonly number[]): string =>
      axes.map((name) => `[${ends(name).map((end) => Number(end.toPrecision(6)))}]`.replace(",", ", ")).join(" × ");
    const given = box((name) => [field[name][0], field[name][field[name].length - 1]]);
    throw new InputError(
      `${key}: its points cover only ${given}, and the domain is ${box((name) => grid[name].extent)}. ` +
        "Give values all over the domain, or change grid.x and grid.y.",
    );
  }
  checkFinite(key, values, x, y);
}

function onPoints(context: Context, name: string, value: FieldValue, layout: Layout): ArrayLike<number> {
  const [x, y] = [layout.x.points, layout.y.points];
  if (typeof value === "string" || typeof value === "number") {
    const scope = { coordinates: axesOf(context.grid), constants: context.constants };
    return tabulate(name, parseExpression(name, value, scope), layout);
  }
  if (typeof value === "function") {
    const values = new Float64Array(x.length * y.length);
    for (let j = 0; j < y.length; j++) for (let i = 0; i < x.length; i++) values[j * x.length + i] = value(x[i], y[j]);
    checkFinite(name, values, x, y);
    return values;
  }
  if (value && "length" in value) {
    if (value.length !== x.length * y.length) {
      const wanted = `${x.length * y.length} values, on ${x.length} × ${y.length} points with x varying fastest`;
      throw new InputError(`${name}: expected ${wanted}, got ${value.length}.`);
    }
    checkFinite(name, value, x, y);
    return value;
  }
  if (!value?.values?.length || !value.x?.length || !value.y?.length)
    throw new InputError(`${name}: expected ${KINDS}.`);
  const field = { ...value, shape: [value.x.length, value.y.length] as const, period: value.period ?? [0, 0] };
  checkField(name, field, context.grid);
  const isSame = (a: Float64Array, b: Float64Array): boolean =>
    a.length === b.length && a.every((at, k) => at === b[k]);
  return isSame(field.x, x) && isSame(field.y, y) ? field.values : resample(field, x, y);
}

/** Checks values that are given by name, and puts each on the points of its variable. Nothing changes. */
export function pointValues(
  context: Context,
  equation: Equation,
  time: number,
  given: FieldValues,
): Map<string, ArrayLike<number>> {
  const variables = settable(equation, time);
  const names = variables.map(({ name }) => name);
  if (!isTable(given)) throw new InputError(`write: expected fields by name, as in { ${names.join(", ")} }.`);
  const values = new Map<string, ArrayLike<number>>();
  for (const [name, value] of Object.entries(given)) {
    const variable = variables[names.indexOf(name)];
    if (!variable) {
      const derived = `it follows from the others, and cannot be set. Set any of ${names.join(", ")}.`;
      const cause = equation.fieldNames.includes(name) ? derived : `there is no such field. ${suggest(name, names)}`;
      throw new InputError(`${name}: ${cause}`);
    }
    if (typeof value === "boolean") throw new InputError(`${name}: expected ${KINDS}.`);
    if (value !== undefined) values.set(name, onPoints(context, name, value, variable.layout));
  }
  return values;
}

/** Starts an equation at `time` from point values. A variable that has none keeps those that it has. */
export async function startFrom(
  { space: { backend } }: Context,
  equation: Equation,
  time: number,
  values: ReadonlyMap<string, ArrayLike<number>>,
): Promise<void> {
  const count = equation.state.findLastIndex(({ auxiliary }) => !auxiliary) + 1;
  const given = equation.state
    .slice(0, count)
    .map(
      ({ name, field, auxiliary }) =>
        values.get(name) ?? backend.read(auxiliary ? field : equation.view(name, time).field),
    );
  await equation.start(await Promise.all(given), time);
}
