import { readdirSync, readFileSync } from "node:fs";
import { builtinModules } from "node:module";
import { dirname, join, relative, sep } from "node:path";
import { expect, test } from "vitest";

/** The top-level entries of src, lowest first. Each may import from itself and from those before it. */
const LAYERS = [
  ...[
    "types",
    "errors",
    "suggest",
    "math",
    "backend",
    "kernels",
    "banded",
    "hierarchy",
    "expression",
    "grid",
    "multigrid",
    "case",
  ],
  ...[
    "equations",
    "methods",
    "simulation",
    "plot",
    "bench",
    "bifurcation",
    "scales",
    "render",
    "element",
    "index",
    "node",
  ],
];

const layerOf = (path) =>
  relative("src", path)
    .split(sep)[0]
    .replace(/\.[jt]s$/, "");
const files = readdirSync("src", { recursive: true })
  .filter((name) => name.endsWith(".ts"))
  .map((name) => join("src", name));
const importsOf = (file) =>
  Array.from(readFileSync(file, "utf8").matchAll(/(?:from |import\()"([^"]+)"/g), ([, path]) => path);

test("every part of src has its layer", () => {
  expect([...new Set(files.map(layerOf))].sort()).toEqual([...LAYERS].sort());
});

test("nothing imports from a layer above it", () => {
  const upward = files.flatMap((file) =>
    importsOf(file)
      .filter(
        (path) =>
          path.startsWith(".") && LAYERS.indexOf(layerOf(join(dirname(file), path))) > LAYERS.indexOf(layerOf(file)),
      )
      .map((path) => `${file} imports ${path}`),
  );
  expect(upward).toEqual([]);
});

test("only src/node uses Node", () => {
  const isNodes = (path) => path.startsWith("node:") || path === "webgpu" || builtinModules.includes(path);
  expect(files.filter((file) => layerOf(file) !== "node" && importsOf(file).some(isNodes))).toEqual([]);
});
