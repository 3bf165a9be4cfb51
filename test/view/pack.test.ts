import fc from "fast-check";
import { expect, test } from "vitest";
import { pack, unpack } from "../../scripts/pack.mjs";

test("any bytes unpack to themselves, and repeats take little room", () => {
  const returns = (bytes) => void expect(unpack(pack(bytes), bytes.length)).toEqual(bytes);
  fc.assert(fc.property(fc.uint8Array({ maxLength: 300, size: "max" }), returns), { seed: 1, numRuns: 20 });
  const repeats = Uint8Array.from({ length: 4000 }, (_, k) => (k % 7) ** 2);
  returns(repeats);
  expect(pack(repeats).length).toBeLessThan(100);
});
