import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { parse } from "smol-toml";
import { describe, expect, test, vi } from "vitest";
import { withRun } from "../src/benchmark/race.js";
import { FUNCTIONS } from "../src/case/expression/functions.js";
import { caseSchema } from "../src/case/schema/index.js";
import { cases } from "../src/index.js";
import { KINDS, useBackends } from "./support/backends.js";

const backends = useBackends();
const read = (page) => readFileSync(page, "utf8");
const pages = [
  "README.md",
  ...readdirSync("docs", { recursive: true })
    .filter((name) => name.endsWith(".md"))
    .map((name) => join("docs", name)),
];
const blocksOf = (page, language) =>
  Array.from(read(page).matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, "gms")), ([, code]) => code);

describe.each(["README.md", "docs/api.md", "docs/library.md"])("the examples of %s", (page) => {
  test.each(KINDS)("print what they say, on the %s", async (kind) => {
    const program = blocksOf(page, "js").join("\n");
    const promised = [...program.matchAll(/^console\.log\(.*\); \/\/ (.*)$/gm)].map(([, text]) => text);
    const file = resolve(`.cache/${basename(page, ".md")}-${kind}.js`);
    mkdirSync(".cache", { recursive: true });
    writeFileSync(file, program.replace('"hierflow"', '"../src/node/index.ts"').replace('"auto"', `"${kind}"`));
    const log = vi.spyOn(console, "log").mockImplementation(() => {});
    await import(file).finally(() => rmSync(file));
    const printed = log.mock.calls.map(([value]) => String(value).replaceAll("-0.000", "0.000"));
    log.mockRestore();
    expect(promised).not.toEqual([]);
    expect(printed).toEqual(promised);
  });
});

test("the case of docs/cases.md runs", async () => {
  const [text] = blocksOf("docs/cases.md", "toml");
  expect(await withRun(parse(text), backends.cpu, async (run) => run.diagnostics.energy)).toBeGreaterThan(0.5);
});

test("docs/cases.md names every top-level key, function and built-in case", () => {
  const names = [...Object.keys(caseSchema.entries), ...FUNCTIONS.keys(), ...Object.keys(cases)];
  expect(names.filter((name) => !new RegExp(`[\` ]${name}[\`. ]`).test(read("docs/cases.md")))).toEqual([]);
});

test("every link between pages leads to a file and a heading, and every page is linked", () => {
  const anchorOf = (heading) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\d -]/gu, "")
      .replaceAll(" ", "-");
  const links = pages.flatMap((page) =>
    Array.from(read(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g), ([, path, anchor]) => ({
      page,
      target: path ? join(dirname(page), path) : page,
      anchor,
    })),
  );
  const leads = ({ target, anchor }) =>
    existsSync(target) &&
    (!anchor || Array.from(read(target).matchAll(/^#+ (.*)$/gm), ([, text]) => anchorOf(text)).includes(anchor));
  expect(links.filter((link) => !leads(link))).toEqual([]);
  expect(pages.slice(1).filter((page) => !links.some(({ target }) => target === page))).toEqual([]);
});
