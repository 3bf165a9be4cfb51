import { readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { pack, unpack } from "../../scripts/pack.mjs";
import { shortShader } from "../../scripts/web-size.mjs";

test("any bytes unpack to themselves, and repeats take little room", () => {
  const returns = (bytes) => void expect(unpack(pack(bytes), bytes.length)).toEqual(bytes);
  fc.assert(fc.property(fc.uint8Array({ maxLength: 300, size: "max" }), returns), { seed: 1, numRuns: 8 });
  const repeats = Uint8Array.from({ length: 4000 }, (_, k) => (k % 7) ** 2);
  returns(repeats);
  expect(pack(repeats).length).toBeLessThan(100);
});

test("a shortened shader has the tokens and the directives of its file", () => {
  const tokensOf = (text) => text.replace(/\/\/.*/g, "").match(/#.*\S|[\w.]+|[-+*/%&|^<>=!]=|([-+&|<>])\1|\/\*|->|\S/g);
  const names = readdirSync("shaders", { recursive: true }).filter((name) => name.endsWith(".wgsl"));
  expect(names.length).toBeGreaterThan(50);
  for (const name of names) {
    const text = readFileSync(`shaders/${name}`, "utf8");
    expect(tokensOf(shortShader(text)), name).toEqual(tokensOf(text));
  }
});
