export type { RenderOptions } from "./options.js";
export { createRenderer, type Legend, type Renderer } from "./renderer.js";
