// What keeps the element under 250 kB gzipped. None of it changes what the code does.
import { readdirSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { transform } from "esbuild";
import { bundle, root } from "./bundle.mjs";
import { pack, unpack } from "./pack.mjs";

/** Replaces a package, in each file that imports it, by the module that `write` makes of that file's text. */
function tailored(name, write) {
  return {
    name,
    setup(build) {
      build.onResolve({ filter: new RegExp(`^${name}$`) }, ({ importer }) => ({ path: importer, namespace: name }));
      build.onLoad({ filter: /./, namespace: name }, async ({ path }) => ({
        contents: write(await readFile(path, "utf8")),
        resolveDir: root,
      }));
    },
  };
}

/** esbuild keeps the whole of a namespace that a package exports, so a file gets only the functions that it names. */
export const namedMatrices = tailored("gl-matrix", (text) => {
  const modules = ["mat4", "vec3"].map((name) => {
    const used = new Set(text.match(new RegExp(`(?<=\\b${name}\\.)\\w+`, "g")));
    const members = [...used].map((member) => `${member}: all_${name}.${member}`);
    return `import * as all_${name} from "gl-matrix/esm/${name}.js"; export const ${name} = { ${members} };`;
  });
  return modules.join("\n");
});

const maps = await import("d3-scale-chromatic");

const channelsOf = (css) =>
  css.startsWith("#") ? [...Buffer.from(css.slice(1), "hex")] : css.match(/\d+/g).map(Number);

/** The renderer takes 256 shades of a colour map. Those are stored, each channel as its steps from shade to shade. */
export const tabledColours = tailored("d3-scale-chromatic", (text) => {
  const exports = [...new Set(text.match(/\binterpolate[A-Z]\w+/g))].map((name) => {
    const shades = Array.from({ length: 256 }, (_, k) => channelsOf(maps[name](k / 255)));
    const steps = [0, 1, 2].map((c) => shades.map((shade, k) => shade[c] - (shades[k - 1]?.[c] ?? 0)));
    return `export const ${name} = mapOf(${JSON.stringify(steps)});`;
  });
  const mapOf = (steps) => (share) =>
    `rgb(${steps.map((channel) => channel.slice(0, Math.round(255 * share) + 1).reduce((sum, step) => sum + step))})`;
  return [`const mapOf = ${mapOf};`, ...exports].join("\n");
});

/** A shader with no comments, and few spaces. The preprocessor's directives keep their own lines. */
export function shortShader(text) {
  const lines = text.replace(/\/\/.*/g, "").split(/\s*\n\s*/);
  const short = (line) =>
    line.replace(/ ?([,:;=*(){]) ?/g, "$1").replaceAll(" + ", "+") + (/[;{},]$/.test(line) ? "" : " ");
  return lines.map((line) => (line.startsWith("#") ? `\n${line}\n` : short(line))).join("");
}

/**
 * Shortens what is imported as text; a worker loses its start for Node. The shaders go into `shaders`, which the bundle
 * knows as `shaderTexts`: side by side they gzip better.
 */
export function shortTexts(shaders) {
  const names = readdirSync(join(root, "shaders"), { recursive: true }).filter((name) => name.endsWith(".wgsl"));
  const paths = names.sort().map((name) => join(root, "shaders", name));
  const load = async ({ path, suffix }) => {
    if (suffix !== "?raw") return undefined;
    const text = await readFile(path, "utf8");
    if (path.endsWith(".js")) {
      const { code } = await transform(text, { minify: true, define: { "globalThis.importScripts": "true" } });
      return { contents: code, loader: "text" };
    }
    shaders[paths.indexOf(path)] = shortShader(text);
    return { contents: `export default shaderTexts[${paths.indexOf(path)}];` };
  };
  return { name: "short-texts", setup: (build) => build.onLoad({ filter: /\.(wgsl|js)$/ }, load) };
}

/** Only case.schema.json reads the descriptions of keys. They start with a capital, and what a key expects does not. */
export const bareKeys = {
  name: "bare-keys",
  setup(build) {
    build.onLoad({ filter: /src[\\/]case[\\/]schema[\\/]\w+\.ts$/ }, async ({ path }) => ({
      contents: (await readFile(path, "utf8")).replace(/,\s*(?:"[A-Z][^"]*"|'[A-Z][^']*'),?\s*\)/g, ")"),
      loader: "ts",
    }));
  },
};

/** `modulesIn` gives a function from a range of the unpacked bytes to their base64. They are unpacked at its first call. */
const READER = `import { unpack } from "./scripts/pack.mjs";
export function modulesIn(packed, length) {
  let bytes;
  return (from, to) => {
    bytes ??= unpack(packed, length);
    return btoa(Array.from(bytes.subarray(from, to), (byte) => String.fromCharCode(byte)).join(""));
  };
}`;

/** Packs a bundle's WebAssembly modules together. In base64, gzip misses most of their repeats. */
export async function packModules(code) {
  const modules = [];
  let length = 0;
  const body = code.replace(/base64:"(AGFzbQ[\w+/=]+)"/g, (_, base64) => {
    const [from, bytes] = [length, Buffer.from(base64, "base64")];
    modules.push(bytes);
    length += bytes.length;
    return `get base64(){return packedModule(${from},${length})}`;
  });
  const stdin = { contents: READER, resolveDir: root };
  const options = { stdin, format: "iife", globalName: "packing", target: "es2020", minify: true, write: false };
  const [{ text }] = (await bundle(options)).outputFiles;
  const bytes = Buffer.concat(modules);
  const packed = pack(bytes);
  if (!bytes.equals(unpack(packed, length))) throw new Error("The element's WebAssembly does not unpack to itself.");
  return `${text}const packedModule=packing.modulesIn("${packed}",${length});${body}`;
}
