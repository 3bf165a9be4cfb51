// Reads an element's attributes. They are data: a case is parsed and checked, and nothing in it is run.
import { cases, isCaseName } from "../../case/built-in.js";
import { checkCase } from "../../case/check.js";
import { setKey } from "../../case/override.js";
import type { Case } from "../../case/schema/index.js";
import { InputError, messageOf } from "../../errors.js";
import { suggest } from "../../suggest.js";
import type { RenderOptions } from "../render/options.js";

type Attributes = Pick<Element, "getAttribute" | "hasAttribute">;

/** The attributes that stand for a key of the case. */
const CASE_KEYS = { cells: "grid.cells", reynolds: "reynolds", method: "method" };

/** A change to one of these starts the simulation again, unless the element is `live`. A change to the others does not. */
export const CASE_ATTRIBUTES = ["case", "backend", ...Object.keys(CASE_KEYS)];
/** Options of the renderer that a script may set too. */
const CAMERA_ATTRIBUTES = ["surface", "range", "zoom", "centre", "turn", "tilt"] as const;
export const VIEW_ATTRIBUTES = [
  ...["field", "colormap", "streamlines", "tracers", "axes", "colorbar", "controls", "speed", "batch"],
  ...CAMERA_ATTRIBUTES,
];

export const BACKENDS = ["auto", "gpu", "cpu"] as const;
export type BackendName = (typeof BACKENDS)[number];

function named(text: string): unknown {
  if (isCaseName(text)) return cases[text];
  if (!text.startsWith("{")) {
    throw new InputError(`case: there is no built-in case "${text}". ${suggest(text, Object.keys(cases))}`);
  }
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new InputError(`case: expected a built-in name or a case as JSON (${messageOf(error)}).`);
  }
}

/** A number, or a list of them as in "[96, 32]" or "96 32". Any other text stays as it is. */
function numbersIn(text: string): unknown {
  const numbers = text
    .replace(/^\[\s*|\s*\]$/g, "")
    .split(/\s*[\s,]\s*/)
    .map(Number);
  if (numbers.some(Number.isNaN)) return text;
  return numbers.length === 1 ? numbers[0] : numbers;
}

/** The case that a name, JSON or an object gives, with the attributes that change it applied. */
export function readCase(given: string | Case, element: Attributes): Case {
  let input = typeof given === "string" ? named(given.trim()) : given;
  const isPlane = [(input as Case | undefined)?.grid?.cells].flat().length === 2;
  for (const [name, key] of Object.entries(CASE_KEYS)) {
    const text = element.getAttribute(name)?.trim();
    if (!text) continue;
    const value = numbersIn(text);
    // Two numbers of cells may be all that makes a case 2D.
    input = setKey(input, key, name === "cells" && isPlane && typeof value === "number" ? [value, value] : value);
  }
  return checkCase(input);
}

export function readBackend(element: Attributes): BackendName {
  const text = element.getAttribute("backend") || "auto";
  const name = BACKENDS.find((one) => one === text);
  if (name) return name;
  throw new InputError(`backend: there is no backend "${text}". ${suggest(text, BACKENDS)}`);
}

/** The renderer checks the values. */
export function readOptions(element: Attributes): Partial<RenderOptions> {
  return {
    field: element.getAttribute("field") || undefined,
    colormap: (element.getAttribute("colormap") || undefined) as RenderOptions["colormap"],
    streamlines: element.hasAttribute("streamlines"),
  };
}

/** Only those that differ from `before`, so that what a script has set on the renderer is left alone. */
export function readCamera(element: Attributes, before: Partial<RenderOptions>): Partial<RenderOptions> {
  const entries = CAMERA_ATTRIBUTES.map((name) => {
    const text = element.getAttribute(name)?.trim();
    return [name, name === "surface" ? text !== undefined || undefined : text ? numbersIn(text) : undefined] as const;
  });
  return Object.fromEntries(entries.filter(([name, value]) => String(value) !== String(before[name])));
}

export function readPositive(element: Attributes, name: string): number | undefined {
  const text = element.getAttribute(name);
  if (!text) return undefined;
  if (Number(text) > 0) return Number(text);
  throw new InputError(`${name}: expected a number above 0, got "${text}".`);
}
