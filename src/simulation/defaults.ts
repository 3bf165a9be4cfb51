// The value of each key that a case leaves out, for a record of a run that is whole. The equations apply their own
// defaults; a test holds these to the same bits.
import { isTable } from "../case/check.js";
import { DEFAULT_EPSILON, type ResolvedCase } from "../case/resolved.js";
import type { Case } from "../case/schema/index.js";
import { TOLERANCE } from "../flow/navier-stokes/navier-stokes.js";
import { DEFAULT_PEAK } from "../flow/navier-stokes/random.js";
import { CFL as SPECTRAL_CFL } from "../flow/spectral/problem.js";
import { defaultTolerance } from "../multilevel/cycle.js";
import { MOST_DEPTH } from "../multilevel/hierarchy.js";
import { DEFAULT_PENALTY } from "../papers/elements/freezing.js";
import { DEFAULTS as KDV, keysOf, ruleOf } from "../papers/kdv/schemes.js";
import { kdvParameters, kuramotoParameters, reactionParameters } from "../papers/semilinear/parameters.js";
import { type Resolved, reads } from "./resolve.js";
import { hasSpeed } from "./speed.js";

type Table = Record<string, unknown>;

const each = <T>(table: Readonly<Record<string, T>> | undefined, defaults: (one: T) => Table): Table | undefined =>
  table && Object.fromEntries(Object.entries(table).map(([name, one]) => [name, defaults(one)]));

/** A side's values are shown once, under `all`, unless that is of another type. */
function sideDefaults({ boundary = {} }: Case, still: Table): Table {
  const typeOf = ({ type, u, v, p }: NonNullable<typeof boundary.all>): string | undefined =>
    type ?? (p !== undefined ? "pressure" : (u ?? v) !== undefined ? "velocity" : undefined);
  const general = typeOf(boundary.all ?? {}) ?? "velocity";
  const valuesOf = (type: string): Table => (type === "velocity" ? still : type === "pressure" ? { p: 0 } : {});
  const own = each(boundary, (side) => {
    const type = typeOf(side ?? {}) ?? general;
    return { type, ...(type !== general && valuesOf(type)) };
  });
  return { ...own, all: { type: general, ...valuesOf(general) } };
}

function paperDefaults(input: ResolvedCase): Table {
  const { equation, space, time, method } = input;
  if (equation === "kdv") {
    const unknowns = ruleOf(input) ? KDV : keysOf(input).includes("unknowns.order") ? { order: KDV.order } : {};
    return { parameters: kdvParameters(input), unknowns };
  }
  if (equation === "reaction-diffusion") {
    const { viscosity, ...parameters } = reactionParameters(input);
    return { viscosity, parameters, unknowns: /^ii?(-prime)?$/.test(time.scheme) ? { depth: 1 } : {} };
  }
  if (equation !== "kuramoto-sivashinsky") return {};
  const { viscosity, ...parameters } = kuramotoParameters(input);
  const compact = space?.compact ?? space?.order === 6;
  const unknowns = time.scheme === "euler-yz" && method !== "inertial-form" ? { order: 6 } : {};
  return { viscosity, parameters, unknowns, space: { compact, order: compact ? 4 : 2 } };
}

/** Defaults that depend on other keys stand only where they apply. Those that the equation does not read go later. */
function defaultsOf({ case: input, dimensions }: Resolved, precision: 4 | 8): Table {
  const { initial = {}, grid, time, method } = input;
  const isPlane = dimensions === 2;
  const still = isPlane ? { u: 0, v: 0 } : { u: 0 };
  const isGiven = (initial.omega ?? initial.psi ?? initial.from ?? initial.files) !== undefined;
  const isBounded = new Set(grid.periodic).size < dimensions;
  const depth = input.space?.elements ? undefined : MOST_DEPTH;
  const byTolerance = method === "multilevel" && !input.space?.elements;
  const cfl = input.space?.order === "spectral" ? SPECTRAL_CFL : 1;
  const surface = { u: 0, v: 0, scale: 1, rotate: 0, position: [0, 0] };
  return {
    drag: 0,
    grid: { dimensions, x: [0, 1], y: isPlane ? [0, 1] : undefined, periodic: [], stretch: 0 },
    initial: { ...(!isGiven && still), random: initial.random && { seed: 1, peak: DEFAULT_PEAK, speed: 1 } },
    boundary: isBounded ? sideDefaults(input, still) : undefined,
    forcing: still,
    bodies: each(input.bodies, () => surface),
    scalars: each(input.scalars, () => ({
      diffusivity: 0,
      initial: 0,
      source: 0,
      buoyancy: isPlane ? [0, 0] : undefined,
    })),
    time: { cfl: time.dt === undefined ? cfl : undefined, steady: 0 },
    space: { order: 2, elements: hasSpeed(input) ? false : undefined, penalty: DEFAULT_PENALTY },
    pressure: { tolerance: TOLERANCE[precision] },
    multilevel:
      method === "classical" || method === "inertial-form"
        ? {}
        : byTolerance
          ? { tolerance: defaultTolerance(input.space?.order === 4 ? 4 : 2), depth }
          : { epsilon: DEFAULT_EPSILON, depth },
    ...paperDefaults(input),
  };
}

/** `given`, with each of `defaults` that it lacks and that `isRead`. A table that would be empty is left out. */
export function filled(given: Table, defaults: Table, isRead = (_: string): boolean => true, prefix = ""): Table {
  const result = { ...given };
  for (const [name, value] of Object.entries(defaults)) {
    if (isTable(value)) {
      const inner = filled((given[name] ?? {}) as Table, value, isRead, `${prefix}${name}.`);
      if (Object.keys(inner).length > 0) result[name] = inner;
    } else if (value !== undefined && isRead(prefix + name)) result[name] ??= value;
  }
  return result;
}

/** The same case, with every default that its equation reads written out. One depends on the backend's precision. */
export function withDefaults(resolved: Resolved, precision: 4 | 8): ResolvedCase {
  return filled(resolved.case, defaultsOf(resolved, precision), (key) =>
    reads(resolved.definition, key),
  ) as ResolvedCase;
}
