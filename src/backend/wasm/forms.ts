// From a kernel's record to its compiled form: the arguments, matched by name, and the modules.
import type { Form, Kernel, Tuning } from "../kernel.js";

/** A form's entry: its block of arguments and its scratch area by their addresses, and a range of items. */
export type Entry = (block: number, scratch: number, first: number, end: number) => void;

/** Values in the block of arguments. */
export const MOST_PARAMETERS = 128;

const TYPES = { i32: "i32", const: "i32", f32: "f64", flag: "bool" } as const;

/** Throws unless each parameter of the form is a field or a scalar of the kernel, of the same type. */
export function checkForm(kernel: Kernel, { form, items, scratch }: Tuning): void {
  const fail = (fault: string): never => {
    throw new Error(`${kernel.name}: ${fault}`);
  };
  if (!form) fail("its file of forms exports no function of that name that starts with (first: i32, end: i32");
  if (!Number.isInteger(items) || items < 0) fail(`the form ${form.name} has ${items} items`);
  if (form.parameters.length > MOST_PARAMETERS) fail(`the form ${form.name} has too many parameters`);
  for (const [name, type] of form.parameters) {
    if (name === "scratch" && !scratch) fail(`the form ${form.name} takes scratch, and the record gives it no size`);
    const expected = name === "scratch" || name in kernel.fields ? "Field" : TYPES[kernel.scalars[name]];
    if (!expected) fail(`the form ${form.name} takes "${name}", which is neither a field nor a scalar`);
    if (type !== expected) fail(`the form ${form.name} must take "${name}" as ${expected}, not ${type}`);
  }
}

export function bytesOf({ base64 }: Form["source"]): Uint8Array<ArrayBuffer> {
  const text = atob(base64);
  return new Uint8Array(text.length).map((_, k) => text.charCodeAt(k));
}

const modules = new WeakMap<Form["source"], WebAssembly.Module>();

/** The entries of a file's forms, working on `memory`. Each file is compiled once for all backends. */
export function instantiate(source: Form["source"], memory: WebAssembly.Memory): Record<string, Entry> {
  const module = modules.get(source) ?? new WebAssembly.Module(bytesOf(source));
  modules.set(source, module);
  return new WebAssembly.Instance(module, { env: { memory } }).exports as Record<string, Entry>;
}
