// What hierflow-element.js holds: the element for a page, and `work` for its worker.
import { serve } from "../remote/channel.js";
import { simulationService } from "../remote/service.js";

export { HierflowSim } from "./index.js";

export function work(): void {
  serve(simulationService());
}
