import { inFluid } from "../flow/bodies/outline.js";
import type { FieldData } from "../grid/grid.js";
import { sample } from "../grid/interpolate.js";
import { fourier } from "../math/fourier.js";
import type { Simulation } from "../simulation/simulation.js";

/** An extremum of the stream function. */
export interface Vortex {
  readonly x: number;
  readonly y: number;
  readonly psi: number;
  readonly omega: number;
}

/** Mean kinetic energy by shell of wavenumber. The shells are 2π / (the longer side) apart, and sum to the whole. */
export interface Spectrum {
  readonly wavenumber: Float64Array;
  readonly energy: Float64Array;
}

export interface FlowStructure {
  /** Strongest first. */
  readonly vortices: readonly Vortex[];
  /** On grids that are periodic both ways. */
  readonly spectrum?: Spectrum;
}

const MOST_VORTICES = 32;

/** The extrema of ψ, placed between the nodes by the quadratic through their neighbours. */
function findVortices(psi: FieldData, omega: FieldData, periodic: readonly boolean[]): Vortex[] {
  const { values, shape } = psi;
  const [nx, ny] = shape;
  // ψ repeats only up to the flux across a period, so a neighbour beyond the lower end is found from the upper one.
  const at = (i: number, j: number): number => {
    if (i < 0) return at(nx - 2, j) - at(nx - 1, j) + at(0, j);
    return j < 0 ? at(i, ny - 2) - at(i, ny - 1) + at(i, 0) : values[j * nx + i];
  };
  const noise = 4 * (values.BYTES_PER_ELEMENT === 4 ? 2 ** -23 : 2 ** -52);
  const floor = noise * (values as Float64Array).reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const found: Vortex[] = [];
  for (let j = periodic[1] ? 0 : 1; j < ny - 1; j++) {
    for (let i = periodic[0] ? 0 : 1; i < nx - 1; i++) {
      const centre = at(i, j);
      if ((at(i - 1, j) - centre) * (at(i + 1, j) - centre) < 0) continue;
      const rises = [0, 1, 2, 3, 5, 6, 7, 8].map((k) => at(i - 1 + (k % 3), j - 1 + Math.floor(k / 3)) - centre);
      const sign = Math.sign(rises[0]);
      // Of two equal neighbours, the first is the extremum.
      if (!rises.every((rise, k) => (k < 4 ? sign * rise > 0 : sign * rise >= 0))) continue;
      const [southWest, south, southEast, west, east, northWest, north, northEast] = rises;
      const [xx, yy, xy] = [west + east, south + north, (northEast - northWest - southEast + southWest) / 4];
      const determinant = xx * yy - xy * xy;
      if (!(determinant > 0) || Math.abs(xx + yy) < floor / 8) continue;
      const [slopeX, slopeY] = [(east - west) / 2, (north - south) / 2];
      const shifts = [xy * slopeY - yy * slopeX, xy * slopeX - xx * slopeY].map((s) =>
        Math.max(-1, Math.min(1, s / determinant)),
      );
      const [x, y] = [between(psi.x, i, shifts[0]), between(psi.y, j, shifts[1])];
      found.push({ x, y, psi: centre + (slopeX * shifts[0] + slopeY * shifts[1]) / 2, omega: sample(omega, x, y) });
    }
  }
  return found.sort((a, b) => Math.abs(b.psi) - Math.abs(a.psi)).slice(0, MOST_VORTICES);
}

/** The coordinate `shift` of a cell away from point i. */
function between(points: Float64Array, i: number, shift: number): number {
  const before = i > 0 ? points[i] - points[i - 1] : points[1] - points[0];
  return points[i] + shift * (shift < 0 ? before : points[i + 1] - points[i]);
}

function spectrumOf(u: FieldData, v: FieldData): Spectrum {
  const [nx, ny] = u.shape;
  // One transform of u + i v serves both: its squares at k and −k add up to theirs, and these share a shell.
  const data = new Float64Array(2 * nx * ny).map((_, k) => (k % 2 === 0 ? u : v).values[k >> 1]);
  const [rows, columns] = [fourier(nx), fourier(ny)];
  for (let j = 0; j < ny; j++) rows(data, j * nx, 1);
  for (let i = 0; i < nx; i++) columns(data, i, nx);
  const longer = Math.max(...u.period);
  const shell = (i: number, j: number): number =>
    Math.round(longer * Math.hypot(Math.min(i, nx - i) / u.period[0], Math.min(j, ny - j) / u.period[1]));
  const energy = new Float64Array(shell(nx >> 1, ny >> 1) + 1);
  for (let k = 0; k < nx * ny; k++) {
    energy[shell(k % nx, Math.floor(k / nx))] += (data[2 * k] ** 2 + data[2 * k + 1] ** 2) / (2 * (nx * ny) ** 2);
  }
  return { wavenumber: energy.map((_, k) => (2 * Math.PI * k) / longer), energy };
}

/** The vortices of an incompressible flow, and its spectrum where it has one. Undefined for other equations. */
export async function flowStructure(simulation: Simulation): Promise<FlowStructure | undefined> {
  if (!["psi", "omega"].every((name) => simulation.fields.includes(name))) return undefined;
  const u = await simulation.read("u");
  const periodic = u.period.map((period) => period > 0);
  const vortices = inFluid(
    simulation.case,
    findVortices(await simulation.read("psi"), await simulation.read("omega"), periodic),
  );
  return periodic.includes(false) ? { vortices } : { vortices, spectrum: spectrumOf(u, await simulation.read("v")) };
}
