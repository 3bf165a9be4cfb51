import type { Mesh, Pair } from "./mesh.js";

/**
 * load += scale b(u, u, φ), integrated exactly, with b(u, w, φ) = ((u · ∇) w, φ). If `skew`, b has the further term
 * ½ ((∇ · u) w, φ), with which it does no work (Calgaro et al. 1998, 2.1).
 */
export function addAdvection(mesh: Mesh, velocity: Pair, load: Pair, scale: number, skew: boolean): void {
  const { x, y } = mesh;
  const [u, v, loadU, loadV] = [velocity[0], velocity[1], load[0], load[1]];
  const nx = x.length;
  const half = skew ? 0.5 : 0;
  for (let j = 0; j + 1 < y.length; j++) {
    // Every difference is scaled by twice the area, over 24: the integral of φ_a φ_b is area (1 + δ_ab) / 12.
    const height = (scale * (y[j + 1] - y[j])) / 24;
    for (let i = 0; i + 1 < nx; i++) {
      const width = (scale * (x[i + 1] - x[i])) / 24;
      const a = j * nx + i;
      const c = a + nx + 1;
      for (let upper = 0; upper < 2; upper++) {
        const b = upper ? a + nx : a + 1;
        const ua = u[a];
        const ub = u[b];
        const uc = u[c];
        const va = v[a];
        const vb = v[b];
        const vc = v[c];
        const ux = height * (upper ? uc - ub : ub - ua);
        const uy = width * (upper ? ub - ua : uc - ub);
        const vx = height * (upper ? vc - vb : vb - va);
        const vy = width * (upper ? vb - va : vc - vb);
        const uu = ux + half * (ux + vy);
        const vv = vy + half * (ux + vy);
        const sumU = ua + ub + uc;
        const sumV = va + vb + vc;
        loadU[a] += (sumU + ua) * uu + (sumV + va) * uy;
        loadU[b] += (sumU + ub) * uu + (sumV + vb) * uy;
        loadU[c] += (sumU + uc) * uu + (sumV + vc) * uy;
        loadV[a] += (sumU + ua) * vx + (sumV + va) * vv;
        loadV[b] += (sumU + ub) * vx + (sumV + vb) * vv;
        loadV[c] += (sumU + uc) * vx + (sumV + vc) * vv;
      }
    }
  }
}
