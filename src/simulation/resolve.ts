import type { Backend } from "../backend/backend.js";
import { formatBytes } from "../backend/store.js";
import { checkCase, isTable } from "../case/check.js";
import { along, constantsOf, dimensionsOf, type ResolvedCase } from "../case/resolved.js";
import { CASE_VERSION } from "../case/schema/index.js";
import { initialFileKeys } from "../case/schema/output.js";
import { InputError } from "../errors.js";
import type { EquationDefinition } from "../stepping/equation.js";
import { suggest } from "../suggest.js";
import { definitionOf } from "./equations.js";

const COMMON_KEYS = [
  ...["version", "title", "equation", "method", "constants", "output", "space.elements"],
  ...["cells", "x", "y", "periodic"].map((name) => `grid.${name}`),
  ...["end", "dt", "steady", "scheme"].map((name) => `time.${name}`),
  ...Object.keys(initialFileKeys).map((name) => `initial.${name}`),
];

/** The time at which a case that names none ends. */
const DEFAULT_END = 1;

/** Some drivers cut a shader's loops short, and a few kernels walk a whole row and column of a 2D grid. */
const MOST_CELLS_ALONG = 30_000;

export interface Resolved {
  readonly case: ResolvedCase;
  readonly definition: EquationDefinition;
  readonly dimensions: 1 | 2;
  /** Along x, and in 2D along y. */
  readonly cells: readonly number[];
  readonly constants: ReadonlyMap<string, number>;
}

/** Whether an equation reads a dotted key. */
export function reads({ keys }: EquationDefinition, key: string): boolean {
  return [...COMMON_KEYS, ...keys].some((used) => `${key}.`.startsWith(`${used}.`));
}

/** The first key that the equation would ignore. */
function unusedKey(table: Record<string, unknown>, used: readonly string[], prefix = ""): string | undefined {
  return Object.entries(table)
    .filter(([name]) => !used.includes(prefix + name))
    .map(([name, value]) => (isTable(value) ? unusedKey(value, used, `${prefix}${name}.`) : prefix + name))
    .find((key) => key !== undefined);
}

function choose(key: string, given: string | undefined, options: readonly string[], equation: string): string {
  if (given === undefined || options.includes(given)) return given ?? options[0];
  const hint = suggest(given, options);
  const list = hint.startsWith("Choose") ? "" : ` Choose from: ${options.join(", ")}.`;
  throw new InputError(`${key}: "${given}" does not go with this ${equation} case. ${hint}${list}`);
}

/** Checks a case against its equation, and fills in its defaults. Nothing is allocated. */
export function resolveCase(input: unknown): Resolved {
  const checked = checkCase(input);
  const { equation, time } = checked;
  const definition = definitionOf(checked);
  const unused = unusedKey(checked, [...COMMON_KEYS, ...definition.keys]);
  if (unused) throw new InputError(`${unused}: this key has no effect on this ${equation} case. Remove it.`);
  const dimensions = dimensionsOf(checked, definition.dimensions);
  const cells = ([0, 1] as const).slice(0, dimensions).map((axis) => along(checked.grid.cells, axis));
  const constants = constantsOf(checked);
  const method = choose("method", checked.method, definition.methods(checked, dimensions), equation);
  const scheme = choose("time.scheme", time?.scheme, definition.schemes(checked, dimensions), equation);
  const filled = { ...time, end: time?.end ?? DEFAULT_END, scheme };
  return {
    case: { version: CASE_VERSION, ...checked, method, time: filled },
    definition,
    dimensions,
    cells,
    constants,
  };
}

/** Refuses a grid that the backend cannot hold. */
export function checkCapacity({ case: input, definition, dimensions, cells }: Resolved, backend: Backend): void {
  const planeBytes = cells.reduce((bytes, n) => bytes * (n + 2), backend.precision as number);
  const fieldBytes = planeBytes * (definition.largestField ?? 1);
  const totalBytes = planeBytes * definition.valuesPerCell(input);
  const free = backend.limits.totalBytes - backend.counters.bytesHeld;
  const refuse = (cause: string, excess: number): never => {
    const fitting = cells.map((n) => Math.max(2, Math.floor((n + 2) / excess ** (1 / dimensions)) - 2));
    throw new InputError(`grid.cells: a grid of ${cells.join(" × ")} ${cause}. Use ${fitting.join(" × ")} or fewer.`);
  };
  const [overField, overTotal] = [fieldBytes / backend.limits.fieldBytes, totalBytes / free];
  if (overTotal > Math.max(1, overField)) {
    refuse(`needs ${formatBytes(totalBytes)} of memory, and there is ${formatBytes(free)}`, overTotal);
  }
  if (overField > 1) {
    const limit = formatBytes(backend.limits.fieldBytes);
    refuse(`needs ${formatBytes(fieldBytes)} for one field, and this device's limit is ${limit}`, overField);
  }
  if (dimensions === 2 && Math.max(...cells) > MOST_CELLS_ALONG) {
    throw new InputError(`grid.cells: a 2D grid may have ${MOST_CELLS_ALONG} cells along an axis at most.`);
  }
}
