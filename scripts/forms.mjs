// Compiles the kernels' AssemblyScript forms (docs/kernels.md). `import forms from "NAME.as.ts?forms"` gives each form
// of that file with its parameters and its compiled module, inlined.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { basename, dirname, join, relative, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";

const self = fileURLToPath(import.meta.url);
const root = dirname(dirname(self));
const CACHE = join(root, "node_modules", ".cache", "hierflow-forms");
const SUFFIX = "?forms";

/** The first KiB of memory is never used, which lets -O3 fold constant offsets into loads, unless --memoryBase is set. */
const FLAGS = `-O3 --noAssert --runtime stub --enable simd,threads --importMemory --sharedMemory --maximumMemory 65536
  --use abort= --outFile out.wasm --textFile out.wat`.split(/\s+/);

/** Run first. The optimiser would merge two inlined calls that differ only in a constant, before it made use of that. */
const SPECIALISE = [1, 2, 3].flatMap(() => ["precompute-propagate", "vacuum", "remove-unused-brs"]);

/** Replaces the standard library's empty V128, so that + - * / act on pairs of f64. */
const OPERATORS = `@final @unmanaged export abstract class V128 {
  ${Object.entries({ "+": "add", "-": "sub", "*": "mul", "/": "div" })
    .map(
      ([sign, name]) =>
        `@inline @operator("${sign}") static ${name}(a: v128, b: v128): v128 { return f64x2.${name}(a, b); }`,
    )
    .join("\n")}
  @inline @operator.prefix("-") static neg(a: v128): v128 { return f64x2.neg(a); }
}`;

/** How a parameter of each type is read from the block of arguments, in which everything is an f64. */
const READERS = {
  Field: (value) => `<usize>${value}`,
  i32: (value) => `<i32>${value}`,
  f64: (value) => value,
  bool: (value) => `${value} != 0`,
};

/** A file's forms: its exported functions whose parameters start with `first: i32, end: i32`. */
export function formsIn(text) {
  const code = text.replace(/\/\*[\s\S]*?\*\/|\/\/.*/g, "");
  const found = code.matchAll(/^export function (\w+)\(\s*first: i32,\s*end: i32\b([^)]*)\)/gm);
  return Array.from(found, ([, name, list]) => {
    const parameters = list.split(",").filter((part) => part.trim());
    return { name, parameters: parameters.map((part) => part.split(":").map((word) => word.trim())) };
  });
}

/** What the backend calls: the form, with its arguments taken from memory. */
function entryOf({ name, parameters }) {
  const values = parameters.map(([parameter, type], k) => {
    if (!Object.hasOwn(READERS, type)) throw new Error(`${name}: "${parameter}" must be a Field, i32, f64 or bool`);
    return parameter === "scratch" ? "scratch" : READERS[type](`load<f64>(block, ${8 * k})`);
  });
  return `export function ${name}(block: usize, scratch: usize, first: i32, end: i32): void {
    forms_${name}(${["first", "end", ...values]});
  }`;
}

/** The texts of a file and of all that it imports, by their paths from the root. */
function sourcesOf(file, sources = new Map()) {
  const path = relative(root, file).replaceAll(sep, "/");
  if (sources.has(path)) return sources;
  const text = readFileSync(file, "utf8");
  sources.set(path, text);
  for (const [, other] of text.matchAll(/from "([^"]+)"/g)) sourcesOf(resolve(dirname(file), `${other}.ts`), sources);
  return sources;
}

/**
 * V8 does not inline, so every function is inlined here, unless its comment ends in `@noinline`. And the compiler does
 * not know the `type` that the linter puts in imports.
 */
