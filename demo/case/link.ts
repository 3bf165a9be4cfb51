// The demo's state, and its form in a link. A link is data from a stranger: every part is checked, and none is run.
import { parse } from "smol-toml";
import { caseTexts, isCaseName } from "../../src/case/built-in.js";
import { InputError } from "../../src/errors.js";
import { type Resolved, resolveCase } from "../../src/simulation/resolve.js";
import { suggest } from "../../src/suggest.js";
import { BACKENDS, type BackendName } from "../../src/view/element/settings.js";
import { COLOUR_MAPS } from "../../src/view/plot/colours.js";
import type { View } from "../../src/view/render/camera.js";
import { HOME } from "../../src/view/render/options.js";

export const TABS = ["flow", "method", "race", "benchmark", "bifurcation"] as const;
export type Tab = (typeof TABS)[number];

/** A time and a point: a drop of dye, or with a velocity after them, a push. */
export type TimedStroke = readonly number[];

export interface State {
  /** The case, as TOML. */
  readonly text: string;
  readonly tab: Tab;
  readonly backend: BackendName;
  /** Empty for the case's default. */
  readonly field: string;
  readonly colormap: string;
  readonly streamlines: boolean;
  readonly tracers: boolean;
  readonly surface: boolean;
  readonly view: View;
  /** In order of time. */
  readonly strokes: readonly TimedStroke[];
}

const OPENING = "cylinder";

export const FIRST_STATE: State = {
  text: caseTexts[OPENING],
  tab: "flow",
  backend: "auto",
  field: "",
  colormap: "auto",
  streamlines: false,
  tracers: true,
  surface: false,
  view: HOME,
  strokes: [],
};

/** What a link of each version means by the parts that it leaves out. */
const DEFAULTS = new Map<string, Record<string, string>>([
  ["1", { case: "cavity", streamlines: "1", tracers: "0" }],
  ["2", { case: OPENING, streamlines: "0", tracers: "0" }],
]);
const LINK_VERSION = "2";
const LONGEST_TEXT = 20_000;
export const MOST_STROKES = 1000;
/** The cells that a link may ask for, in 1D and in 2D. */
const MOST_CELLS = [2 ** 16, 1024 ** 2];
export const [LEAST_ZOOM, MOST_ZOOM] = [0.5, 200];

export function readCaseText(text: string): Resolved {
  return resolveCase(parse(text));
}

export function builtInName(text: string): string | undefined {
  return Object.entries(caseTexts).find(([, builtIn]) => builtIn === text)?.[0];
}

/** Numbers are parted by _ and lists of them by *, which a URL leaves as they are. */
const listed = (lists: readonly (readonly number[])[]): string => lists.map((list) => list.join("_")).join("*");
const viewList = ({ zoom, centre, turn, tilt }: View): string => listed([[zoom, ...centre, turn, tilt]]);

export function writeLink({ text, tab, backend, field, colormap, view, strokes, ...flags }: State): string {
  const name = builtInName(text);
  return `#${new URLSearchParams({
    v: LINK_VERSION,
    ...(name ? { case: name } : { toml: text }),
    ...{ tab, backend, field, colormap },
    ...Object.fromEntries(Object.entries(flags).map(([key, isOn]) => [key, isOn ? "1" : "0"])),
    ...(viewList(view) !== viewList(HOME) && { view: viewList(view) }),
    ...(strokes.length > 0 && { strokes: listed(strokes.slice(-MOST_STROKES)) }),
  })}`;
}

function readLists(key: string, text: string | null, most: number, isGood: (list: number[]) => boolean): number[][] {
  const lists = text ? text.split("*").map((list) => list.split("_").map((part) => Number(part || Number.NaN))) : [];
  if (lists.length <= most && lists.every((list) => list.every(Number.isFinite) && isGood(list))) return lists;
  throw new InputError(`${key}: this part of the link is damaged, or cut short.`);
}

function checkSize(text: string): Resolved {
  if (text.length > LONGEST_TEXT) throw new InputError(`toml: a link's case may have ${LONGEST_TEXT} characters.`);
  const resolved = readCaseText(text);
  const { cells } = resolved;
  const most = MOST_CELLS[cells.length - 1];
  if (cells[0] * (cells[1] ?? 1) <= most) return resolved;
  throw new InputError(
    `grid.cells: a grid of ${cells.join(" × ")} is too large for a link, which may have ${most} cells.`,
  );
}

/** The state in a link's fragment. One that names no version is of version 1, and an empty one is a first visit. */
export function readLink(fragment: string): State {
  const parts = new URLSearchParams(fragment.replace(/^#/, ""));
  if (parts.size === 0) return FIRST_STATE;
  const defaults = DEFAULTS.get(parts.get("v") ?? "1");
  if (!defaults)
    throw new InputError(`v: this demo reads links of version ${[...DEFAULTS.keys()].join(" and ")} only.`);
  const choose = <T extends string>(key: string, options: readonly T[]): T => {
    const given = parts.get(key) ?? defaults[key] ?? options[0];
    if (options.includes(given as T)) return given as T;
    throw new InputError(`${key}: "${given.slice(0, 40)}" is not known. ${suggest(given, options)}`);
  };
  const isOn = (key: string): boolean => choose(key, ["0", "1"]) === "1";
  const name = choose("case", Object.keys(caseTexts));
  const text = parts.get("toml") ?? (isCaseName(name) ? caseTexts[name] : "");
  const scalars = Object.keys(checkSize(text).case.scalars ?? {});
  const isView = (list: number[]): boolean => list.length === 5 && list[0] >= LEAST_ZOOM && list[0] <= MOST_ZOOM;
  const [view] = readLists("view", parts.get("view"), 1, isView);
  return {
    text,
    tab: choose("tab", TABS),
    backend: choose("backend", BACKENDS),
    field: choose("field", ["", "omega", "speed", "p", "psi", "u", "v", ...scalars]),
    colormap: choose("colormap", ["auto", ...COLOUR_MAPS]),
    streamlines: isOn("streamlines"),
    tracers: isOn("tracers"),
    surface: isOn("surface"),
    view: view ? { zoom: view[0], centre: [view[1], view[2]], turn: view[3], tilt: view[4] } : HOME,
    strokes: readLists("strokes", parts.get("strokes"), MOST_STROKES, ({ length }) => length === 3 || length === 5),
  };
}
