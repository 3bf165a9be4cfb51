// Checks every kernel that a scenario runs against its twin. The scenario runs on the CPU, where each distinct dispatch
// is recorded with its inputs; each is then replayed alone on both backends.
import { epsilonOf } from "../../src/backend/backend.js";
import { CpuBackend } from "../../src/backend/cpu.js";
import { slotsOf } from "../../src/backend/kernel.js";
import { Workspace } from "../../src/backend/workspace.js";
import { noise } from "../../src/math/random.js";

const SENTINEL = -12345;
/** Rounding errors allowed, in units of what one rounding of every input does to the result. */
const ROUNDINGS = 16;
/** Dispatches recorded for each variant and size of a kernel. */
const REPEATS = 3;

export class RecordingBackend extends CpuBackend {
  dispatches = [];
  seen = new Map();

  /** It poses as another backend, so that code which chooses kernels by backend chooses that one's. */
  constructor({ kind, adapter, limits }) {
    super();
    Object.assign(this, { kind, adapter, limits });
  }

  bind(kernel, fields, scalars) {
    const operation = super.bind(kernel, fields, scalars);
    const slots = slotsOf(kernel, fields).filter(({ field }) => field);
    const discrete = Object.keys(kernel.scalars).filter((name) => kernel.scalars[name] !== "f32");
    const variant = JSON.stringify([
      kernel.shader,
      slots.map(({ name }) => name),
      discrete.map((name) => scalars[name]),
    ]);
    const run = () => {
      this.seen.set(variant, (this.seen.get(variant) ?? 0) + 1);
      if (this.seen.get(variant) <= REPEATS) this.record(kernel, slots, operation.scalars);
      operation.run();
    };
    return { scalars: operation.scalars, run };
  }

  record(kernel, slots, scalars) {
    const round = this.kind === "gpu" ? Math.fround : (value) => value;
    const rounded = Object.entries(scalars).map(([name, value]) => [
      name,
      kernel.scalars[name] === "f32" ? round(value) : value,
    ]);
    this.dispatches.push({
      kernel,
      scalars: Object.fromEntries(rounded),
      slots: slots.map((slot) => ({
        ...slot,
        values: this.store.get(slot.field).map((value) => (slot.reads ? round(value) : SENTINEL)),
      })),
    });
  }
}

const resultsOf = (kernel, slots) => slots.filter(({ name, writes }) => writes && !kernel.spoils?.includes(name));

export async function replay(backend, { kernel, scalars, slots }, disturb = (values) => values) {
  const space = new Workspace(backend);
  const fields = Object.fromEntries(slots.map(({ name, field }) => [name, space.field(field.shape)]));
  for (const [k, { name, values }] of slots.entries()) backend.write(fields[name], disturb(values, k));
  space.bind(kernel, fields, scalars).run();
  const results = await Promise.all(resultsOf(kernel, slots).map(({ name }) => backend.read(fields[name])));
  space.dispose();
  return results;
}

/** Moves every value by about one rounding. Integers stay: they may be indices or sentinels. */
const jitter = (seed, epsilon) => (values, k) => {
  const shifts = noise(values.length, 8 * seed + k);
  return values.map((value, i) => (Number.isInteger(value) ? value : value * (1 + epsilon * shifts[i])));
};

/** Where the results of one dispatch on the backend `other` are further from the plain loop's than rounding explains. */
export async function mismatches(cpu, other, dispatch) {
  const epsilon = epsilonOf(other);
  const expected = await replay(cpu, dispatch);
  const actual = await replay(other, dispatch);
  const nearby = [await replay(cpu, dispatch, jitter(1, epsilon)), await replay(cpu, dispatch, jitter(2, epsilon))];
  return resultsOf(dispatch.kernel, dispatch.slots).flatMap(({ name }, k) => {
    let unit = 0;
    for (const [i, value] of expected[k].entries()) {
      const own = value === SENTINEL ? 0 : epsilon * Math.abs(value);
      unit = Math.max(unit, own, ...nearby.map((results) => Math.abs(results[k][i] - value)));
    }
    const at = expected[k].findIndex((value, i) => !(Math.abs(actual[k][i] - value) <= ROUNDINGS * unit));
    if (at < 0) return [];
    const values = `${other.kind} ${actual[k][at]}, plain loop ${expected[k][at]}, allowed ${ROUNDINGS * unit}`;
    return [`${dispatch.kernel.name} ${JSON.stringify(dispatch.scalars)}: ${name}[${at}]: ${values}`];
  });
}

/** Returns the disagreements found, and the text of every shader that was compared. */
export async function compareTwins(gpu, scenario) {
  const recording = new RecordingBackend(gpu);
  await scenario(new Workspace(recording));
  const cpu = new CpuBackend();
  const failures = [];
  for (const dispatch of recording.dispatches) failures.push(...(await mismatches(cpu, gpu, dispatch)));
  return { failures, shaders: [...new Set(recording.dispatches.map(({ kernel }) => kernel.shader))] };
}

/** A field of seeded noise. */
export function roughField(space, shape, seed) {
  const field = space.field(shape);
  space.backend.write(field, noise(field.length, seed));
  return field;
}
