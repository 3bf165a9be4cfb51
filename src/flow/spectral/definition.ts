import { isZero } from "../../case/expression/tree.js";
import type { Case } from "../../case/schema/index.js";
import { InputError } from "../../errors.js";
import type { EquationDefinition } from "../../stepping/equation.js";

import { planesOf } from "./basis.js";
import { readSpectral } from "./problem.js";
import { SCHEMES } from "./schemes.js";
import { Spectral } from "./spectral.js";
import { stagePlanes } from "./store.js";

/** The key that keeps the spectral method from a flow, and why; nothing if it can run. */
export function obstacleOf(input: Case): string | undefined {
  const { periodic = [], dimensions } = input.grid;
  const bounded = (["x", "y"] as const).slice(0, dimensions).filter((name) => !periodic.includes(name));
  if (bounded.length > 0)
    return `needs a grid that is periodic both ways, and grid.periodic lacks ${bounded.join(" and ")}`;
  const [body] = Object.keys(input.bodies ?? {});
  return body && `takes no bodies, and this case has bodies.${body}`;
}

/** The spectral form of a flow's definition. A case that it cannot run is refused. */
export function spectralOf(input: Case, flow: EquationDefinition): EquationDefinition {
  const obstacle = obstacleOf(input);
  if (obstacle) throw new InputError(`space.order: "spectral" ${obstacle}. Use space.order = 4.`);
  const layers = 2 + Object.keys(input.scalars ?? {}).length;
  const largestField = Math.max(
    ...stagePlanes(input.equation === "navier-stokes").map((planes) => planesOf(planes, layers)),
  );
  return {
    dimensions: flow.dimensions,
    schemes: () => Object.keys(SCHEMES),
    methods: () => ["multilevel", "classical"],
    keys: [...flow.keys.filter((key) => key !== "multilevel"), "scalars", "multilevel.tolerance", "multilevel.depth"],
    valuesPerCell: () => 4 + 9 * layers + 5 * largestField,
    largestField,
    create(context) {
      const problem = readSpectral(context);
      const lifted = problem.layers.find(({ buoyancy }) => buoyancy[1] !== 0);
      if (lifted && context.grid.dimensions === 1) {
        throw new InputError(`scalars.${lifted.name}.buoyancy: on a line there is only u. Give 0 along y.`);
      }
      const second = [problem.layers[1].initial, problem.layers[1].source].find(
        ({ expression }) => !isZero(expression),
      );
      if (second && context.grid.dimensions === 1) {
        throw new InputError(`${second.key}: on a line there is only u. Remove this key, or grid.dimensions.`);
      }
      return new Spectral(context, problem);
    },
  };
}
