// The vorticity and the stream function of a P1 velocity (Calgaro 1996, part II, 1.5.2).
import { ConjugateGradients } from "./conjugate-gradients.js";
import type { Mesh, Pair } from "./mesh.js";

const TOLERANCE = 1e-11;

/** (∂v/∂x − ∂u/∂y, φ). */
function curlLoad(mesh: Mesh, [u, v]: Pair): Float64Array {
  const load = mesh.scalar();
  mesh.derivatives[0].addProduct(v, load);
  mesh.derivatives[1].addProduct(u, load, -1);
  return load;
}

/** ω, as the projection of the curl on the P1 functions. */
export function vorticity(mesh: Mesh, velocity: Pair, omega: Float64Array): void {
  new ConjugateGradients(mesh, false, TOLERANCE).solve(1, 0, curlLoad(mesh, velocity), omega.fill(0));
}

/**
 * Walks round the boundary anticlockwise from the lower left corner, and tells `visit` the flux that has left through
 * it up to each node. Returns the net flux, and the sum of its magnitudes.
 */
export function boundaryFlux(
  { x, y }: Mesh,
  velocity: Pair,
  visit?: (node: number, flux: number) => void,
): { net: number; gross: number } {
  const nx = x.length;
  let [i, j, net, gross] = [0, 0, 0, 0];
  do {
    const [from, left, low] = [j * nx + i, x[i], y[j]];
    visit?.(from, net);
    if (j === 0 && i + 1 < nx) i++;
    else if (i + 1 === nx && j + 1 < y.length) j++;
    else if (i > 0) i--;
    else j--;
    const mean = (c: number): number => (velocity[c][from] + velocity[c][j * nx + i]) / 2;
    const flux = mean(0) * (y[j] - low) - mean(1) * (x[i] - left);
    net += flux;
    gross += Math.abs(flux);
  } while (i > 0 || j > 0);
  return { net, gross };
}

/** ψ with u = ∂ψ/∂y and v = −∂ψ/∂x, from −Δψ = ω. It is 0 at the lower left corner. */
export function streamFunction(mesh: Mesh, velocity: Pair, psi: Float64Array): void {
  psi.fill(0);
  boundaryFlux(mesh, velocity, (node, flux) => {
    psi[node] = flux;
  });
  new ConjugateGradients(mesh, true, TOLERANCE).solve(0, 1, curlLoad(mesh, velocity), psi);
}
