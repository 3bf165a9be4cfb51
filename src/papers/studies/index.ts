export { semilinear as studies } from "../index.js";
