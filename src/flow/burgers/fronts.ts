// A front that is thinner than a cell makes central differences ring. There, and nowhere else, the scheme adds the
// viscosity of upwinding, which gives the solution for vanishing viscosity. The switch is of the kind of Jameson, Schmidt
// and Turkel's (AIAA paper 81-1259). shaders/flow/burgers/fronts.wgsl and fronts.as.ts are its twins.

/** It starts at a jump between neighbours of this Péclet number, |jump| h / ν, and is whole at twice that. */
const PECLET = 2;
/** And at this ratio of third differences to first, which a wave of ten points has, and is whole at twice that. */
const ROUGHNESS = 0.1;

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
  const roughness = Math.abs(before - 2 * jump + after) / (Math.abs(before) + 2 * Math.abs(jump) + Math.abs(after));
  const steep = Math.min(1, 2 - (2 * PECLET * smooth) / Math.abs(jump));
  return jump * steep * Math.max(0, Math.min(1, roughness / ROUGHNESS - 1));
}

/** h times the rate of change of w that the added viscosity gives, where `carrier` is the velocity along the line. */
export function frontViscosity(w: Neighbours, carrier: Neighbours, smooth: number): number {
  const flux = (step: number): number =>
    (Math.max(Math.abs(carrier.at(step)), Math.abs(carrier.at(step + 1))) / 2) * unheldJump(w, step, smooth);
  return flux(0) - flux(-1);
}
