export { decompose, type Level, levelNorms, pickLevel, recompose, threshold } from "./arrays.js";
export type { Basis } from "./bases.js";
export { createHierarchy, type Hierarchy, type LevelNorms } from "./hierarchy.js";
export type { HierarchyOptions, LevelOptions } from "./options.js";
