import type { Field, Shape } from "../../backend/kernel.js";
import { runAll, type Workspace } from "../../backend/workspace.js";
import type { Grid } from "../../grid/grid.js";
import { PlaneTransform } from "../../kernels/fft/plane.js";
import { isSmooth } from "../../kernels/fft/tables.js";
import type { Modes } from "./kernels/modes.js";
import { copyBlock } from "./kernels/points.js";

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

/** How many planes of a field belong to the velocity, and how many to each scalar after it. */
export interface Planes {
  readonly velocity: number;
  readonly scalar: number;
}

const VARIABLES: Planes = { velocity: 2, scalar: 1 };

export function planesOf({ velocity, scalar }: Planes, layers: number): number {
  return velocity + scalar * (layers - 2);
}

/** Where the transforms work. A flow with scalars also needs room for one group of planes. */
export interface Room {
  readonly half: Field;
  readonly group?: { readonly values: Field; readonly spectrum: Field };
}

/** The waves up to some number, the points at which they are multiplied, and the transforms between the two. */
export class Basis {
  /** The points in a layer. */
  readonly count: number;
  readonly modes: Modes;
  private readonly transforms = new Map<number, PlaneTransform>();

  constructor(
    private readonly space: Workspace,
    grid: Grid,
    readonly cells: Shape,
    layers: number,
    private readonly room: Room,
    readonly waves = cells.map(highestWave),
  ) {
    const [mx, my] = waves.map((highest) => 2 * highest + 1);
    this.count = cells[0] * cells[1];
    this.modes = { mx, my, layers, unitX: (2 * Math.PI) / grid.x.length, unitY: (2 * Math.PI) / grid.y.length };
  }

  /** The transform of this many planes at once. */
  plane(layers: number): PlaneTransform {
    const { space, cells, room, modes } = this;
    const transform =
      this.transforms.get(layers) ??
      new PlaneTransform(space, { cells, modes: [modes.mx, modes.my], layers, room: room.half });
    this.transforms.set(layers, transform);
    return transform;
  }

  forward(values: Field, spectrum: Field, planes = VARIABLES): { run(): void } {
    return this.inGroups(values, spectrum, planes, false);
  }

  inverse(spectrum: Field, values: Field, planes = VARIABLES): { run(): void } {
    return this.inGroups(values, spectrum, planes, true);
  }

  /**
   * Planes that share a transform share its rounding errors, and a scalar may be in any units. So the velocity goes by
   * itself, and so does each scalar.
   */
  private inGroups(values: Field, spectrum: Field, planes: Planes, isInverse: boolean): { run(): void } {
    const { space, count, modes, room } = this;
    const bind = (size: number, points: Field, amplitudes: Field): { run(): void } =>
      isInverse ? this.plane(size).inverse(amplitudes, points) : this.plane(size).forward(points, amplitudes);
    if (!room.group) return bind(planes.velocity, values, spectrum);
    const [own, total] = [room.group, planesOf(planes, modes.layers)];
    const operations = Array.from({ length: modes.layers - 1 }, (_, group) => {
      const [size, first] = group === 0 ? [planes.velocity, 0] : [planes.scalar, planesOf(planes, group + 1)];
      const [rows, width] = [modes.mx * modes.my, size * count];
      // The velocity's values already start their field.
      const transform = bind(size, group === 0 ? values : own.values, own.spectrum);
      return isInverse
        ? [
            copyBlock(space, spectrum, own.spectrum, { width: size, rows, start: first, fromPitch: total }),
            transform,
            ...(group === 0 ? [] : [copyBlock(space, own.values, values, { width, to: first * count })]),
          ]
        : [
            ...(group === 0 ? [] : [copyBlock(space, values, own.values, { width, start: first * count })]),
            transform,
            copyBlock(space, own.spectrum, spectrum, { width: size, rows, to: first, toPitch: total }),
          ];
    }).flat();
    return { run: () => runAll(operations) };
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
