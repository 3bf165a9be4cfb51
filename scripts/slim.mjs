// esbuild plugins that bring the element under 100 kB gzipped. Mostly they do at build time what it would do on loading.
import { readFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import * as schemes from "d3-scale-chromatic";
import { parse } from "smol-toml";
import { root } from "./bundle.mjs";

/** Rewrites the files whose path matches. */
function rewrite(filter, loader, change) {
  const load = async ({ path }) => ({ contents: change(await readFile(path, "utf8")), loader });
  return { name: `rewrite ${filter}`, setup: (build) => build.onLoad({ filter }, load) };
}

/** Puts a module with the given source in the place of a package. */
function standIn(name, contents) {
  const setup = (build) => {
    build.onResolve({ filter: new RegExp(`^${name}$`) }, () => ({ path: name, namespace: name }));
    build.onLoad({ filter: /./, namespace: name }, () => ({ contents }));
  };
  return { name, setup };
}

/** A shader loses its comments and spare blanks. Its lines stay, since the preprocessor goes by them. */
const shaders = rewrite(/\.wgsl$/, "text", (text) => {
  const lines = text.split("\n").map((line) => line.replace(/\/\/.*/, "").trim());
  const tighten = (line) => (line.startsWith("#") ? line : line.replace(/ ?([,;:()+]) ?/g, "$1"));
  return `${lines.filter(Boolean).map(tighten).join("\n")}\n`;
});

/** The built-in cases become JSON, and they are the only TOML that the element reads. */
const cases = [
  rewrite(/\.toml$/, "text", (text) => JSON.stringify(parse(text))),
  standIn("smol-toml", "export const { parse } = JSON;"),
];

/** Each colour map becomes its 256 colours, which is all that src/plot/colours.ts asks of it. */
function colourMaps() {
  const hex = (css) =>
    css.startsWith("#") ? css.slice(1) : Buffer.from(css.match(/\d+/g).map(Number)).toString("hex");
  const maps = Object.entries(schemes).filter(([name]) => name.startsWith("interpolate"));
  const sources = maps.map(([name, map]) => {
    const table = Array.from({ length: 256 }, (_, k) => hex(map(k / 255))).join("");
    return `export const ${name} = (t) => "#" + "${table}".substr(6 * Math.round(255 * t), 6);`;
  });
  return standIn("d3-scale-chromatic", sources.join("\n"));
}

/** esbuild drops the unused functions of a namespace only where it is imported directly. */
const matrices = rewrite(/render[\\/]camera\.ts$/, "ts", (text) =>
  text.replace(/import \{ (.*) \} from "gl-matrix";/, (_, names) =>
    names.replace(/(\w+),?/g, 'import * as $1 from "gl-matrix/esm/$1.js";'),
  ),
);

const LEFT_OUT = /equations[\\/](elements[\\/]index|inertial[\\/](form|exponential|problem))\.js$/;

const leaveOut = {
  name: "leave out",
  setup(build) {
    const path = join(root, "src", "element", "left-out.ts");
    build.onResolve({ filter: /\.js$/ }, (found) =>
      LEFT_OUT.test(join(dirname(found.importer), found.path)) ? { path } : undefined,
    );
  },
};

export const slim = [shaders, ...cases, colourMaps(), matrices, leaveOut];
