// The demo's state, and its form in a link. A link is data from a stranger: every part is checked, and none is run.
import { parse } from "smol-toml";
import { caseTexts, isCaseName } from "../../src/case/built-in.js";
import { InputError } from "../../src/errors.js";
import { type Resolved, resolveCase } from "../../src/simulation/resolve.js";
import { suggest } from "../../src/suggest.js";
import { COLOUR_MAPS } from "../../src/view/plot/colours.js";

export const TABS = ["flow", "method", "race", "benchmark", "bifurcation"] as const;
export type Tab = (typeof TABS)[number];

export interface State {
  /** The case, as TOML. */
  readonly text: string;
  readonly tab: Tab;
  /** Empty for the case's default. */
  readonly field: string;
  readonly colormap: string;
  readonly streamlines: boolean;
  readonly surface: boolean;
}

export const FIRST_STATE: State = {
  text: caseTexts.cavity,
  tab: "flow",
  field: "",
  colormap: "auto",
  streamlines: true,
  surface: false,
};

const LINK_VERSION = "1";
const LONGEST_TEXT = 20_000;
/** The cells that a link may ask for, in 1D and in 2D. */
const MOST_CELLS = [2 ** 16, 1024 ** 2];

export function readCaseText(text: string): Resolved {
  return resolveCase(parse(text));
}

export function builtInName(text: string): string | undefined {
  return Object.entries(caseTexts).find(([, builtIn]) => builtIn === text)?.[0];
}

export function writeLink({ text, tab, field, colormap, streamlines, surface }: State): string {
  const name = builtInName(text);
  const view = { tab, field, colormap, streamlines: streamlines ? "1" : "0", surface: surface ? "1" : "0" };
  return `#${new URLSearchParams({ v: LINK_VERSION, ...(name ? { case: name } : { toml: text }), ...view })}`;
}

/** The state in a link's fragment. What it leaves out is as on a first visit. */
export function readLink(fragment: string): State {
  const parts = new URLSearchParams(fragment.replace(/^#/, ""));
  const choose = <T extends string>(key: string, options: readonly T[], fallback: T): T => {
    const given = parts.get(key) ?? fallback;
    if (options.includes(given as T)) return given as T;
    throw new InputError(`${key}: "${given.slice(0, 40)}" is not known. ${suggest(given, options)}`);
  };
  if ((parts.get("v") ?? LINK_VERSION) !== LINK_VERSION) {
    throw new InputError(`v: this demo reads links of version ${LINK_VERSION} only.`);
  }
  const name = choose("case", Object.keys(caseTexts), "cavity");
  const text = parts.get("toml") ?? (isCaseName(name) ? caseTexts[name] : "");
  if (text.length > LONGEST_TEXT) throw new InputError(`toml: a link's case may have ${LONGEST_TEXT} characters.`);
  const { cells } = readCaseText(text);
  const most = MOST_CELLS[cells.length - 1];
  if (cells[0] * (cells[1] ?? 1) > most) {
    throw new InputError(
      `grid.cells: a grid of ${cells.join(" × ")} is too large for a link, which may have ${most} cells.`,
    );
  }
  const isOn = (key: "streamlines" | "surface"): boolean =>
    choose(key, ["0", "1"], FIRST_STATE[key] ? "1" : "0") === "1";
  return {
    text,
    tab: choose("tab", TABS, "flow"),
    field: choose("field", ["", "omega", "speed", "p", "psi", "u", "v"], ""),
    colormap: choose("colormap", ["auto", ...COLOUR_MAPS], "auto"),
    streamlines: isOn("streamlines"),
    surface: isOn("surface"),
  };
}
