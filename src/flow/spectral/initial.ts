// The initial values at the points, in float64 on the host.
import { cornersOf, type Grid, type Layout } from "../../grid/grid.js";
import { fourier } from "../../math/fourier.js";
import type { Context } from "../../stepping/equation.js";
import { tabulate } from "../../stepping/tabulate.js";
import { judgeCirculation, readCurl } from "../navier-stokes/curl.js";
import { addRandomField } from "../navier-stokes/random.js";
import type { Given } from "../sides/conditions.js";
import type { Layer } from "./problem.js";

/** u = ∂ψ/∂y and v = −∂ψ/∂x, from the values of a periodic ψ, or of ω = −Δψ. */
function curlOf(values: Float64Array, { x, y }: Grid, isVorticity: boolean): Float64Array[] {
  const [nx, ny] = [x.cells, y.cells];
  const data = new Float64Array(2 * nx * ny);
  const [rows, columns] = [fourier(nx), fourier(ny)];
  const transform = (): void => {
    for (let j = 0; j < ny; j++) rows(data, j * nx, 1);
    for (let i = 0; i < nx; i++) columns(data, i, nx);
  };
  for (let k = 0; k < values.length; k++) data[2 * k] = values[k] / values.length;
  transform();
  const [alongX, alongY] = [x, y].map(({ cells, length, widths }) =>
    widths.map((_, i) => (2 * i === cells ? 0 : (2 * Math.PI * (2 * i < cells ? i : i - cells)) / length)),
  );
  // u + i v has the modes (kx + i ky) ψ. The transform of their conjugates is the conjugate of the way back.
  for (let k = 0; k < values.length; k++) {
    const [kx, ky] = [alongX[k % nx], alongY[Math.floor(k / nx)]];
    const scale = isVorticity ? kx * kx + ky * ky || 1 : 1;
    const [re, im] = [data[2 * k] / scale, data[2 * k + 1] / scale];
    data[2 * k] = kx * re - ky * im;
    data[2 * k + 1] = -(kx * im + ky * re);
  }
  transform();
  return [values.map((_, k) => data[2 * k]), values.map((_, k) => -data[2 * k + 1])];
}

const meanOf = (values: Float64Array): number => values.reduce((sum, value) => sum + value, 0) / values.length;

/** ψ may rise across a period: that is a mean flow. */
function fromStream(grid: Grid, { key, expression }: Given): Float64Array[] {
  const { x, y } = grid;
  const [nx, ny] = [x.cells, y.cells];
  const psi = tabulate(key, expression, cornersOf(grid));
  const riseX = meanOf(y.widths.map((_, j) => psi[j * (nx + 1) + nx] - psi[j * (nx + 1)]));
  const riseY = meanOf(x.widths.map((_, i) => psi[ny * (nx + 1) + i] - psi[i]));
  const periodic = new Float64Array(nx * ny).map((_, k) => {
    const [i, j] = [k % nx, Math.floor(k / nx)];
    return psi[k + j] - (riseX * i) / nx - (riseY * j) / ny;
  });
  const [u, v] = curlOf(periodic, grid, false);
  return [u.map((value) => value + riseY / y.length), v.map((value) => value - riseX / x.length)];
}

function fromVorticity({ grid, notify }: Context, { key, expression }: Given, layout: Layout): Float64Array[] {
  const omega = tabulate(key, expression, layout);
  // The mean of a coarse grid's few points may be far from that of the formula.
  const [x, y] = [grid.x, grid.y].map((axis) => axis.withCells(Math.max(axis.cells, 256)).line("nodes"));
  const fine = Math.min(...layout.shape) < 256 ? tabulate(key, expression, { ...layout, x, y }) : omega;
  judgeCirculation(Math.abs(meanOf(fine)) / meanOf(fine.map(Math.abs)), notify);
  return curlOf(omega, grid, true);
}

export function initialValues(context: Context, layers: readonly Layer[], layout: Layout): Float64Array[] {
  const values = layers.map(({ initial }) => tabulate(initial.key, initial.expression, layout));
  const curl = readCurl(context);
  if (curl)
    values.splice(
      0,
      2,
      ...(curl.name === "psi" ? fromStream(context.grid, curl) : fromVorticity(context, curl, layout)),
    );
  const random = context.case.initial?.random;
  if (random) addRandomField(random, [layout, layout], values);
  return values;
}
