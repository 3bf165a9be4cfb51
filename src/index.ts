// The public API. Whatever is exported here keeps working in every later release.

export * from "./analysis/bifurcation/index.js";
export { type FlowStructure, flowStructure, type Spectrum, type Vortex } from "./analysis/structure.js";
export type { Adapter, Backend, Values } from "./backend/backend.js";
export { createBackend } from "./backend/browser.js";
export type { BackendChoice } from "./backend/create.js";
export type { Field } from "./backend/kernel.js";
export * from "./banded/index.js";
export { cases } from "./case/built-in.js";
export type { Case } from "./case/schema/index.js";
export { DeviceError, HierflowError, InputError, SolutionError } from "./errors.js";
export type { FieldData } from "./grid/grid.js";
export { sample } from "./grid/interpolate.js";
export * from "./hierarchy/index.js";
export type { AdvanceOptions, CycleRecord } from "./simulation/driver.js";
export type { FramesOptions } from "./simulation/frames.js";
export { converge } from "./simulation/search/converge.js";
export type { Shortfall } from "./simulation/search/planner.js";
export type { Convergence, ConvergeOptions, Trial } from "./simulation/search/search.js";
export { createSimulation, restoreSimulation, type Simulation } from "./simulation/simulation.js";
export type { CaseChanges } from "./simulation/update.js";
export type { FieldValue } from "./simulation/values.js";
export * from "./view/render/index.js";
