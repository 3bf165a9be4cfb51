// The momentum kernel's CPU loop away from the sides, where it spends its time. momentum.ts gives the formula.
import type { Scalars } from "../../backend/kernel.js";
import type { TENDENCY_SCALARS } from "../transport.js";
import { METRIC } from "./metrics.js";

const { PER_NODE, NODE_LOWER, NODE_UPPER, LOW_SHARE, PER_CELL, CENTRE_LOWER, CENTRE_UPPER } = METRIC;

type Fields = Readonly<Record<"metrics" | "w" | "other" | "p" | "source" | "previous" | "delta", Float64Array>>;

/** Points `first` to `end` of w, in one row of equally wide cells. Offsets count from a point's own index. */
interface Run {
  readonly first: number;
  readonly end: number;
  /** Offsets in w, and whether the faces on those sides are far enough from a wall to be matched. */
  readonly south: number;
  readonly north: number;
  readonly farSouth: number;
  readonly farNorth: number;
  readonly isWideSouth: boolean;
  readonly isWideNorth: boolean;
  /** Offsets of the other component's two values to the east of the point. */
  readonly lower: number;
  readonly upper: number;
  /** Offsets of the pressures ahead and behind. */
  readonly cell: number;
  readonly cellBehind: number;
  /** The records of the run's metrics. */
  readonly node: number;
  readonly centre: number;
}

/** What a point needs of its west face, it takes over from the east face of the point before. */
export function interiorRun(
  { metrics, w, other, p, source, previous, delta }: Fields,
  scalars: Scalars<typeof TENDENCY_SCALARS> & { AXIS: number },
  run: Run,
): void {
  const { first, end, south, north, farSouth, farNorth, lower, upper, cell, cellBehind, node, centre } = run;
  const { gamma, zeta, span } = scalars;
  const alongX = scalars.AXIS === 0;
  const matched = scalars.MATCHED === true;
  const recall = scalars.RECALL === true;
  const keep = scalars.KEEP === true;
  const sourced = source.length > 0;
  const spread = span * scalars.viscosity;
  const spreadX = spread * metrics[alongX ? node + NODE_LOWER : centre + CENTRE_LOWER];
  const spreadSouth = spread * metrics[alongX ? centre + CENTRE_LOWER : node + NODE_LOWER];
  const spreadNorth = spread * metrics[alongX ? centre + CENTRE_UPPER : node + NODE_UPPER];
  const push = span * metrics[node + PER_NODE];
  // Carriers and what they carry are both held doubled.
  const perX = metrics[alongX ? node + PER_NODE : centre + PER_CELL] / 4;
  const perY = metrics[alongX ? centre + PER_CELL : node + PER_NODE] / 4;
  const share = 2 * metrics[node + LOW_SHARE];
  const wide = matched ? scalars.matching / 6 : 0;
  const wideSouth = wide * Number(run.isWideSouth);
  const wideNorth = wide * Number(run.isWideNorth);

  let here = w[first];
  let west = here - w[first - 1];
  let lowerWest = other[first + lower - 1];
  let upperWest = other[first + upper - 1];
  const carrierWest = alongX ? 2 * here - west : 2 * upperWest + share * (lowerWest - upperWest);
  let fluxWest = carrierWest * (west + wide * (w[first + 1] - here - w[first - 1] + w[first - 2]));
  for (let k = first; k < end; k = (k + 1) | 0) {
    const next = w[(k + 1) | 0];
    const east = next - here;
    const toSouth = w[(k + south) | 0] - here;
    const toNorth = w[(k + north) | 0] - here;
    const lowerEast = other[(k + lower) | 0];
    const upperEast = other[(k + upper) | 0];
    let carrierEast = next + here;
    let carrierSouth = lowerWest + lowerEast;
    let carrierNorth = upperWest + upperEast;
    if (!alongX) {
      carrierEast = 2 * upperEast + share * (lowerEast - upperEast);
      carrierSouth = here + here + toSouth;
      carrierNorth = here + here + toNorth;
    }
    let fluxEast = carrierEast * east;
    let alongRow = fluxWest + fluxEast;
    let across = carrierNorth * toNorth - carrierSouth * toSouth;
    if (matched) {
      const lessening = wide * carrierEast * (w[k + 2] - next - west);
      alongRow -= lessening;
      fluxEast += lessening;
      across -= wideNorth * carrierNorth * (w[k + farNorth] - here - toNorth + toSouth);
      across += wideSouth * carrierSouth * (w[k + farSouth] - here - toSouth + toNorth);
    }
    let terms = -(perX * alongRow + perY * across);
    if (sourced) terms += source[k];
    const diffusion = spreadX * (east - west) + spreadSouth * toSouth + spreadNorth * toNorth;
    let change = gamma * terms + diffusion - push * (p[(k + cell) | 0] - p[(k + cellBehind) | 0]);
    if (recall) change += zeta * previous[k];
    if (keep) previous[k] = terms;
    delta[k] = change;
    here = next;
    west = east;
    fluxWest = fluxEast;
    lowerWest = lowerEast;
    upperWest = upperEast;
  }
}