const prepared = (text) =>
  text
    .replace(/^import [^"]+/gm, (names) => names.replaceAll("type ", ""))
    .replace(/(?<!@noinline\s*(?:\*\/\s*)?)^(?=(?:export )?function )/gm, "@inline ");

/**
 * Rewrites `for (a; b; c) body` as `a; if (b) do body while (c, b)`. V8 computes a value where it is used, even inside a
 * loop that it was written before, unless that place is sure to run. In a loop that tests at its end, the body is.
 */
function rotateLoops(node, ast) {
  const { Node, NodeKind } = ast;
  if (Array.isArray(node)) return node.map((each) => rotateLoops(each, ast));
  if (!(node instanceof Node)) return node;
  for (const key of ["statements", "statement", "body", "ifTrue", "ifFalse", "cases"]) {
    if (node[key]) node[key] = rotateLoops(node[key], ast);
  }
  if (node.kind !== NodeKind.For || !node.condition) return node;
  const { initializer, condition, incrementor, body, range } = node;
  const next = incrementor ? Node.createCommaExpression([incrementor, condition], range) : condition;
  const loop = Node.createIfStatement(condition, Node.createDoStatement(body, next, range), null, range);
  return Node.createBlockStatement(initializer ? [initializer, loop] : [loop], range);
}

async function compile(sources, forms) {
  const [path] = sources.keys();
  const names = forms.map(({ name }) => `${name} as forms_${name}`);
  const entry = `import { ${names} } from "./${path.replace(/\.ts$/, "")}";\n${forms.map(entryOf).join("\n")}`;
  const { default: asc } = await import("assemblyscript/asc");
  asc.libraryFiles.vector = OPERATORS;
  const ast = await import("assemblyscript");
  const afterParse = (parser) =>
    rotateLoops(
      parser.sources.filter(({ isLibrary }) => !isLibrary),
      ast,
    );
  const written = {};
  const { error, stderr } = await asc.main(["entry.ts", ...FLAGS], {
    readFile: (name) => (name === "entry.ts" ? entry : sources.has(name) ? prepared(sources.get(name)) : null),
    writeFile: (name, contents) => Object.assign(written, { [name]: contents }),
    listFiles: () => [],
    transforms: [{ afterParse, afterCompile: (module) => module.runPasses(SPECIALISE) }],
  });
  if (error) throw new Error(`${path} does not compile:\n${stderr.toString() || error.message}`);
  // All modules share one memory, so none may put data of its own there.
  if (/^ \(data /m.test(written["out.wat"])) {
    throw new Error(`${path} needs static data (an array, a string, or a Math function with tables): pass a field`);
  }
  return Buffer.from(written["out.wasm"]).toString("base64");
}

let queue = Promise.resolve();

/** The JavaScript that stands for a file of forms, and the files that it depends on. */
async function load(file) {
  const sources = sourcesOf(file);
  const forms = formsIn(readFileSync(file, "utf8"));
  if (forms.length === 0) throw new Error(`${file} exports no function of (first: i32, end: i32, ...)`);
  const compiler = readFileSync(join(root, "node_modules", "assemblyscript", "package.json"));
  const hash = createHash("sha256").update(readFileSync(self)).update(compiler);
  const cached = join(CACHE, hash.update(JSON.stringify([...sources])).digest("hex"));
  if (!existsSync(cached)) {
    // The compiler keeps global state, so it takes one file at a time.
    queue = queue.catch(() => {}).then(() => compile(sources, forms));
    const base64 = await queue;
    mkdirSync(CACHE, { recursive: true });
    writeFileSync(`${cached}.${process.pid}`, base64);
    renameSync(`${cached}.${process.pid}`, cached);
  }
  const source = { file: [...sources.keys()][0], base64: readFileSync(cached, "utf8") };
  const members = forms.map((form) => `${form.name}: { source, ...${JSON.stringify(form)} }`);
  return {
    code: `const source = ${JSON.stringify(source)};\nexport default { ${members} };`,
    files: [...sources.keys()].map((path) => join(root, path)),
  };
}

export const esbuildForms = {
  name: "forms",
  setup(build) {
    build.onLoad({ filter: /\.as\.ts$/ }, async ({ path, suffix }) => {
      if (suffix !== SUFFIX) throw new Error(`import ${basename(path)} with ${SUFFIX}`);
      const { code, files } = await load(path);
      return { contents: code, loader: "js", watchFiles: files };
    });
  },
};

export const viteForms = {
  name: "forms",
  enforce: "pre",
  load: async (id) => (id.endsWith(`.as.ts${SUFFIX}`) ? (await load(id.slice(0, -SUFFIX.length))).code : undefined),
};
