// Initial states from files: `initial.from` and `initial.files`.
import { existsSync } from "node:fs";
import type { Case } from "../../case/schema/index.js";
import { InputError } from "../../errors.js";
import type { Axis } from "../../grid/axis.js";
import type { FieldData } from "../../grid/grid.js";
import { resample } from "../../grid/interpolate.js";
import type { StartOptions } from "../../simulation/simulation.js";
import type { Variable } from "../../stepping/equation.js";
import { requireFinite } from "../../stepping/tabulate.js";
import { readNpy } from "../formats/npy.js";
import { type Domain, describeDomain, domainOf, isSameDomain } from "./domain.js";
import { fieldOn, openFinalState, pointsFile, readField } from "./final.js";

/** These lead every equation's state. The rest of it, such as a pressure, follows from them. */
const COMPONENTS = ["u", "v"];

/** Gives a state variable's values, on any points, or nothing if the files do not hold it. */
type Source = (variable: Variable, domain: Domain) => FieldData | undefined;

function fromRun(folder: string): Source {
  const state = openFinalState(folder);
  return ({ name }, domain) => {
    if (!isSameDomain(state.domain, domain)) {
      const domains = `is on ${describeDomain(state.domain)}, and this case on ${describeDomain(domain)}`;
      throw new InputError(`initial.from: the run in ${folder} ${domains}. Give both the same grid.x and grid.y.`);
    }
    return state.fields.includes(name) ? state.read(name) : undefined;
  };
}

/** The points that `count` values stand on: the nodes, or else the centres of the cells. */
function pointsFor(axis: Axis, count: number): Float64Array | undefined {
  return [axis.edges, axis.line("nodes").points, axis.line("cells").points].find(({ length }) => length === count);
}

function fromArrays(files: Readonly<Record<string, string | undefined>>): Source {
  return ({ name, layout }, domain) => {
    const path = files[name];
    if (path === undefined) return undefined;
    if (existsSync(pointsFile(path, 0))) return readField(path, domain);
    const { values, shape } = readNpy(path);
    const axes = [layout.x.axis, layout.y.axis].slice(0, domain.length);
    const points = axes.flatMap((axis, k) => pointsFor(axis, shape[axes.length - 1 - k]) ?? []);
    if (shape.length === axes.length && points.length === axes.length) return fieldOn(domain, points, values);
    const wanted = (extra: number): string =>
      `(${axes
        .map(({ cells }) => cells + extra)
        .reverse()
        .join(", ")})`;
    throw new InputError(
      `initial.files.${name}: ${path} has the shape (${shape.join(", ")}), and this grid takes ${wanted(1)} or ` +
        `${wanted(0)}. The last axis is x. Transpose the array, or set grid.cells to match it.`,
    );
  };
}

/** What `Engine.create` needs in order to start from the files that a case names, if it names any. */
export function initialFromFiles({ initial: { from, files } = {} }: Case, dimensions: 1 | 2): StartOptions["initial"] {
  if (from !== undefined && files) throw new InputError("initial.from: give this or initial.files, not both.");
  const source = from === undefined ? files && fromArrays(files) : fromRun(from);
  if (!source) return undefined;
  return (variables) => {
    const { x, y } = variables[0].layout;
    const domain = domainOf({ dimensions, x: x.axis, y: y.axis });
    const extra = Object.keys(files ?? {}).find((key) => !variables.some(({ name }) => name === key));
    if (extra) throw new InputError(`initial.files.${extra}: this equation has no ${extra}. Remove the key.`);
    const given: Float64Array[] = [];
    for (const variable of variables.filter(({ name }) => COMPONENTS.includes(name))) {
      const { name, layout } = variable;
      const key = files ? `initial.files.${name}` : "initial.from";
      const field = source(variable, domain);
      if (!field) throw new InputError(`${key}: this equation needs ${name}, and the files given do not hold it.`);
      const [nx] = field.shape;
      for (let k = 0; k < field.values.length; k++) {
        requireFinite(key, field.values[k], field.x[k % nx], field.y[Math.floor(k / nx)]);
      }
      given.push(resample(field, layout.x.points, layout.y.points));
    }
    return given;
  };
}
