import { stringify } from "smol-toml";
import { checkCase } from "../../case/check.js";
import { filled, withDefaults } from "../../simulation/defaults.js";
import { resolveCase } from "../../simulation/resolve.js";
import type { Engine } from "../../simulation/simulation.js";
import { formatsOf } from "./frames.js";

/** A run's case.toml: its case with every default written out. `precision` is that of its frames. */
export function caseText({ case: input, backend, fields }: Engine, precision: 4 | 8): string {
  const formats = formatsOf(input);
  // Without frames, a list of no formats would silence an `output.every` that is added later.
  const frames = formats.length > 0 && { formats, precision: precision === 4 ? "f32" : "f64" };
  const output = { start: 0, average: false, fields, ...frames };
  return stringify(checkCase(filled(withDefaults(resolveCase(input), backend.precision), { output })));
}
