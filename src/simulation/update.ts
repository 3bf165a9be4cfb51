// Changing the case of a running simulation. The changed case is built beside the old one, and the state moves across,
// so an equation need know nothing of it, and a refusal leaves the old one as it was.
import { runAll, Workspace } from "../backend/workspace.js";
import { isTable } from "../case/check.js";
import { mergeCase } from "../case/override.js";
import { gridOf, type ResolvedCase } from "../case/resolved.js";
import type { Case } from "../case/schema/index.js";
import { InputError } from "../errors.js";
import { axesOf } from "../grid/grid.js";
import { combine } from "../kernels/pointwise.js";
import type { Context, Equation } from "../stepping/equation.js";
import { evolvingOf } from "../stepping/fields.js";
import { type Assembly, assemble, freshMemory } from "./assembly.js";
import { type Resolved, resolveCase } from "./resolve.js";
import { unsettled } from "./saved.js";
import { startFrom } from "./values.js";

type Changes<T> = T extends readonly unknown[] | string | number | boolean
  ? T
  : { readonly [Key in keyof T]?: Changes<NonNullable<T[Key]>> | null };

/** Any part of a case. Tables are merged with those that it has, and `null` or `undefined` removes a key. */
export type CaseChanges = Changes<Case>;

/** Keys that say what the state is, or what it was at first. */
const FIXED = /^(equation|grid|space|initial|scalars\.[^.]+\.initial)(\.|$)/;
/** Keys that only say when a run ends or what it writes. */
const INCIDENTAL = /^(title|output|time\.end|time\.steady)(\.|$)/;
/** Tables whose conditions the state must meet. */
const CONDITIONS = ["boundary", "bodies", "scalars"];

/** Lists are compared item by item, since a polygon's may be long. */
function isSame(a: unknown, b: unknown): boolean {
  if (Array.isArray(a) && Array.isArray(b)) return a.length === b.length && a.every((item, k) => isSame(item, b[k]));
  return a === b;
}

/** The dotted keys in which two cases differ. A scalar that only one of them has is one key. */
export function differences(a: unknown, b: unknown, key = ""): string[] {
  const isWhole = /^scalars\.[^.]+$/.test(key) && !(a && b);
  if (isWhole || ![a, b].every((one) => one === undefined || isTable(one))) {
    return isSame(a, b) ? [] : [key];
  }
  const [first, second] = [a ?? {}, b ?? {}] as Record<string, unknown>[];
  const names = new Set([...Object.keys(first), ...Object.keys(second)]);
  return [...names].flatMap((name) => differences(first[name], second[name], key ? `${key}.${name}` : name));
}

/** The names in the expressions of some of a case's tables. */
export function namesIn(input: ResolvedCase, isPicked: (table: string) => boolean): Set<string> {
  const texts = (value: unknown): string[] =>
    typeof value === "string" ? [value] : typeof value === "object" ? Object.values(value ?? {}).flatMap(texts) : [];
  const picked = Object.entries(input).flatMap(([table, value]) => (isPicked(table) ? texts(value) : []));
  return new Set(picked.flatMap((text) => text.match(/[\p{L}_][\p{L}\d_]*/gu) ?? []));
}

function refuseFixed({ grid }: Context, { case: input, dimensions, constants }: Resolved, keys: string[]): void {
  const fixed = keys.find((key) => FIXED.test(key));
  const anew = "Create a new simulation, and `write` the fields of this one to it";
  if (fixed?.includes("initial")) throw new InputError(`${fixed}: the run has begun. Set its fields with \`write\`.`);
  if (fixed) throw new InputError(`${fixed}: this cannot change while a simulation runs. ${anew}.`);
  const next = gridOf(input, dimensions, constants);
  const moved = axesOf(grid).find((name) => `${grid[name].extent}` !== `${next[name].extent}`);
  if (moved) throw new InputError(`${keys[0]}: this would move the ends of grid.${moved}. ${anew}.`);
}

/** Copies the state on the device. If it must meet new conditions, or has new variables, it is then started anew. */
async function moveState(old: Assembly, context: Context, equation: Equation, mustStart: boolean): Promise<void> {
  const { backend } = context.space;
  const { time } = old.driver.clock;
  const sources = new Map(old.equation.state.map(({ name, field }) => [name, field]));
  const kept = equation.state.filter(({ name, field }) => sources.get(name)?.length === field.length);
  const isWhole = kept.length === equation.state.length;
  if (evolvingOf(equation).some((variable) => !kept.includes(variable))) await equation.start();
  const space = new Workspace(backend);
  runAll(kept.map(({ name, field }) => combine(space, field, { x: sources.get(name) ?? field })));
  space.dispose();
  if (isWhole && !mustStart) return;
  // The old equation reads the state, since its values at points may depend on the old conditions.
  const carried = kept.filter(({ auxiliary }) => !auxiliary).map(({ name }) => name);
  const values = await Promise.all(carried.map((name) => backend.read(old.equation.view(name, time).field)));
  await startFrom(context, equation, time, new Map(carried.map((name, k) => [name, values[k]])));
}

/** The assembly of the changed case, in the state of the old one, which stays as it is. It is the old if nothing differs. */
export async function updated(old: Assembly, changes: CaseChanges): Promise<Assembly> {
  if (!isTable(changes)) throw new InputError("update: expected keys of a case, as in { reynolds: 100 }.");
  const { case: before, constants, space, notify } = old.context;
  const resolved = resolveCase(mergeCase(before, changes));
  const { case: input } = resolved;
  const keys = differences(before, input);
  if (keys.length === 0) return old;
  refuseFixed(old.context, resolved, keys);

  const used = namesIn(input, (table) => !["initial", "title", "output"].includes(table));
  for (const name of Object.keys(input.constants ?? {})) {
    if (used.has(name) || !keys.includes(`constants.${name}`)) continue;
    notify(
      `constants.${name} changes nothing: no side, forcing or body uses it. Check its name, or set fields with \`write\`.`,
    );
  }
  const mustStart =
    keys.some((key) => CONDITIONS.includes(key.split(".")[0])) ||
    [...namesIn(input, (table) => CONDITIONS.includes(table))].some(
      (name) => constants.get(name) !== resolved.constants.get(name),
    );
  const memory = await old.driver.save();
  return assemble(resolved, space.backend, notify, async (context, equation) => {
    await moveState(old, context, equation, mustStart);
    if (keys.every((key) => INCIDENTAL.test(key))) return keys.includes("time.steady") ? unsettled(memory) : memory;
    const fresh = await freshMemory(context, equation, memory.clock.time);
    const controller = { ...fresh, peak: Math.max(fresh.peak, memory.controller.peak) };
    return { ...memory, controller, method: undefined, pending: undefined };
  });
}
