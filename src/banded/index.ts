export { type BandedFactors, type BandedSystems, factoriseBanded, solveBanded } from "./batch.js";
export { factoriseLines, type LineFactors } from "./field.js";
export type { BandedMatrix } from "./options.js";
