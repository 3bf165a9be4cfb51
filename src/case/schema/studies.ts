// Keys of reaction-diffusion, Kuramoto-Sivashinsky and KdV.
import { integer, key } from "./values.js";

export const studyKeys = {};

export const studyTimeKeys = {};

export const studySpaceKeys = {
  order: key(integer(2, 6), "The order of the differences in space"),
};
