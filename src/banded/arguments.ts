// Checks of what callers pass to the library, and the scaling that keeps their numbers within f32's range.
import type { Backend, Values } from "../backend/backend.js";
import type { Field } from "../backend/kernel.js";
import type { Workspace } from "../backend/workspace.js";
import { InputError, SolutionError } from "../errors.js";
import { suggest } from "../suggest.js";

function show(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (Array.isArray(value) && value.length <= 5) return `[${value.map(show).join(", ")}]`;
  return typeof value === "object" && value !== null ? `an object (${value.constructor?.name})` : String(value);
}

export function refuse(name: string, expected: string, value: unknown): never {
  throw new InputError(`${name}: expected ${expected}, got ${show(value)}`);
}

export function checkBackend(backend: Backend): void {
  if (typeof backend?.field !== "function") refuse("backend", "the awaited result of createBackend", backend);
}

/** Refuses a misspelt key, which would otherwise leave its default in force. */
export function checkKeys(options: object, keys: readonly string[]): void {
  if (typeof options !== "object" || options === null) refuse("options", `{ ${keys.join(", ")} }`, options);
  const unknown = Object.keys(options).find((key) => !keys.includes(key));
  if (unknown !== undefined) throw new InputError(`${unknown}: no such option. ${suggest(unknown, keys)}`);
}

export function checkInteger(name: string, value: unknown, least: number): void {
  if (!Number.isInteger(value) || (value as number) < least) refuse(name, `an integer of at least ${least}`, value);
}

export function checkField(backend: Backend, field: Field): void {
  checkBackend(backend);
  if (!Array.isArray(field?.shape)) refuse("field", "a field made by backend.field", field);
}

/** A copy of an array of finite numbers. */
export function copyOf(name: string, values: ArrayLike<number>, length?: number): Float64Array {
  if (typeof values !== "object" || !Number.isInteger(values?.length)) refuse(name, "an array of numbers", values);
  if (length !== undefined && values.length !== length) refuse(name, `${length} values`, values.length);
  if (values instanceof Float64Array || values instanceof Float32Array) {
    const copy = new Float64Array(values);
    if (Number.isFinite(largestOf(copy))) return copy;
  }
  for (let i = 0; i < values.length; i++) {
    if (!Number.isFinite(values[i])) refuse(`${name}[${i}]`, "a finite number", values[i]);
  }
  return new Float64Array(values);
}

/** The largest magnitude in a range. It is NaN if any value is. */
export function largestOf(values: Values, from = 0, to = values.length): number {
  let largest = 0;
  for (let i = from; i < to; i++) {
    const size = Math.abs(values[i]);
    if (size <= largest) continue;
    if (Number.isNaN(size)) return size;
    largest = size;
  }
  return largest;
}

/** A power of two to divide by, without rounding, so that `size` comes near 1. It is 1 if that is near enough. */
export function unitOf(size: number): number {
  if (size === 0 || (size > 1 / 16 && size < 16)) return 1;
  return 2 ** Math.min(1023, Math.floor(Math.log2(size)));
}

/** Refuses a result whose largest magnitude the backend's numbers cannot hold. */
export function checkRange(backend: Backend, largest: number, what: () => string): void {
  const single = backend.precision === 4;
  if (single ? largest === 0 || (largest > 1e-37 && largest < 3.4e38) : Number.isFinite(largest)) return;
  const cure = single ? 'f32; rescale the data, or use the "cpu" backend' : "float64; rescale the data";
  throw new SolutionError(`${what()} is of size ${largest.toPrecision(2)}, outside the range of ${cure}`);
}

/** A workspace handed to a caller: guarded methods refuse once it is freed, where a GPU would fail for good. */
export class Lease {
  private open = true;

  constructor(
    private readonly space: Workspace,
    private readonly name: string,
  ) {}

  guard<A extends unknown[], R>(method: (...given: A) => R): (...given: A) => R {
    return (...given) => {
      if (!this.open) throw new InputError(`${this.name}: used after dispose()`);
      return method(...given);
    };
  }

  readonly dispose = (): void => {
    this.open = false;
    this.space.dispose();
  };
}
