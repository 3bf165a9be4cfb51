import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { meanOver, oscillationOf } from "../../src/node/pictures/oscillation.js";
import { contourLevels, fieldFigure } from "../../src/view/plot/figure.js";
import { ringsOf, widthOf } from "../../src/view/plot/font.js";
import { edgesOf } from "../../src/view/plot/lattice.js";
import { Raster } from "../../src/view/plot/raster.js";
import { joined, scaleFor, spreadIn } from "../../src/view/plot/spread.js";

const SQUARE = [
  [-1, 1],
  [-1, 1],
];

function fieldOf(formula, [xs, ys] = SQUARE) {
  const [x, y] = [edgesOf(xs, 40), edgesOf(ys, 40)];
  const values = Float64Array.from([...y].flatMap((atY) => [...x].map((atX) => formula(atX, atY))));
  return { values, shape: [41, 41], x, y, period: [0, 0] };
}

/** A figure's plot, and its lines in the coordinates of the square. */
function draw(formula, more) {
  const scale = { map: "viridis", low: 0, high: 1 };
  const drawing = { ranges: SQUARE, title: "", label: "f", scale, extremes: [0, 1], size: [400], ...more };
  const figure = fieldFigure(fieldOf(formula, drawing.ranges), drawing);
  const { box } = figure.marks[0];
  const place = ([x, y]) => [(2 * (x - box.left)) / box.width - 1, 1 - (2 * (y - box.top)) / box.height];
  const lines = figure.marks.filter(({ clip, width }) => clip && width).flatMap(({ paths }) => paths);
  return { figure, box, lines: lines.map((path) => path.map(place)) };
}

const circle = (radius) =>
  Array.from({ length: 60 }, (_, k) => [Math.cos, Math.sin].map((f) => radius * f((k * Math.PI) / 30)));
const TURNING = [fieldOf((_, y) => -y), fieldOf((x) => x)];

describe("a figure", () => {
  it("keeps the domain's proportions and the size asked for, with all its marks on the paper", () => {
    const side = fc.integer({ min: 200, max: 500 });
    const property = fc.property(fc.integer({ min: -8, max: 12 }), side, side, (power, width, height) => {
      const aspect = 1.4 ** power;
      const ranges = [
        [0, aspect],
        [0, 1],
      ];
      const { figure, box } = draw((x) => x, { ranges, size: [width, height], title: "A long title, ".repeat(5) });
      expect([figure.width, figure.height]).toEqual([width, height]);
      expect(Math.abs(box.width - aspect * box.height)).toBeLessThanOrEqual(Math.max(1, aspect));
      for (const { words, at, anchor, size } of figure.marks.filter(({ kind, turned }) => kind === "text" && !turned)) {
        const start = at[0] - anchor * size * widthOf(words);
        expect([start >= 0, start + size * widthOf(words) <= width, at[1] <= height], words).toEqual([
          true,
          true,
          true,
        ]);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 25 });
  });

  it("draws contours at round values, and none at the zero of still fluid", () => {
    const { lines } = draw((x, y) => 1 - x * x - y * y, { contours: 4 });
    const levels = lines.map((line) => [...new Set(line.map(([x, y]) => (1 - x * x - y * y).toFixed(3)))]);
    expect(levels).toEqual([["0.200"], ["0.400"], ["0.600"], ["0.800"]]);
    expect(contourLevels({ low: -2, high: 2 }, 3)).toEqual([-1.5, -0.5, 0.5, 1.5]);
  });

  it("draws the streamlines of a rotation as closed circles, anticlockwise, and none in a body", () => {
    const { lines } = draw(() => 0, { velocity: TURNING, streamlines: true, bodies: [[circle(0.3)]] });
    const closed = lines.slice(0, -1).filter((line) => String(line[0]) === String(line.at(-1)));
    expect(closed.length).toBeGreaterThan(5);
    for (const line of lines.slice(0, -1)) {
      const radii = line.map((point) => Math.hypot(...point));
      expect(Math.max(...radii) - Math.min(...radii)).toBeLessThan(1e-3);
      expect(radii[0]).toBeGreaterThan(0.3);
      expect(line[0][0] * line[1][1] - line[0][1] * line[1][0]).toBeGreaterThan(0);
    }
  });

  it("draws arrows along the velocity, and in proportion to it", () => {
    const { lines } = draw(() => 0, { velocity: TURNING, arrows: 1 });
    const ratios = lines.flatMap(([[x0, y0], [x1, y1]]) => [(x1 - x0) / -(y0 + y1), (y1 - y0) / (x0 + x1)]);
    const finite = ratios.filter((ratio) => Math.abs(ratio) > 1e-3 && Math.abs(ratio) < 1e3);
    expect(finite.length).toBeGreaterThan(400);
    expect(finite.filter((ratio) => Math.abs(ratio / finite[0] - 1) > 1e-6).length).toBeLessThan(50);
    expect(finite[0]).toBeGreaterThan(0);
  });

  it("leaves what is inside a body, and thin layers, off its scale", () => {
    const spreadOf = spreadIn({ ranges: SQUARE, bodies: [[circle(0.3)]] });
    const spike = spreadOf(fieldOf((x, y) => (x === 0 && y === 0 ? 100 : 2 + x)));
    expect(scaleFor(spike)).toMatchObject({ low: 1, high: 3 });
    const layer = spreadOf(fieldOf((x, y) => (y === 1 ? 100 : 2 + x)));
    expect(scaleFor(joined([layer, spike])).high).toBeCloseTo(2.84, 1);
  });
});

it("paints a shape's true area, with its holes, and a letter that the font lacks as a sign", () => {
  const raster = new Raster(50, 50);
  const paths = [20, 10].map((radius) => circle(radius).map(([x, y]) => [x + 25.3, y + 25.1]));
  raster.shape({ kind: "shape", paths, colour: "#000000" });
  const area = raster.pixels.reduce((sum, colour) => sum + 1 - (colour & 255) / 255, 0);
  expect(area / (300 * Math.PI)).toBeCloseTo(1, 2);
  expect(["ω", "é", "8"].map((letter) => ringsOf(letter).length)).toEqual([1, 3, 3]);
  expect(ringsOf("流")).toEqual(ringsOf("\ufffd"));
});

it("finds the mean and the frequency of a signal at uneven times, and no frequency in a drift or in noise", () => {
  const times = Array.from({ length: 900 }, (_, k) => 10 + k / 100 + Math.sin(k) / 300);
  const values = times.map((t) => 3 + Math.sin(2 * Math.PI * 0.7 * t) + 0.1 * Math.sin(2 * Math.PI * 7 * t));
  const { frequency, span } = oscillationOf(times, values, 1e-4);
  expect(frequency).toBeCloseTo(0.7, 3);
  expect(meanOver(times, values, span)).toBeCloseTo(3, 3);
  expect(oscillationOf(times, values, 2)).toBeUndefined();
  expect(oscillationOf(times, times.map(Math.sqrt), 0)).toBeUndefined();
  expect(
    oscillationOf(
      times,
      times.map((t) => Math.sin((t - 10) ** 2)),
      0,
    ),
  ).toBeUndefined();
});
