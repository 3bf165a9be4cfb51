import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { expect, test, vi } from "vitest";
import { KINDS } from "../support/backends.js";

test.each(KINDS)("the examples of docs/library.md print what they say, on the %s", async (kind) => {
  const blocks = [...readFileSync("docs/library.md", "utf8").matchAll(/^```js\n(.*?)^```/gms)];
  const program = blocks.map(([, code]) => code).join("\n");
  const promised = [...program.matchAll(/^console\.log\(.*\); \/\/ (.*)$/gm)].map(([, text]) => text);
  const file = resolve(`.cache/library-${kind}.js`);
  mkdirSync(".cache", { recursive: true });
  writeFileSync(file, program.replace('"hierflow"', '"../src/node/index.ts"').replace('"auto"', `"${kind}"`));
  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  await import(file).finally(() => rmSync(file));
  const printed = log.mock.calls.map(([value]) => String(value).replaceAll("-0.000", "0.000"));
  log.mockRestore();
  expect(promised).not.toEqual([]);
  expect(printed).toEqual(promised);
});
