import { serve } from "../src/view/remote/channel.js";
import { simulationService } from "../src/view/remote/service.js";
import { jobs } from "./jobs.js";

serve({ ...simulationService(), ...jobs });
