// wall-shear.csv: the shear stress along the sides at which the velocity is given.
import { viscosityOf } from "../../case/resolved.js";
import { type FieldData, normalOf, SIDES, type Side } from "../../grid/grid.js";
import { sample } from "../../grid/interpolate.js";
import type { Engine } from "../../simulation/simulation.js";
import type { OutputFolder } from "../folder/folder.js";
import { type Cell, csvTable } from "../formats/csv.js";
import { MEAN } from "./average.js";
import type { Recorder } from "./recorder.js";

const NAMES = ["u", "v", "omega"];

/**
 * The force of the fluid on a side, along it, for each unit of length: ±ν (∂u/∂y + ∂v/∂x), which is positive where
 * the fluid drags the side towards rising x or y. Across the side, the derivative is the scheme's own, in ω.
 */
function shearAt(
  side: Side,
  [x, y]: readonly number[],
  width: number,
  [u, v, omega]: FieldData[],
  { context }: Engine,
): number {
  const along = normalOf(side) === "x" ? "y" : "x";
  const { extent, periodic } = context.grid[along];
  const at = along === "x" ? x : y;
  const [from, to] = periodic
    ? [at - width / 2, at + width / 2]
    : [Math.max(extent[0], at - width / 2), Math.min(extent[1], at + width / 2)];
  const change = along === "x" ? sample(v, to, y) - sample(v, from, y) : sample(u, x, to) - sample(u, x, from);
  const strain = (2 * change) / (to - from) + (along === "x" ? -1 : 1) * sample(omega, x, y);
  return (side === "left" || side === "bottom" ? 1 : -1) * (viscosityOf(context.case) ?? 0) * strain;
}

/** Writes a row for each corner of a cell on such a side, with the mean over time if the fields have one. */
export async function writeWallShear(engine: Engine, recorder: Recorder, folder: OutputFolder): Promise<void> {
  const { case: input, grid } = engine.context;
  const { boundary } = input;
  const isWall = (side: Side): boolean =>
    !grid[normalOf(side)].periodic && (boundary?.[side]?.type ?? boundary?.all?.type ?? "velocity") === "velocity";
  if (input.equation !== "navier-stokes" || !SIDES.some(isWall)) return;
  const endings = recorder.finalFields.includes(`omega${MEAN}`) ? ["", MEAN] : [""];
  const states: FieldData[][] = [];
  for (const ending of endings) states.push(await Promise.all(NAMES.map((name) => recorder.read(name + ending))));
  const rows = SIDES.filter(isWall).flatMap((side) => {
    const [across, along] = normalOf(side) === "x" ? [grid.x, grid.y] : [grid.y, grid.x];
    const end = across.extent[side === "left" || side === "bottom" ? 0 : 1];
    return Array.from(along.edges, (at, k): Cell[] => {
      const point = normalOf(side) === "x" ? [end, at] : [at, end];
      const width = along.widths[Math.min(k, along.cells - 1)];
      return [side, ...point, ...states.map((fields) => shearAt(side, point, width, fields, engine))];
    });
  });
  folder.write("wall-shear.csv", csvTable(["side", "x", "y", ...endings.map((ending) => `shear${ending}`)], rows));
}
