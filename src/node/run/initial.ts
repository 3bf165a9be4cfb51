// Initial states from files: `initial.from` and `initial.files`.
import { childOf } from "../../case/override.js";
import type { Case } from "../../case/schema/index.js";
import { InputError } from "../../errors.js";
import type { Axis } from "../../grid/axis.js";
import { axesOf, type FieldData, type Grid } from "../../grid/grid.js";
import type { StartOptions } from "../../simulation/simulation.js";
import { checkField, type FieldValue } from "../../simulation/values.js";
import { type ArrayFile, type GivenArray, openArrays } from "../input/arrays.js";
import { openRun, type StoredState, stateAt } from "../stored/run.js";
import { say } from "../terminal.js";
import { describeDomain, domainOf, isSameDomain } from "./domain.js";
import { fieldOn, openFinalState } from "./final.js";
import { readManifest } from "./manifest.js";

/** If the files hold one of these, the other is 0. Whatever else they leave out starts as the case says. */
const COMPONENTS = ["u", "v"];

/** Gives those of the variables `names` that the files hold, each checked, on any points. */
type Source = (names: readonly string[], grid: Grid) => Map<string, FieldData>;

function frameOf(folder: string, time: number): StoredState {
  try {
    return stateAt(openRun(folder), time);
  } catch (error) {
    if (error instanceof InputError) error.message = error.message.replace(/^--time/, "initial.frame_time");
    throw error;
  }
}

function fromRun(folder: string, time: number | undefined): Source {
  const { domain: own } = readManifest(folder);
  return (names, grid) => {
    const domain = domainOf(grid);
    if (!isSameDomain(own, domain)) {
      const domains = `is on ${describeDomain(own)}, and this case on ${describeDomain(domain)}`;
      throw new InputError(`initial.from: the run in ${folder} ${domains}. Give both the same grid.x and grid.y.`);
    }
    const state = time === undefined ? openFinalState(folder) : frameOf(folder, time);
    const missing = names.find((name) => COMPONENTS.includes(name) && !state.fields.includes(name));
    if (missing) throw new InputError(`initial.from: this equation needs ${missing}, and ${folder} does not hold it.`);
    const fields = new Map(names.filter((name) => state.fields.includes(name)).map((name) => [name, state.read(name)]));
    for (const field of fields.values()) checkField("initial.from", field, grid);
    return fields;
  };
}

/** The points that `count` values stand on: the nodes, or else the centres of the cells. */
function pointsFor(axis: Axis, count: number): Float64Array | undefined {
  return [axis.edges, axis.line("nodes").points, axis.line("cells").points].find(({ length }) => length === count);
}

/** The same field with its points rising, as images and some programs have them fall. */
function rising(field: FieldData): FieldData {
  const [nx, ny] = field.shape;
  const [flipX, flipY] = [field.x, field.y].map((points) => points[0] > points[points.length - 1]);
  if (!flipX && !flipY) return field;
  const values = field.values.map((_, k) => {
    const [i, j] = [k % nx, Math.floor(k / nx)];
    return field.values[(flipY ? ny - 1 - j : j) * nx + (flipX ? nx - 1 - i : i)];
  });
  return { ...field, values, x: flipX ? field.x.toReversed() : field.x, y: flipY ? field.y.toReversed() : field.y };
}

function place(key: string, path: string, { values, shape, axes: given }: GivenArray, grid: Grid): FieldData {
  const axes = axesOf(grid).map((name) => grid[name]);
  const points = given ?? axes.flatMap((axis, k) => pointsFor(axis, shape[axes.length - 1 - k]) ?? []);
  const counts = points.map(({ length }) => length).reverse();
  if (points.length !== axes.length || `${counts}` !== `${shape}`) {
    const wanted = (extra: number): string =>
      `(${axes
        .map(({ cells }) => cells + extra)
        .reverse()
        .join(", ")})`;
    const cause = given
      ? `its coordinates make it (${counts.join(", ")}), on a grid in ${axes.length}D. The last axis is x.`
      : `this grid takes ${wanted(1)} or ${wanted(0)}. The last axis is x. Transpose the array, set grid.cells to match it, or give its coordinates.`;
    throw new InputError(`${key}: ${path} has the shape (${shape.join(", ")}), and ${cause}`);
  }
  const plain = rising(
    fieldOn(
      domainOf(grid).map((axis) => ({ ...axis, periodic: false })),
      points,
      values,
    ),
  );
  const field = fieldOn(domainOf(grid), [plain.x, plain.y], plain.values as Float64Array);
  checkField(key, field, grid);
  return field;
}

