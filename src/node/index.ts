// The public API in Node: the same as in a browser, with WebGPU from Dawn.
export * from "../index.js";
export { createBackend } from "./dawn.js";
