import { setKey } from "../../src/case/override.js";
import { viscosityOf } from "../../src/case/resolved.js";
import { messageOf } from "../../src/errors.js";
import { defaultTolerance } from "../../src/multilevel/cycle.js";
import type { BackendName } from "../../src/view/element/settings.js";
import { byId, offer } from "../dom.js";
import type { Store } from "../store.js";

/** The grids on offer are the present one times these, within the bounds below. */
const FACTORS = [1 / 32, 1 / 16, 1 / 8, 1 / 4, 1 / 2, 1, 2, 4, 8, 16, 32];
const FEWEST_CELLS = 8;
const MOST_CELLS = [8192, 1024 ** 2];
/** The slider reaches this many powers of ten below the Reynolds number at which a run starts, and above it. */
const DECADES = [-2, 1];

/** The controls that change a key of the case. */
export function mountCaseControls(store: Store): void {
  const [reynolds, slider, tolerance] = ["reynolds", "reynolds-slider", "tolerance"].map((id) =>
    byId<HTMLInputElement>(id),
  );
  const [grid, order, method, backend] = ["grid", "order", "method", "backend-choice"].map((id) =>
    byId<HTMLSelectElement>(id),
  );
  const note = byId("case-error");
  const connect = (control: HTMLElement, key: string, read: () => unknown, type = "change"): void =>
    control.addEventListener(type, () => {
      try {
        store.edit(setKey({}, key, read()));
        note.textContent = "";
      } catch (error) {
        note.textContent = messageOf(error);
      }
    });
  connect(reynolds, "reynolds", () => reynolds.valueAsNumber);
  connect(slider, "reynolds", () => Number((10 ** slider.valueAsNumber).toPrecision(2)), "input");
  connect(order, "space.order", () => Number(order.value) || order.value);
  backend.addEventListener("change", () => store.set({ backend: backend.value as BackendName }));
  store.watch(["backend"], (state) => Object.assign(backend, { value: state.backend }));
  connect(tolerance, "multilevel.tolerance", () => tolerance.valueAsNumber);
  connect(method, "method", () => method.value);
  connect(grid, "grid.cells", () => {
    const cells = grid.value.split(",").map(Number);
    return cells.length === 1 ? cells[0] : cells;
  });

  store.watch(["text", "run"], () => {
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
    const number = reynolds.disabled || !viscosity ? 0 : (input.reynolds ?? Number((1 / viscosity).toPrecision(12)));
    const power = Math.log10(number || 1);
    reynolds.value = number ? String(number) : "";
    if (store.isRestarting || Math.abs(power - slider.valueAsNumber) > 0.05) {
      const isOff = store.isRestarting || power < Number(slider.min) || power > Number(slider.max);
      if (isOff) Object.assign(slider, { min: power + DECADES[0], max: power + DECADES[1] });
      slider.value = String(power);
    }
    slider.disabled = !number;
    slider.ariaValueText = reynolds.value;
    order.disabled = reynolds.disabled || input.space?.elements !== undefined;
    order.value = order.disabled ? "" : String(input.space?.order ?? 2);
    tolerance.disabled = input.method !== "multilevel";
    tolerance.value = tolerance.disabled
      ? ""
      : String(input.multilevel?.tolerance ?? defaultTolerance(input.space?.order === 4 ? 4 : 2));
    note.textContent = "";
  });
}
