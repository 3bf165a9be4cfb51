// Keys of the finite elements.
import { between, flag, key } from "./values.js";

export const elementSpaceKeys = {
  elements: key(flag, "Use the papers' finite elements"),
  penalty: key(between(1e-10, 1), "The ε of div u + ε p = 0, for Navier-Stokes on finite elements"),
};
