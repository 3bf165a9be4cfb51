export { type BifurcateOptions, bifurcate } from "./bifurcate.js";
export { type DiagramCurve, diagramCurves } from "./curves.js";
export type { Branch, Diagram, SpecialPoint, SteadyState } from "./diagram.js";
