import fc from "fast-check";
import { XMLParser } from "fast-xml-parser";
import { expect, it } from "vitest";
import { lineChart } from "../../src/view/plot/chart.js";
import { colourScale, colourTable } from "../../src/view/plot/colours.js";

const parse = ({ text }) =>
  new XMLParser({ ignoreAttributes: false, attributeNamePrefix: "", htmlEntities: true }).parse(text, true).svg;

it("draws decades evenly on a log axis, and leaves a gap at zero", () => {
  const series = [{ x: [0, 1, 2, 3, 4], y: [1, 10, 100, 0, 1000] }];
  const { d } = parse(lineChart({ x: { label: "t" }, y: { label: "E", log: true }, series })).svg.path;
  const [first, second, third] = Array.from(d.matchAll(/,([\d.]+)/g), ([, y]) => Number(y));
  expect(first - second).toBeGreaterThan(50);
  expect(second - third).toBeCloseTo(first - second, 0);
  expect(d.match(/M/g)).toHaveLength(2);
});

it("is well-formed for any labels and points", () => {
  const values = fc.array(fc.oneof(fc.float(), fc.constant(1)), { maxLength: 5 });
  const property = fc.property(fc.string(), values, values, fc.boolean(), (words, x, y, log) => {
    const label = `<${words}&"`;
    const chart = lineChart({
      title: label,
      x: { label },
      y: { label, log },
      series: [{ label, x, y, marker: "square" }],
    });
    expect(parse(chart)["aria-label"]).toBe(label);
    expect(chart.text).not.toContain("NaN");
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
});

it("centres a signed scale on zero", () => {
  expect(colourScale(-1, 3)).toEqual({ map: "diverging", low: -3, high: 3 });
  expect(colourScale(1, 3)).toEqual({ map: "viridis", low: 1, high: 3 });
  expect([...colourTable("viridis").subarray(0, 4)]).toEqual([68, 1, 84, 255]);
});
