// Keys of the finite elements.
import { flag, key } from "./values.js";

export const elementSpaceKeys = {
  elements: key(flag, "Use the papers' finite elements"),
};
