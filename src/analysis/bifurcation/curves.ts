import type { Diagram, SteadyState } from "./diagram.js";

/** Pieces closer than this share of the picture's sides would be drawn on top of each other. */
const OVERLAP = 1e-3;

/** A run of a branch that has one stability throughout. */
export interface DiagramCurve {
  readonly stable: boolean;
  /** The branch's `id`. */
  readonly branch: number;
  readonly solutions: readonly SteadyState[];
}

type Place = readonly [number, number];
type Piece = readonly [Place, Place];

function isNear([x, y]: Place, [[x0, y0], [x1, y1]]: Piece): boolean {
  const [dx, dy] = [x1 - x0, y1 - y0];
  const share = Math.min(1, Math.max(0, ((x - x0) * dx + (y - y0) * dy) / (dx * dx + dy * dy) || 0));
  return (x - x0 - share * dx) ** 2 + (y - y0 - share * dy) ** 2 < OVERLAP ** 2;
}

function runsOf({ branches }: Diagram): DiagramCurve[] {
  const runs: (DiagramCurve & { solutions: SteadyState[] })[] = [];
  for (const { id, solutions } of branches) {
    for (let k = 1; k < solutions.length; k++) {
      const stable = solutions[k - 1].unstable + solutions[k].unstable === 0;
      const last = runs.at(-1);
      if (last?.branch === id && last.stable === stable) last.solutions.push(solutions[k]);
      else runs.push({ stable, branch: id, solutions: solutions.slice(k - 1, k + 1) });
    }
  }
  return runs;
}

/**
 * The lines that draw a diagram as norm against parameter, the stable ones first. Mirror images have the same norm, and
 * their dashes would fill each other's gaps, so whatever an earlier line covers is left out.
 */
export function diagramCurves(diagram: Diagram): DiagramCurve[] {
  const runs = runsOf(diagram).sort((a, b) => Number(b.stable) - Number(a.stable));
  const width = diagram.range[1] - diagram.range[0];
  const height = runs.flatMap((run) => run.solutions).reduce((most, { norm }) => Math.max(most, norm), 0) || 1;
  const placeOf = ({ parameter, norm }: SteadyState): Place => [parameter / width, norm / height];
  const drawn: Piece[] = [];
  const curves: DiagramCurve[] = [];
  for (const { solutions, ...run } of runs) {
    const places = solutions.map(placeOf);
    const first = drawn.length;
    // How far along the run each place is. A run covers itself only where it comes back.
    const along = [0];
    let open: SteadyState[] | undefined;
    const own: number[] = [];
    for (let k = 1; k < places.length; k++) {
      const [a, b] = [places[k - 1], places[k]];
      along.push(along[k - 1] + Math.hypot(b[0] - a[0], b[1] - a[1]));
      const counts = (index: number): boolean => index < first || along[k] - own[index - first] > 2 * OVERLAP;
      const middle: Place = [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2];
      if ([middle, a, b].every((place) => drawn.some((piece, index) => isNear(place, piece) && counts(index)))) {
        open = undefined;
        continue;
      }
      drawn.push([a, b]);
      own.push(along[k]);
      if (!open) {
        open = [solutions[k - 1]];
        curves.push({ ...run, solutions: open });
      }
      open.push(solutions[k]);
    }
  }
  return curves;
}
