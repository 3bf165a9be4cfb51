import { viscosityOf } from "../../src/case/resolved.js";
import { messageOf } from "../../src/errors.js";
import { DEFAULT_TOLERANCE } from "../../src/multilevel/cycle.js";
import { byId, offer } from "../dom.js";
import type { Store } from "../store.js";

/** The grids on offer are the present one times these, within the bounds below. */
const FACTORS = [1 / 32, 1 / 16, 1 / 8, 1 / 4, 1 / 2, 1, 2, 4, 8, 16, 32];
const FEWEST_CELLS = 8;
const MOST_CELLS = [8192, 1024 ** 2];

/** The controls that change a key of the case. */
export function mountCaseControls(store: Store): void {
  const [reynolds, tolerance] = ["reynolds", "tolerance"].map((id) => byId<HTMLInputElement>(id));
  const [grid, method] = ["grid", "method"].map((id) => byId<HTMLSelectElement>(id));
  const note = byId("case-error");
  const connect = (control: HTMLElement, key: string, read: () => unknown): void =>
    control.addEventListener("change", () => {
      try {
        store.setKey(key, read());
        note.textContent = "";
      } catch (error) {
        note.textContent = messageOf(error);
      }
    });
  connect(reynolds, "reynolds", () => reynolds.valueAsNumber);
  connect(tolerance, "multilevel.tolerance", () => tolerance.valueAsNumber);
  connect(method, "method", () => method.value);
  connect(grid, "grid.cells", () => {
    const cells = grid.value.split(",").map(Number);
    return cells.length === 1 ? cells[0] : cells;
  });

  store.watch(["text"], () => {
    const { case: input, definition, dimensions, cells } = store.resolved;
    const isOffered = (sizes: number[]): boolean =>
      sizes.every((n) => Number.isInteger(n) && n >= FEWEST_CELLS) &&
      sizes[0] * (sizes[1] ?? 1) <= MOST_CELLS[dimensions - 1];
    const grids = FACTORS.map((factor) => cells.map((n) => n * factor)).filter(
      (one) => one[0] === cells[0] || isOffered(one),
    );
    offer(
      grid,
      grids.map((sizes) => [sizes.join(), sizes.join(" × ")]),
      cells.join(),
    );
    offer(
      method,
      definition.methods(input, dimensions).map((name) => [name, name]),
      input.method,
    );
    const viscosity = viscosityOf(input);
    reynolds.disabled = !["burgers", "navier-stokes"].includes(input.equation);
    reynolds.value = reynolds.disabled || !viscosity ? "" : String(input.reynolds ?? 1 / viscosity);
    tolerance.disabled = input.method !== "multilevel";
    tolerance.value = tolerance.disabled ? "" : String(input.multilevel?.tolerance ?? DEFAULT_TOLERANCE);
    note.textContent = "";
  });
}
