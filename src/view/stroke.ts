// What a finger does to a flow: a push, or a drop of dye. It goes through point values, so it suits every order.
import type { Line } from "../grid/axis.js";
import type { Grid } from "../grid/grid.js";
import type { Engine } from "../simulation/simulation.js";
import { startFrom } from "../simulation/values.js";

/** At the point (x, y): a push of velocity (u, v), or a drop that brings the scalar `dye` up to 1. */
export type Stroke = { readonly x: number; readonly y: number } & (
  | { readonly u: number; readonly v: number }
  | { readonly dye: string }
);

export function strokeRadius({ x, y }: Grid): number {
  const [shorter, longer] = [Math.min(x.length, y.length), Math.max(x.length, y.length)];
  return Math.max(Math.min(shorter / 6, Math.sqrt(shorter * longer) / 16), 2 * Math.max(x.spacing, y.spacing));
}

/** The distance along a line from `centre`, the shorter way round if the line is periodic. */
function offsetOn({ axis: { periodic, length } }: Line, at: number, centre: number): number {
  return at - centre - (periodic ? length * Math.round((at - centre) / length) : 0);
}

/** Along a line: s^power exp(−s²/radius²) at a distance s from `centre`, faded out at walls; or its derivative. */
function profile(line: Line, centre: number, radius: number, power: 0 | 1, derivative: boolean): Float64Array {
  const { periodic, extent } = line.axis;
  const bell = (s: number): number => Math.exp(-((s / radius) ** 2));
  const f = (at: number): number => {
    const s = offsetOn(line, at, centre);
    return s ** power * bell(s) * (periodic ? 1 : (1 - bell(at - extent[0])) * (1 - bell(at - extent[1])));
  };
  return line.points.map((at, k) => {
    const width = line.weights[k];
    if (!derivative) return f(at);
    return width > 0 ? (f(at + width / 2) - f(at - width / 2)) / width : 0;
  });
}

/** Returns what a stroke makes of the value at the point (i, j) of a field on these lines. */
function effectOf(
  stroke: Stroke,
  name: string,
  lines: readonly Line[],
  radius: number,
): (value: number, i: number, j: number) => number {
  const centre = [stroke.x, stroke.y];
  if ("dye" in stroke) {
    const [x, y] = lines.map((line, k) => line.points.map((at) => (offsetOn(line, at, centre[k]) / radius) ** 2));
    return (value, i, j) => (x[i] + y[j] < 2 ? Math.max(value, Math.exp(-2 * (x[i] + y[j]) ** 2)) : value);
  }
  // The curl of ψ = (u y − v x) exp(−r²/radius²), a pair of vortices that moves at (u, v) in its middle.
  const [x, y] = lines.map((line, k) =>
    ([0, 1] as const).map((power) => profile(line, centre[k], radius, power, name === (k === 0 ? "v" : "u"))),
  );
  const sign = name === "u" ? 1 : -1;
  return (value, i, j) => value + sign * (stroke.u * x[0][i] * y[1][j] - stroke.v * x[1][i] * y[0][j]);
}

/** Takes one turn of the simulation, so that no step falls between reading a field and writing it. */
export function applyStrokes(engine: Engine, strokes: readonly Stroke[]): Promise<void> {
  return engine.inTurn(async () => {
    const radius = strokeRadius(engine.equation.grid);
    const fields = new Map<string, Float32Array | Float64Array>();
    for (const stroke of strokes) {
      for (const name of "dye" in stroke ? [stroke.dye] : ["u", "v"]) {
        const { field, layout } = engine.view(name);
        const values = fields.get(name) ?? (await engine.backend.read(field));
        const effect = effectOf(stroke, name, [layout.x, layout.y], radius);
        const [nx, ny] = layout.shape;
        for (let j = 0; j < ny; j++) for (let i = 0; i < nx; i++) values[j * nx + i] = effect(values[j * nx + i], i, j);
        fields.set(name, values);
      }
    }
    await startFrom(engine.context, engine.equation, engine.time, fields);
    await engine.reassess();
  });
}
