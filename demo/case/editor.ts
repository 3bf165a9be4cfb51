import { parse, TomlError } from "smol-toml";
import { InputError, messageOf } from "../../src/errors.js";
import type { HierflowSim } from "../../src/view/element/index.js";
import { byId } from "../dom.js";
import type { Store } from "../store.js";
import { changesBetween, editCase, keysOf } from "./edit.js";
import { readCaseText } from "./link.js";

/** The line, from 1, that an error is about: a message starts with its dotted key. */
export function lineOf(text: string, error: unknown): number | undefined {
  if (error instanceof TomlError) return error.line;
  const key = `${messageOf(error).split(":")[0].toLowerCase()}.`;
  let [best, longest] = [0, 0];
  for (const [k, line] of keysOf(text.toLowerCase().split("\n")).entries()) {
    const path = line.key ? `${line.key}.` : "";
    if (key.startsWith(path) && path.length > longest) [best, longest] = [k + 1, path.length];
  }
  return best || undefined;
}

/** The case as text. It is checked as it is typed, and a fault's line is marked. */
export function mountEditor(store: Store, sim: HierflowSim): void {
  const [area, note] = [byId<HTMLTextAreaElement>("editor"), byId("editor-error")];
  const mark = (error?: unknown): number | undefined => {
    const line = error ? lineOf(area.value, error) : undefined;
    const message = error ? messageOf(error).split("\n")[0] : "";
    note.textContent = line ? `Line ${line}: ${message}` : message;
    area.ariaInvalid = String(error !== undefined);
    area.style.setProperty("--line", String(line ?? -1));
    return line;
  };
  const reveal = (error: unknown): void => {
    const line = mark(error);
    if (line) area.scrollTop = ((line - 1) * area.scrollHeight) / area.value.split("\n").length - area.clientHeight / 2;
  };
  const attempt = (action: () => unknown, onFault: (error: unknown) => unknown): void => {
    try {
      action();
      mark();
    } catch (error) {
      onFault(error);
    }
  };
  const apply = (): void => attempt(() => store.restart({ text: area.value }), reveal);
  // While the visitor types, the text must not scroll.
  area.addEventListener("input", () => attempt(() => readCaseText(area.value), mark));
  area.addEventListener("keydown", ({ key, ctrlKey, metaKey }) => key === "Enter" && (ctrlKey || metaKey) && apply());
  byId("apply").addEventListener("click", apply);
  // Expressions are only parsed when the simulation is set up.
  sim.addEventListener("error", () => !sim.simulation && sim.error instanceof InputError && reveal(sim.error));
  // Edits that have not been run are kept when a control changes the case: they get its change too.
  store.watch(["text"], ({ text }, before) => {
    const hasDraft = !store.isRestarting && area.value !== before.text;
    const next = hasDraft ? editCase(area.value, changesBetween(parse(before.text), parse(text))) : text;
    if (area.value !== next) area.value = next;
    attempt(() => hasDraft && readCaseText(next), mark);
  });
}
