import { expect, test } from "vitest";
import { Report } from "../../validate/report.js";

const pageOf = (report) => report.lines.join("\n");

test("a column of verdicts shows only when one fails", () => {
  const [good, bad] = [new Report(), new Report()];
  good.table(["Error", "Target"], [[0.5, good.verdict("a", true)]]);
  bad.table(["Error", "Target"], [[0.5, bad.verdict("a", false)]]);
  expect([pageOf(good), good.failures]).toEqual(["| Error |\n| --- |\n| 0.5 |\n", []]);
  expect([pageOf(bad), bad.failures]).toEqual([expect.stringContaining("| 0.5 | **no longer holds** |"), ["a"]]);
});

test.each([
  [2.1, 0],
  [2.3, 1],
  [1.7, 1],
  [Number.NaN, 1],
])("a known difference of 2 that is now %d gives its cause, and %d failures", (value, failures) => {
  const report = new Report();
  report.table(["Ours"], [[report.differs("a", value, { known: 2, cause: "The paper rounds." })]]);
  expect(pageOf(report)).toMatch(/†.*\|\n\n† The paper rounds\.\n$/);
  expect(report.failures).toHaveLength(failures);
});

test("a default run keeps the parts that a full run wrote, and marks those of other code", async () => {
  const write = async (full, previous, value, code = "a") => {
    const report = new Report(full, previous, code);
    for (const title of ["Large", "Larger"]) await report.fullOnly(title, async () => report.text(`${title} ${value}`));
    return pageOf(report);
  };
  const first = await write(true, await write(false, "", 0), 1);
  expect(first).toContain("Larger 1");
  expect(await write(false, first, 2)).toBe(first);
  const older = await write(false, first, 2, "b");
  expect(older.match(/from earlier code/g)).toHaveLength(2);
  expect(older).toContain("Larger 1");
  expect(await write(false, older, 2, "a")).toBe(first);
  expect(await write(true, older, 2, "b")).not.toContain("earlier code");
  expect(await write(true, first, 2)).toBe(first.replaceAll("1", "2"));
});
