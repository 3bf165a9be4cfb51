// What was written against a release must keep working: a program, a reader of its reports, a link to its demo.
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { readLink } from "../../demo/case/link.js";
import { root } from "../../scripts/bundle.mjs";
import { caseTexts } from "../../src/case/built-in.js";
import { settings, useCli } from "../support/cli.js";
import { call } from "../support/install.js";

const cli = useCli();

/** The path of every value in some JSON, with its type. The items of a list share one path. */
function keysOf(value, path = "") {
  if (value === null) return [path];
  if (typeof value !== "object") return [path, `${path}: ${typeof value}`];
  const inner = Object.entries(value).flatMap(([key, item]) =>
    keysOf(item, path + (Array.isArray(value) ? "[]" : `.${key}`)),
  );
  return [path, ...inner];
}

describe.each(["599a799"])("written against %s", (release) => {
  const stored = (name) => join(import.meta.dirname, release, name);

  test("a program that calls every export type-checks against the built types, and runs", async () => {
    // Inside the package, "hierflow" resolves to what it has built.
    const out = mkdtempSync(join(root, "dist", "program-"));
    const options = ["--ignoreConfig", "--strict", "--target", "es2022", "--module", "nodenext", "--outDir", out];
    try {
      const tsc = join(root, "node_modules/typescript/bin/tsc");
      await call(root, process.execPath, tsc, stored("program.ts"), "--rootDir", stored(""), ...options);
      expect(await call(root, process.execPath, join(out, "program.js"))).toBe("Everything holds.\n");
    } finally {
      rmSync(out, { recursive: true });
    }
  });

  test.each([
    ["bench", ["--backend", "cpu", "--cells", "64", "--samples", "1", "--end", "0.1", "--equations", "burgers"]],
    ["scales", ["cavity", "--backend", "cpu", "--samples", "4", ...settings({ "grid.cells": 32, "time.end": 0.5 })]],
    ["bifurcate", ["chafee-infante", ...settings({ "grid.cells": 8, "bifurcation.range": [0, 3] })]],
  ])("%s still writes every key of its JSON, with its type", async (command, options) => {
    const file = command === "bifurcate" ? "bifurcation.json" : `${command}.json`;
    await cli.ok(command, ...options, "--out", "out");
    const [before, now] = [stored(file), `out/${file}`].map((path) => new Set(keysOf(JSON.parse(cli.read(path)))));
    expect(before.size).toBeGreaterThan(50);
    expect([...before].filter((key) => !now.has(key))).toEqual([]);
  });

  test("links to its demo open what they showed", () => {
    const links = JSON.parse(readFileSync(stored("links.json"), "utf8"));
    expect(links).not.toEqual([]);
    for (const { link, name, state } of links) {
      expect(readLink(link)).toMatchObject({ ...state, ...(name && { text: caseTexts[name] }) });
    }
  });
});
