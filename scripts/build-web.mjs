// Builds dist/hierflow-element.js, and the demo as static files in demo/dist.
import { join } from "node:path";
import { root } from "./bundle.mjs";
import { buildDemo, buildElement } from "./web.mjs";

await Promise.all([buildElement(join(root, "dist")), buildDemo(join(root, "demo", "dist"))]);
