import { periodicYield } from "../../backend/yield.js";
import { checkCase } from "../../case/check.js";
import { parseConstant } from "../../case/expression/parse.js";
import { dependsOn } from "../../case/expression/tree.js";
import { along, constantsOf } from "../../case/resolved.js";
import type { Case } from "../../case/schema/index.js";
import { InputError } from "../../errors.js";
import { DifferenceForm } from "../../papers/inertial/differences.js";
import { InertialForm } from "../../papers/inertial/form.js";
import { type Problem, problemOf } from "../../papers/inertial/problem.js";
import { resolveCase } from "../../simulation/resolve.js";
import { tabulate } from "../../stepping/tabulate.js";
import { suggest } from "../../suggest.js";
import { Collector } from "./collector.js";
import type { Branch, Diagram } from "./diagram.js";
import { Explorer } from "./explorer.js";
import { System } from "./system.js";

const METHODS = ["classical", "inertial-form"];
/** The work of a step grows as the cube of this. */
const MOST_CELLS = 512;
/** The longest interval of θ, over the θ at which the first sine turns unstable. Beyond it, special points run together. */
const WIDEST = 4000;
/** The narrowest range, as a share of its distance from 0. */
const NARROWEST = 1e-5;
const DEFAULT_BRANCHES = 200;
/** The default limit of the norm, over that at which the non-linear terms take over. */
const DEFAULT_GROWTH = 100;

export interface BifurcateOptions {
  /** Stops the computation, which then rejects with the signal's reason. */
  readonly signal?: AbortSignal;
  /** Called with each branch as soon as it is complete. */
  readonly onBranch?: (branch: Branch) => void;
}

function rangeOf(input: Case, { fixed, varying }: Problem): [number, number] {
  const key = "bifurcation.range";
  const ends = input.bifurcation?.range;
  if (!ends) throw new InputError(`${key}: this key is required. Give the ends of θ, as in ${key} = [0, 20].`);
  const [low, high] = ends.map((end) => parseConstant(key, end, constantsOf(input)));
  if (!(high > low)) throw new InputError(`${key}: expected the lower end first, got [${low}, ${high}].`);
  const reach = Math.max(-low, high);
  const farthest = WIDEST * Math.abs(fixed[0] / varying[0]);
  if (reach > farthest) {
    const cure = `Keep |θ| under ${Number((0.95 * farthest).toPrecision(2))}`;
    throw new InputError(`${key}: over so wide a range, the first special points cannot be told apart. ${cure}.`);
  }
  if (high - low < NARROWEST * reach) {
    throw new InputError(
      `${key}: [${low}, ${high}] is too narrow to trace. Widen it to ${NARROWEST} of its ends' size.`,
    );
  }
  return [low, high];
}

/** Checks a case, and returns the computation of its diagram. */
export function prepare(given: unknown): (options?: BifurcateOptions) => Promise<Diagram> {
  const input = checkCase(given);
  const { method = METHODS[0], bifurcation } = input;
  const cells = along(input.grid.cells, 0);
  const small = { ...input, grid: { ...input.grid, cells: cells > MOST_CELLS ? MOST_CELLS : input.grid.cells } };
  const problem = problemOf(small, "a bifurcation diagram");
  if (cells > MOST_CELLS) {
    throw new InputError(`grid.cells: a bifurcation diagram takes ${MOST_CELLS} cells at most, and this has ${cells}.`);
  }
  if (!METHODS.includes(method)) {
    throw new InputError(`method: "${method}" has no bifurcation diagram. ${suggest(method, METHODS)}`);
  }
  // It refuses the keys that the equation would ignore.
  resolveCase(input);
  if (dependsOn(problem.forcing, "t")) {
    throw new InputError("forcing.u: a bifurcation diagram shows steady solutions, so it cannot depend on t.");
  }
  const range = rangeOf(input, problem);
  // The search starts from θ = 0, where the equations are linear, and so meets branches born before the range.
  const [low, high] = [Math.min(0, range[0]), Math.max(0, range[1])];
  const form = method === "classical" ? new DifferenceForm(problem) : new InertialForm(problem);
  if (form instanceof InertialForm) form.requireRegular("bifurcation.range", low, high);
  form.differences.force(tabulate("forcing.u", problem.forcing, problem.layout));
  const system = new System(form, low, high);
  const { axis, points: x } = problem.layout.x;
  const limits = {
    norm: bifurcation?.limit ?? DEFAULT_GROWTH * system.amplitude * Math.sqrt(axis.length / 2),
    branches: bifurcation?.branches ?? DEFAULT_BRANCHES,
  };
  const label = method === "classical" ? `differences, N = ${form.size}` : `inertial form, n = ${form.size}`;

  return async ({ signal, onBranch } = {}) => {
    const collector = new Collector(system, range, onBranch);
    const pace = periodicYield();
    signal?.throwIfAborted();
    for (const _ of new Explorer(system, collector, limits).run()) {
      await pace();
      signal?.throwIfAborted();
    }
    const { branches, notices } = collector;
    const points = collector.points.sort((a, b) => a.parameter - b.parameter);
    return { label, method, cells, unknowns: form.size, parameter: "theta", range, x, branches, points, notices };
  };
}

/** The steady solutions of a case as `parameters.theta` runs over `bifurcation.range`. See docs/bifurcation.md. */
export async function bifurcate(input: Case, options?: BifurcateOptions): Promise<Diagram> {
  return prepare(input)(options);
}
