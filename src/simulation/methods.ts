import { axesOf } from "../grid/grid.js";
import { Multilevel } from "../multilevel/controller.js";
import { depthOf, FEWEST_CELLS, MOST_DEPTH } from "../multilevel/hierarchy.js";
import { VCycle } from "../multilevel/v-cycle.js";
import { classical } from "../stepping/classical.js";
import type { Context, Equation, NestedEquation } from "../stepping/equation.js";
import type { HasMethod, Method } from "../stepping/method.js";

/** The nearest numbers of cells that can be halved. */
function nearestSizes(cells: number): string {
  const sizes = [Math.floor, Math.ceil].map((round) => 2 * Math.max(FEWEST_CELLS, round(cells / 2)));
  return [...new Set(sizes)].join(" or ");
}

/**
 * The case's method for an equation, and its name. An equation that carries out a method itself, within its step, is
 * stepped classically under that name.
 */
export function createMethod(
  context: Context,
  equation: Equation | (Equation & HasMethod),
): { method: Method; name: string } {
  const { method: name, multilevel } = context.case;
  if ("createMethod" in equation) return { method: equation.createMethod(), name };
  const plain = classical(context.space.backend, equation);
  if (!equation.nesting || equation.nesting.staysFine || (name !== "multilevel" && name !== "v-cycle"))
    return { method: plain, name };

  const deepest = Math.min(depthOf(equation.grid), multilevel?.depth ?? MOST_DEPTH);
  if (deepest === 0) {
    const { grid } = equation;
    const axes = axesOf(grid);
    const nearest = axes.map((name) => `${nearestSizes(grid[name].cells)} cells along ${name}`).join(", and ");
    context.notify(
      `A grid of ${axes.map((name) => grid[name].cells).join(" × ")} cells cannot be halved, so it runs classically. ` +
        `The nearest that can have ${nearest}. Multiples of 8 leave room for more levels.`,
    );
    return { method: plain, name: "classical" };
  }
  const Nested = name === "multilevel" ? Multilevel : VCycle;
  return { method: new Nested(context, equation as NestedEquation, deepest), name };
}
