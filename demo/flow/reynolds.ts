import { viscosityOf } from "../../src/case/resolved.js";
import { outlinesOf } from "../../src/flow/bodies/outline.js";
import { resample } from "../../src/grid/interpolate.js";
import type { HierflowSim } from "../../src/view/element/index.js";
import { shortNumber } from "../../src/view/plot/labels.js";
import { centresOf } from "../../src/view/plot/lattice.js";
import { byId, coalesce } from "../dom.js";
import { factsIn } from "./stage.js";

const [REST_MS, POINTS] = [200, 64];

/** A case's Reynolds number is 1/ν. People know a body's by its size and the stream's speed, so that is shown too. */
export function mountReynoldsNote(sim: HierflowSim): void {
  const show = coalesce(async () => {
    const [{ simulation }, facts] = [sim, factsIn(sim)];
    const [body] = facts ? outlinesOf(facts.case) : [];
    let note = "";
    if (simulation && facts && body) {
      const { x, y } = facts.grid;
      const inflow = resample(await simulation.read("u"), [x.extent[0]], centresOf(y.extent, POINTS));
      const speed = Math.abs(inflow.reduce((sum, u) => sum + u, 0)) / POINTS;
      const sizes = [0, 1].map((k) => {
        const places = Float64Array.from(body.rings.flat(), (point) => point[k]).sort();
        return places[places.length - 1] - places[0];
      });
      const number = (speed * Math.max(...sizes)) / (viscosityOf(facts.case) ?? 0);
      if (number > 1e-3 && Number.isFinite(number)) {
        note = `That is 1/ν. By the mean inflow and the size of ${body.name}, it is ${shortNumber(Number(number.toPrecision(2)))}.`;
      }
    }
    byId("reynolds-note").textContent = note;
  }, REST_MS);
  for (const type of ["load", "update"]) sim.addEventListener(type, show);
}
