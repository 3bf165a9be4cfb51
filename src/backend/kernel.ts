/** Points along x and along y. x varies fastest in memory. */
export type Shape = readonly [number, number];

/** An opaque handle: a Float64Array on the CPU, an f32 storage buffer on the GPU. */
export interface Field {
  readonly shape: Shape;
  readonly length: number;
}

/**
 * How a kernel uses a field. It never reads an `out` field. A field marked `?` may be left unbound: the CPU loop then
 * sees an empty array, and the shader tests for it with `#if ${name}`.
 */
export type Access = "in" | "out" | "inout" | "in?" | "out?" | "inout?";

/**
 * `i32` and `f32` scalars may change between dispatches; the shader reads them as `args.name`. A `flag` (boolean) or a
 * `const` (integer) is fixed when the kernel is bound, and selects a variant: the shader sees `const name`.
 */
export type ScalarType = "i32" | "f32" | "flag" | "const";

export type FieldRecord = Readonly<Record<string, Access>>;
export type ScalarRecord = Readonly<Record<string, ScalarType>>;

export type Scalars<S extends ScalarRecord> = { -readonly [K in keyof S]: S[K] extends "flag" ? boolean : number };
export type Arrays<F extends FieldRecord> = { readonly [K in keyof F]: Float64Array };
export type Bindings<F extends FieldRecord> = {
  readonly [K in keyof F as F[K] extends `${string}?` ? never : K]: Field;
} & { readonly [K in keyof F as F[K] extends `${string}?` ? K : never]?: Field };

/** An AssemblyScript function `(first, end, ...)` that does a range of a kernel's work items (docs/kernels.md). */
export interface Form {
  readonly name: string;
  /** Those after `first` and `end`. Each is named after a field or a scalar of the kernel, or is `scratch`. */
  readonly parameters: readonly (readonly [name: string, type: "Field" | "i32" | "f64" | "bool"])[];
  /** The compiled module, and the file that it came from. */
  readonly source: { readonly file: string; readonly base64: string };
}

/** How the tuned CPU backend runs one binding of a kernel. */
export interface Tuning {
  readonly form: Form;
  /** Rows, or other pieces of the work. No item's result may depend on which others are in its range. */
  readonly items: number;
  /** Values in each thread's `scratch`, which holds nothing from one call to the next. */
  readonly scratch?: number;
  /** The cost in values moved, where arithmetic makes that far more than `traffic`. It sets the threads used. */
  readonly work?: number;
}

/** One computation: a plain float64 loop, its twin in WGSL and, if it is hot, a form in AssemblyScript. */
export interface Kernel<F extends FieldRecord = FieldRecord, S extends ScalarRecord = ScalarRecord> {
  readonly name: string;
  /** At most eight may be bound. Each is an `array<f32>` of that name in the shader. */
  readonly fields: F;
  /** Written fields that are only working room: what a run leaves in them means nothing, and differs among backends. */
  readonly spoils?: readonly NoInfer<keyof F & string>[];
  readonly scalars: S;
  /** WGSL that defines `fn run(i: i32, j: i32)`, which is called once for every point of `threads`. */
  readonly shader: string;
  /**
   * Set for a kernel whose threads share workgroup memory and barriers. `threads` then counts workgroups of this many
   * lanes (at most 128), and the shader defines `fn run(i: i32, j: i32, lane: i32)`, with `const LANES`.
   */
  readonly lanes?: number;
  /** Evaluated once, when the kernel is bound. */
  threads(scalars: Scalars<S>): Shape;
  /** Values read and written in a dispatch, where that is not simply every bound field once (twice if `inout`). */
  traffic?(scalars: Scalars<S>, fields: Bindings<F>): number;
  cpu(fields: Arrays<F>, scalars: Scalars<S>): void;
  /** Evaluated once, when the kernel is bound. A variant that has no form runs the plain loop. */
  wasm?(scalars: Scalars<S>, fields: Bindings<F>): Tuning | undefined;
}

/** Infers a kernel's types from its record. */
export function defineKernel<const F extends FieldRecord, const S extends ScalarRecord>(
  kernel: Kernel<F, S>,
): Kernel<F, S> {
  return kernel;
}

/** A kernel bound to its fields. Running it allocates nothing and waits for nothing. */
export interface Operation<S extends ScalarRecord = ScalarRecord> {
  /** Read at each `run`. */
  readonly scalars: Scalars<S>;
  run(): void;
}

/** A kernel's binding, as both backends see it. */
export interface Slot {
  readonly name: string;
  readonly reads: boolean;
  readonly writes: boolean;
  readonly field: Field | undefined;
}

/** Lists a kernel's bindings, and refuses the aliasing that WebGPU forbids: a written field bound twice. */
export function slotsOf<F extends FieldRecord, S extends ScalarRecord>(
  kernel: Kernel<F, S>,
  fields: Bindings<F>,
): Slot[] {
  const slots = Object.entries(kernel.fields).map(([name, access]): Slot => {
    const field = (fields as Record<string, Field | undefined>)[name];
    if (!field && !access.endsWith("?")) throw new Error(`${kernel.name}: the field "${name}" is not bound`);
    return { name, field, reads: access.startsWith("in"), writes: access.includes("out") };
  });
  for (const slot of slots) {
    const twin = slot.writes && slot.field && slots.find((other) => other !== slot && other.field === slot.field);
    if (twin) throw new Error(`${kernel.name}: "${slot.name}" is written, so it cannot also be "${twin.name}"`);
  }
  return slots;
}

/** The number of values that one dispatch reads and writes. */
export function trafficOf<F extends FieldRecord, S extends ScalarRecord>(
  kernel: Kernel<F, S>,
  fields: Bindings<F>,
  scalars: Scalars<S>,
): number {
  if (kernel.traffic) return kernel.traffic(scalars, fields);
  return slotsOf(kernel, fields).reduce(
    (sum, { field, reads, writes }) => sum + (field?.length ?? 0) * (Number(reads) + Number(writes)),
    0,
  );
}
