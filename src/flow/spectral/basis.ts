import type { Field, Shape } from "../../backend/kernel.js";
import type { Workspace } from "../../backend/workspace.js";
import type { Grid } from "../../grid/grid.js";
import { PlaneTransform } from "../../kernels/fft/plane.js";
import { isSmooth } from "../../kernels/fft/tables.js";
import type { Modes } from "./kernels/modes.js";

/** The highest waves of the levels of `multilevel`, as shares of the grid's, and the least that a level has. */
const SHARES = [1, 0.7, 0.5, 0.35, 0.2, 0.1];
const FEWEST_WAVES = 5;
/** A level's points for each wave. Three would leave no aliasing; this adds about a sixth of the grid's own error. */
const POINTS_A_WAVE = 2.25;
/** Where aliasing is allowed, the spectrum falls by about e to this power from the longest wave to the shortest. */
const FALL = 7;

/** The two-thirds rule: with waves up to this number, no product of two is aliased onto a third. */
export function highestWave(cells: number): number {
  return Math.floor((cells - 1) / 3);
}

/** The waves up to some number, the points at which they are multiplied, and the transforms between the two. */
export class Basis {
  /** The points in a layer. */
  readonly count: number;
  readonly modes: Modes;
  private readonly transforms = new Map<number, PlaneTransform>();

  /** `room` is where the transforms work. */
  constructor(
    private readonly space: Workspace,
    grid: Grid,
    readonly cells: Shape,
    layers: number,
    private readonly room: Field,
    readonly waves = cells.map(highestWave),
  ) {
    const [mx, my] = waves.map((highest) => 2 * highest + 1);
    this.count = cells[0] * cells[1];
    this.modes = { mx, my, layers, unitX: (2 * Math.PI) / grid.x.length, unitY: (2 * Math.PI) / grid.y.length };
  }

  /** The transform of this many layers at once. */
  transform(layers = this.modes.layers): PlaneTransform {
    const { space, cells, room, modes } = this;
    const transform =
      this.transforms.get(layers) ?? new PlaneTransform(space, { cells, modes: [modes.mx, modes.my], layers, room });
    this.transforms.set(layers, transform);
    return transform;
  }
}

/** The points and the waves of each level below a basis. `strictness` divides the aliasing allowed. */
export function levelsBelow(finest: Basis, strictness: number): { cells: Shape; waves: number[] }[] {
  const pointsAWave = POINTS_A_WAVE + Math.log(Math.max(1, strictness)) / FALL;
  const all = SHARES.map((share) => {
    const waves = finest.waves.map((highest) => Math.min(highest, Math.max(FEWEST_WAVES, Math.ceil(share * highest))));
    const [nx, ny] = waves.map((highest, axis) => {
      let points = Math.max(Math.ceil(Math.min(3.1, pointsAWave) * highest), 2 * highest + 4);
      while (!isSmooth(points) || points % 2 === 1) points++;
      return Math.min(points, finest.cells[axis]);
    });
    return { cells: [nx, ny] as const, waves };
  });
  return all.filter(({ waves }, d) => d === 0 || `${waves}` !== `${all[d - 1].waves}`);
}
