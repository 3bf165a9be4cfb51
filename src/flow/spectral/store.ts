// The fields of the spectral method. All levels work in the same ones, and a smaller level uses the start of each.
import type { Field } from "../../backend/kernel.js";
import type { Workspace } from "../../backend/workspace.js";
import { isZero } from "../../case/expression/tree.js";
import type { Grid } from "../../grid/grid.js";
import { highestWave, type Planes, planesOf, type Room } from "./basis.js";
import { PHI, wavesOf } from "./kernels/stage.js";
import type { SpectralProblem } from "./problem.js";
import { weightsOf } from "./schemes.js";

export interface Store {
  /** The modes in a row of the finest level, by which `state`, `force` and `table` are laid out on every level. */
  readonly pitch: number;
  readonly state: Field;
  readonly force?: Field;
  readonly table: Field;
  /** Modes: those of the stage at hand, their rate, the first stage's rate, the step's sum, and room for more layers. */
  readonly next: Field;
  readonly rate: Field;
  readonly opening: Field;
  readonly sum: Field;
  readonly wide: Field;
  /** Values at the points, which their products replace; and the transforms' room. */
  readonly values: Field;
  readonly room: Room;
  readonly scheme: Field;
  readonly buoyancy?: Field;
}

/** The planes that a stage takes to the points, and those that it brings back. */
export function stagePlanes(isIncompressible: boolean): [Planes, Planes] {
  const variables = { velocity: 2, scalar: 1 };
  return isIncompressible ? [variables, { velocity: 2, scalar: 2 }] : [{ velocity: 6, scalar: 3 }, variables];
}

export function createStore(space: Workspace, { x, y }: Grid, problem: SpectralProblem): Store {
  const { layers, scheme, isIncompressible } = problem;
  const [mx, my] = [x, y].map(({ cells }) => 2 * highestWave(cells) + 1);
  const widest = stagePlanes(isIncompressible)[isIncompressible ? 1 : 0];
  const most = planesOf(widest, layers.length);
  const modes = (count = layers.length): Field => space.field([mx * count, my]);
  const buoyancy = layers.flatMap((layer) => layer.buoyancy);
  return {
    pitch: mx,
    state: modes(),
    force: layers.every(({ source }) => isZero(source.expression)) ? undefined : modes(),
    table: space.field([PHI * wavesOf(mx) * layers.length, wavesOf(my)]),
    next: modes(),
    rate: modes(),
    opening: modes(),
    sum: modes(),
    wide: modes(most),
    values: space.field([x.cells, y.cells * most]),
    room: {
      half: space.field([y.cells * widest.velocity, mx]),
      group:
        layers.length > 2
          ? { values: space.field([x.cells, y.cells * widest.scalar]), spectrum: modes(widest.velocity) }
          : undefined,
    },
    scheme: space.table(weightsOf(scheme)),
    buoyancy: buoyancy.some((part) => part !== 0) ? space.table(buoyancy) : undefined,
  };
}
