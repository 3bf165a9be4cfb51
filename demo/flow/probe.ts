import { sample } from "../../src/grid/interpolate.js";
import type { HierflowSim } from "../../src/view/element/index.js";
import { titleOf } from "../../src/view/element/labels.js";
import { shortNumber } from "../../src/view/plot/labels.js";
import { byId, coalesce } from "../dom.js";

/** The whole field is read for it, so not at every frame. */
const REST_MS = 120;

/** Shows the value at a point of the canvas, given in shares from its top left, until another point or none is given. */
export function createProbe(sim: HierflowSim): (point?: readonly [number, number]) => void {
  const output = byId("probe");
  let point: readonly [number, number] | undefined;
  const update = coalesce(async () => {
    const { simulation, renderer } = sim;
    const place = point && !renderer?.options.surface ? renderer?.locate(...point) : undefined;
    if (!simulation || !renderer || !place?.inside) return output.replaceChildren();
    const { field } = renderer.options;
    const parts = await Promise.all((field === "speed" ? ["u", "v"] : [field]).map((name) => simulation.read(name)));
    const values = parts.map((part) => sample(part, place.x, place.y));
    const where = parts[0].shape[1] === 1 ? [place.x] : [place.x, place.y];
    const value = shortNumber(field === "speed" ? Math.hypot(...values) : values[0]);
    output.textContent = `${titleOf(field)} = ${value} at (${where.map((at) => shortNumber(at)).join(", ")})`;
  }, REST_MS);
  sim.addEventListener("frame", () => point && update());
  return (next) => {
    point = next;
    update();
  };
}
