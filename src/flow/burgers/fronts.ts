// A front that is thinner than a cell makes central differences ring. There, and nowhere else, the scheme adds the
// viscosity of upwinding, which gives the solution for vanishing viscosity. It acts on the part of a jump that its
// neighbours do not share, as in Jameson's symmetric limited scheme (Int. J. Comput. Fluid Dyn. 4 (1995) 171).
// shaders/flow/burgers/fronts.wgsl and fronts.as.ts are its twins.

/** A jump between neighbours is left alone up to this Péclet number, |jump| h / ν, */
const PECLET = 2;
/** up to this share of the values themselves, which spares smooth extrema, */
const LEAST_SHARE = 0.02;
/** and up to this many times the lesser of the jumps beside it. */
const RATIO = 2;

/** One line of a field, seen from a point on it. */
export interface Neighbours {
  /** The value so many places on. */
  at(step: number): number;
  /** Whether the line goes on that far. */
  reaches(step: number): boolean;
}

/** The part of the jump from place `step` to the next that the grid cannot hold. `smooth` is ν / h. */
export function unheldJump({ at, reaches }: Neighbours, step: number, smooth: number): number {
  if (!reaches(step) || !reaches(step + 1)) return 0;
  const jump = at(step + 1) - at(step);
  if (!(Math.abs(jump) > PECLET * smooth)) return 0;
  const before = reaches(step - 1) ? at(step) - at(step - 1) : jump;
  const after = reaches(step + 2) ? at(step + 2) - at(step + 1) : jump;
  const [size, sign] = [Math.abs(jump), Math.sign(jump)];
  const held = Math.max(0, RATIO * Math.min(sign * before, sign * after));
  const least = Math.max(PECLET * smooth, LEAST_SHARE * Math.max(Math.abs(at(step)), Math.abs(at(step + 1))));
  return sign * Math.max(0, Math.min(size - held, 2 * (size - least)));
}

/** h times the rate of change of w that the added viscosity gives, where `carrier` is the velocity along the line. */
export function frontViscosity(w: Neighbours, carrier: Neighbours, smooth: number): number {
  const flux = (step: number): number =>
    (Math.max(Math.abs(carrier.at(step)), Math.abs(carrier.at(step + 1))) / 2) * unheldJump(w, step, smooth);
  return flux(0) - flux(-1);
}
