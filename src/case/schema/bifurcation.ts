// Keys of `hierflow bifurcate`.
import { integer, interval, key, positive, table } from "./values.js";

export const bifurcationKeys = {
  bifurcation: key(
    table({
      range: key(interval, "The lowest and the highest parameters.theta of the diagram"),
      limit: key(positive, "The L² norm at which a branch is given up as unbounded"),
      branches: key(integer(1, 100_000), "The most branches to trace"),
    }),
    "The bifurcation diagram",
  ),
};
