export { kuramotoParameters } from "../semilinear/parameters.js";
