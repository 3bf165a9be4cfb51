// What a computation returns: plain data, which `structuredClone` and `postMessage` can carry.

/** A steady solution. */
export interface SteadyState {
  /** Its θ. */
  readonly parameter: number;
  /** Its L² norm over the domain. */
  readonly norm: number;
  /** The number of its eigenvalues with a positive real part. At a special point, those on the axis do not count. */
  readonly unstable: number;
  /** Its values at the diagram's `x`. */
  readonly u: Float64Array;
  /** Set at a special point. */
  readonly type?: "branch" | "fold" | "hopf";
}

/** A solution at which branches meet, a branch turns back, or an oscillation is born. */
export interface SpecialPoint extends SteadyState {
  readonly type: "branch" | "fold" | "hopf";
  /** The `id` of the first branch that was found to hold it. */
  readonly branch: number;
  /** At a Hopf point, the angular frequency of the oscillation. */
  readonly frequency?: number;
}

/** A smooth curve of steady solutions. */
export interface Branch {
  /** Its index in the diagram's `branches`. */
  readonly id: number;
  /** In order along the curve, its special points included. */
  readonly solutions: readonly SteadyState[];
  /** It left the range, met a part that was traced before, grew past the limit, or could not be continued. */
  readonly end: "range" | "joined" | "limit" | "failed";
  /** Where and why it stopped, if `end` is "limit" or "failed". */
  readonly reason?: string;
}

export interface Diagram {
  /** Names the discretisation, as in "inertial form, n = 8". */
  readonly label: string;
  readonly method: string;
  readonly cells: number;
  readonly unknowns: number;
  /** The name of the parameter. */
  readonly parameter: string;
  readonly range: readonly [number, number];
  /** The nodes, both ends included. */
  readonly x: Float64Array;
  readonly branches: readonly Branch[];
  /** Each special point once, by rising parameter. Mirror images are different points. */
  readonly points: readonly SpecialPoint[];
  /** Every way in which the diagram is incomplete or in doubt, the branches' `reason`s included. */
  readonly notices: readonly string[];
}