/** The name under which a file holds a variable. Letter case counts only where it tells two apart. */
function nameIn({ names = [] }: ArrayFile, name: string): string | undefined {
  const alike = names.filter((one) => one.toLowerCase() === name.toLowerCase());
  return alike.includes(name) ? name : alike.length === 1 && COMPONENTS.includes(name) ? alike[0] : undefined;
}

function fromFiles(files: string | Readonly<Record<string, string>>, time: number | undefined): Source {
  const open = (path: string): ArrayFile => {
    const file = openArrays(path, time);
    if (time === undefined || file.hasTimes) return file;
    throw new InputError(`initial.frame_time: ${path} has no frames to choose from. Remove the key.`);
  };
  const lacking = (key: string, path: string, file: ArrayFile, names: readonly string[]): InputError =>
    new InputError(
      `${key}: ${path} holds ${file.names?.join(", ") || "nothing"}, and no ${names.join(" or ")}. ` +
        `Name the arrays, as in numpy.savez(file, ${names[0]}=${names[0]}).`,
    );
  return (names, grid) => {
    if (typeof files === "string") {
      const file = open(files);
      if (!file.names)
        throw new InputError(`initial.files: ${files} holds one array. Name its field: initial.files.u.`);
      const held = names.filter((name) => nameIn(file, name));
      if (held.length === 0) throw lacking("initial.files", files, file, names);
      const zero = names.find((name) => COMPONENTS.includes(name) && !held.includes(name));
      if (zero && held.some((name) => COMPONENTS.includes(name)))
        say(`note: ${files} holds no ${zero}, which starts at 0. It holds ${file.names.join(", ")}.`);
      const read = (name: string): GivenArray => file.read(nameIn(file, name) ?? name);
      return new Map(held.map((name) => [name, place("initial.files", `${name} in ${files}`, read(name), grid)]));
    }
    const fields = new Map<string, FieldData>();
    for (const [typed, path] of Object.entries(files)) {
      const name = names.includes(typed) ? typed : childOf("initial.files", typed).name;
      const key = `initial.files.${name}`;
      if (fields.has(name)) throw new InputError(`${key}: given twice, in different letter case.`);
      if (!names.includes(name)) {
        throw new InputError(`${key}: this equation has no ${name} to start from. It takes ${names.join(", ")}.`);
      }
      const file = open(path);
      // `numpy.savez(file, array)` calls its array arr_0.
      const stored = nameIn(file, name) ?? (`${file.names}` === "arr_0" ? "arr_0" : undefined);
      if (file.names && !stored) throw lacking(key, path, file, [name]);
      fields.set(name, place(key, path, file.read(stored ?? name), grid));
    }
    return fields;
  };
}

/** What `Engine.create` needs in order to start from the files that a case names, if it names any. */
export function initialFromFiles(
  { initial: { from, files, frame_time: time } = {} }: Case,
  dimensions: 1 | 2,
): StartOptions["initial"] {
  if (from !== undefined && files) throw new InputError("initial.from: give this or initial.files, not both.");
  if (typeof files === "object" && Object.keys(files).length === 0) {
    throw new InputError('initial.files: it names no file. Give one, as in { u = "u.npy" }, or remove the key.');
  }
  const source = from === undefined ? files !== undefined && fromFiles(files, time) : fromRun(from, time);
  if (!source && time !== undefined) {
    throw new InputError(
      "initial.frame_time: it picks a frame of initial.from or initial.files. Give one of those, or remove this key.",
    );
  }
  if (!source) return undefined;
  return (variables) => {
    const { x, y } = variables[0].layout;
    const names = variables.map(({ name }) => name);
    const given = new Map<string, FieldValue>(source(names, { dimensions, x: x.axis, y: y.axis }));
    const missing = names.filter((name) => COMPONENTS.includes(name) && !given.has(name));
    if (COMPONENTS.some((name) => given.has(name))) for (const name of missing) given.set(name, 0);
    return Object.fromEntries(given);
  };
}
