// The runs of a sweep: every combination of the `--vary` lists, numbered with the last list varying fastest.
import { isDeepStrictEqual } from "node:util";
import { isTable } from "../../case/check.js";
import { childOf, setKey } from "../../case/override.js";
import { InputError } from "../../errors.js";
import { withSettings } from "../input/case-file.js";
import { splitList } from "../input/lists.js";

const MOST_RUNS = 100_000;
/** The characters of a folder's name, and of one value in it. Windows has only 260 for a whole path. */
const [LONGEST_NAME, LONGEST_VALUE] = [80, 20];

/** One of the values that a key takes. */
export interface Choice {
  /** As tables show it: a number, or else text. */
  readonly label: string | number;
  /** As the case has it, if that differs: a list, say, or the whole path of a file. */
  readonly value?: unknown;
}

export interface Variation {
  readonly key: string;
  readonly choices: readonly Choice[];
}

export interface Plan {
  /** With `--set` applied. It need not be a whole case without the varied keys. */
  readonly case: unknown;
  readonly vary: readonly Variation[];
}

/** The names in a dotted key, as a checked case spells them. */
function namesOf(key: string): string[] {
  let pattern = "";
  return key.split(".").map((typed) => {
    const child = childOf(pattern, typed);
    pattern = child.pattern;
    return child.name;
  });
}

function valueAt(input: unknown, key: string): unknown {
  return namesOf(key).reduce(
    (table, name) => (isTable(table) && Object.hasOwn(table, name) ? table[name] : undefined),
    input,
  );
}

function refuseCount(count: number): never {
  throw new InputError(
    `--vary: these lists make ${count} runs, and a sweep may have ${MOST_RUNS}. Split it into several.`,
  );
}

function choicesOf(key: string, text: string): Choice[] {
  if (text === "") throw new InputError(`--vary ${key}: a value is empty. Give a list, as in ${key}=1,2,3.`);
  if (!/^[+-]?[\d.][\d.e+-]*\.\.[\d.e+-]*$/i.test(text)) {
    const value = valueAt(withSettings({}, [`${key}=${text}`]), key);
    const isPlain = typeof value === "number" || (typeof value === "string" && text.includes(value));
    return [isPlain ? { label: value } : { label: text, value }];
  }
  const [, first, last] = /^([+-]?\d+)\.\.([+-]?\d+)$/.exec(text)?.map(Number) ?? [];
  if (!(first <= last)) {
    throw new InputError(
      `--vary ${key}: a range goes up in whole numbers, as in 1..100, got ${text}. List any other values.`,
    );
  }
  if (last - first >= MOST_RUNS) refuseCount(last - first + 1);
  return Array.from({ length: last - first + 1 }, (_, k) => ({ label: first + k }));
}

function variationOf(option: string): Variation {
  const [, typed, list] = /^\s*([^=\s][^=]*)=(.*)$/s.exec(option) ?? [];
  if (!typed) throw new InputError(`--vary ${option}: expected key=list, as in --vary reynolds=100,400,1000`);
  const key = namesOf(typed).join(".");
  const choices = new Map<string, Choice>();
  for (const text of splitList(list)) {
    for (const choice of choicesOf(key, text)) {
      const id = JSON.stringify(choice.value ?? choice.label);
      if (choices.has(id)) throw new InputError(`--vary ${key}: ${choice.label} is in the list twice. Remove one.`);
      choices.set(id, choice);
    }
    if (choices.size > MOST_RUNS) refuseCount(choices.size);
  }
  return { key, choices: [...choices.values()] };
}

/** Reads the `--vary` options. `settings` are the `--set` options that the case has been given. */
export function planOf(input: unknown, options: readonly string[], settings: readonly string[]): Plan {
  const plan = { case: input, vary: options.map(variationOf) };
  if (countOf(plan) > MOST_RUNS) refuseCount(countOf(plan));
  const [first, set] = [caseOf(plan, 0), settings.map((setting) => namesOf(setting.split("=")[0]).join("."))];
  for (const [k, { key, choices }] of plan.vary.entries()) {
    if (set.includes(key)) throw new InputError(`--vary ${key}: --set gives this key too. Remove one of them.`);
    const isKept = isDeepStrictEqual(valueAt(first, key), choices[0].value ?? choices[0].label);
    if (!isKept || plan.vary.findLastIndex((other) => other.key === key) > k) {
      throw new InputError(`--vary ${key}: a later --vary replaces this key. Give each thing one list.`);
    }
  }
  return plan;
}

export function countOf({ vary }: Plan): number {
  return vary.reduce((count, { choices }) => count * choices.length, 1);
}

/** The place of a run's value in each list. */
export function placesOf({ vary }: Plan, run: number): number[] {
  let rest = run;
  const places = vary.toReversed().map(({ choices: { length } }) => {
    const place = rest % length;
    rest = (rest - place) / length;
    return place;
  });
  return places.reverse();
}

export function runAt({ vary }: Plan, places: readonly number[]): number {
  return vary.reduce((run, { choices }, k) => run * choices.length + places[k], 0);
}

export function labelsOf(plan: Plan, run: number): Choice["label"][] {
  return placesOf(plan, run).map((place, k) => plan.vary[k].choices[place].label);
}

/** A run's case, still unchecked. */
export function caseOf(plan: Plan, run: number): unknown {
  return placesOf(plan, run).reduce((input, place, k) => {
    const { key, choices } = plan.vary[k];
    return setKey(input, key, choices[place].value ?? choices[place].label);
  }, plan.case);
}

/** A run's values, for a message. */
export function describeRun(plan: Plan, run: number): string {
  return labelsOf(plan, run)
    .map((label, k) => `${plan.vary[k].key} = ${label}`)
    .join(", ");
}

/** The number makes the name unique on any disk. The rest is a reminder, in characters that mean nothing to a shell. */
export function folderOf(plan: Plan, run: number): string {
  const safe = (text: string): string => text.replace(/[^\w.+-]+|\.{2,}/g, "_").slice(0, LONGEST_VALUE);
  const parts = labelsOf(plan, run).map(
    (label, k) => `${safe(plan.vary[k].key.replace(/.*\./s, ""))}=${safe(String(label))}`,
  );
  const number = String(run + 1).padStart(String(countOf(plan)).length, "0");
  return [number, ...parts].join("_").slice(0, LONGEST_NAME).replace(/\.+$/, "");
}
