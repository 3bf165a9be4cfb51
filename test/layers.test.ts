import { readdirSync, readFileSync } from "node:fs";
import { builtinModules } from "node:module";
import { dirname, join, relative, sep } from "node:path";
import { expect, test } from "vitest";

/** The top-level entries of src, lowest first. Each may import from itself and from those before it. */
const LAYERS =
  `types errors suggest math backend kernels banded grid hierarchy poisson case stepping flow multilevel papers
  simulation analysis view benchmark index node`.split(/\s+/);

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

test("no file imports itself by way of others, not even for a type", () => {
  const local = (file) =>
    importsOf(file)
      .filter((path) => /^\..*\.js$/.test(path))
      .map((path) => join(dirname(file), path).replace(/js$/, "ts"));
  const [done, cycles] = [new Set(), []];
  const visit = (file, trail) => {
    if (trail.includes(file)) cycles.push([...trail.slice(trail.indexOf(file)), file].join(" → "));
    else if (!done.has(file)) for (const next of local(file)) visit(next, [...trail, file]);
    done.add(file);
  };
  for (const file of files) visit(file, []);
  expect(cycles).toEqual([]);
});
