import { existsSync, readdirSync, readFileSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { convertIndexedToRgb, decode } from "fast-png";
import { XMLParser } from "fast-xml-parser";
import { describe, expect, it } from "vitest";
import { root } from "../../scripts/bundle.mjs";
import { openRun, stateAt } from "../../src/node/stored/run.js";
import { colourTable } from "../../src/view/plot/colours.js";
import { settings, useCli } from "../support/cli.js";

const cli = useCli();

/** Taylor-Green vortices, whose amplitude is exp(-2t). */
const DECAY = {
  equation: "navier-stokes",
  viscosity: 1,
  grid: { cells: [16, 12], x: [0, "2*pi"], y: [0, "2*pi"], periodic: ["x", "y"] },
  initial: { u: "sin(x)*cos(y)", v: "-cos(x)*sin(y)" },
  time: { end: 0.4 },
  output: { every: 0.2 },
};
const run = (more = {}) =>
  cli.ok("run", cli.write("a.json", JSON.stringify(DECAY)), "--backend", "cpu", "--out", "a", ...settings(more));

function pictureOf(path) {
  const png = decode(readFileSync(path), { checkCrc: true });
  const data = png.palette ? convertIndexedToRgb(png) : png.data;
  return { ...png, at: (x, y) => [...data.subarray(3 * (y * png.width + x)).subarray(0, 3)] };
}

const svgOf = (path) =>
  new XMLParser({ ignoreAttributes: false, attributeNamePrefix: "", parseTagValue: false, htmlEntities: true }).parse(
    cli.read(path),
    true,
  ).svg;

describe("a run's stored frames", () => {
  it.each(["netcdf", "vtk", "npy", "csv"])("are read back from %s, with the speed", async (format) => {
    await run({ "output.formats": [format], "output.fields": ["u", "v"] });
    const stored = openRun("a");
    expect(stored.frames.map(({ time }) => time)).toEqual([0, 0.2, 0.4]);
    const state = stateAt(stored, 0.2000001);
    expect(state.readable).toEqual(["u", "v", "speed"]);
    const [v, speed] = ["v", "speed"].map(state.read);
    expect([v.shape, v.values[3 * 17], speed.values[4]]).toEqual([
      [17, 13],
      expect.closeTo(-0.67, 1),
      expect.closeTo(0.67, 1),
    ]);
    expect(stateAt(stored).readable).toContain("omega");
  });

  it("hold the velocity as a vector in VTK", async () => {
    await run({ "output.formats": ["vtk"] });
    const bytes = readFileSync("a/frames/fields-000001.vtr");
    const [, offset] = /Vectors="velocity".*Name="velocity" NumberOfComponents="3"[^>]*offset="(\d+)"/s.exec(
      bytes.toString("latin1"),
    );
    const start = bytes.indexOf('"raw">_') + 15 + Number(offset);
    const [u, v] = ["u", "v"].map(openRun("a").frames[1].read);
    expect([0, 1, 2].map((k) => bytes.readDoubleLE(start + 8 * (3 * 20 + k)))).toEqual([u.values[20], v.values[20], 0]);
  });

  it("share one scale as pictures, after a resume too", async () => {
    await run({ "output.formats": ["png"], "output.fields": ["omega"] });
    await cli.ok("resume", "a", "--set", "time.end=0.6");
    const frames = readdirSync("a/frames").map((name) => pictureOf(`a/frames/${name}`));
    const bars = frames.map(({ width, height, at }) =>
      Array.from({ length: 110 * height }, (_, k) => at(width - 1 - (k % 110), Math.floor(k / 110))).join(),
    );
    expect([frames.length, new Set(bars).size]).toEqual([4, 1]);
    // The middle of a vortex pales.
    const greens = frames.map(({ at }) => at(235, 480)[1]);
    expect(greens).toEqual([...new Set(greens)].sort((a, b) => a - b));
    await cli.ok("plot", "a", "--time", "0.2", "--out", "a.png");
  });
});

describe("hierflow plot", () => {
  it("puts each value in its place and colour, in a PNG as in an SVG", async () => {
    await run();
    const flags = ["--field", "u", "--time", "0", "--range", "-1,1", "--colormap", "inferno", "--size", "400x300"];
    await cli.ok("plot", "a", ...flags, "--out", "new/a.PNG");
    await cli.ok(
      "plot",
      "a",
      ...flags,
      "--title",
      "<b>&{t}",
      "--streamlines",
      "--contours",
      "--arrows",
      "--out",
      "a.svg",
    );
    const [png, svg] = [pictureOf("new/a.PNG"), svgOf("a.svg")];
    expect([png.width, png.height, svg.width, svg.height]).toEqual([400, 300, "400", "300"]);
    expect(svg.text.map((text) => text["#text"])).toEqual(expect.arrayContaining(["<b>&0", "x", "y", "u", "−1"]));
    const [left, top, width, height] = ["x", "y", "width", "height"].map((name) => Number(svg.image[0][name]));
    expect(width).toBe(height);
    const table = colourTable("inferno");
    for (const [i, j] of [
      [40, 20],
      [150, 100],
      [60, 130],
    ]) {
      const [x, y] = [(i + 0.5) / width, 1 - (j + 0.5) / height].map((share) => 2 * Math.PI * share);
      const shade = Math.round((255 * (1 + Math.sin(x) * Math.cos(y))) / 2);
      for (const [k, channel] of png.at(left + i, top + j).entries())
        expect(Math.abs(channel - table[4 * shade + k])).toBeLessThan(8);
    }
  });

  it("draws a body in its place, and the report has its forces", async () => {
    await run({ "bodies.rod.shape": "hypot(x - 2, y - 4) - 1" });
    for (const out of ["a.png", "a.svg"]) await cli.ok("plot", "a", "--size", "300", "--streamlines", "--out", out);
    const [left, top, side] = ["x", "y", "width"].map((name) => Number(svgOf("a.svg").image[0][name]));
    const { at } = pictureOf("a.png");
    const isGrey = ([x, y]) =>
      `${at(Math.round(left + (side * x) / (2 * Math.PI)), Math.round(top + side * (1 - y / (2 * Math.PI))))}` ===
      "180,180,180";
    expect(
      [
        [2, 4],
        [2.8, 4],
        [3.2, 4],
        [2, 2.3],
      ].map(isGrey),
    ).toEqual([true, true, false, false]);
    for (const part of ["rod.fx", "rod.fy", "rod.torque", "mean "])
      expect(cli.read("a/report.html")).toContain(`>${part}`);
  });

  it("makes a film of every frame, with one palette and the scale of all", async () => {
    await run();
    const { stderr } = await cli.run("plot", "a", "--size", "200", "--fps", "5", "--out", "a.gif");
    expect(stderr).toMatch(/omega in 3 frames, from -1\.9\d* to 1\.9/);
    const gif = readFileSync("a.gif", "latin1");
    // Each frame has its delay of 20 hundredths, and no palette of its own.
    const frames = [...gif.matchAll(/!\xf9..(.)...,.{8}(.)/gs)].map(([, delay, flags]) => [
      delay.charCodeAt(0),
      flags.charCodeAt(0),
    ]);
    expect([gif.slice(0, 6), frames]).toEqual(["GIF89a", Array(3).fill([20, 0])]);
  });

  it("says what is wrong, and lists what is there", async () => {
    await run({ "output.fields": ["p"] });
    const refusals = [
      [["--field", "Omega"], /no field "Omega" at t = 0\.4\. It holds u, v, p, psi, omega, speed/],
      [["--time", "0.3"], /nothing at t = 0\.3\. Its times are 0, 0\.2, 0\.4/],
      [["--time", "0.2", "--arrows"], /--arrows needs the velocity.* holds p at t = 0\.2/],
      [["--time", ""], /--time: expected a number/],
      [["--range", "2,1"], /--range: expected LOW,HIGH/],
      [["--size", "99999"], /--size: expected/],
      [["--levels", "0"], /--levels: expected/],
      [["--window", "7,0,9,1"], /--window: expected .* of a part of \[0, 6\.28/],
      [["--colormap", "jet"], /viridis/],
      [["--out", "a.jpg"], /\.png, \.svg or \.gif/],
    ];
    for (const [flags, message] of refusals) {
      expect(await cli.run("plot", "a", "--out", "a.png", ...flags)).toMatchObject({
        status: 2,
        stderr: expect.stringMatching(message),
      });
    }
    truncateSync("a/fields.nc", 3000);
    expect((await cli.run("plot", "a", "--out", "a.gif")).stderr).toMatch(
      /fields\.nc could not be read: it is cut short/,
    );
    expect([existsSync("a.png"), existsSync("a.gif")]).toEqual([false, false]);
  });

  it("draws every run that the first release stored", async () => {
    const runs = join(root, "test", "release", "599a799", "runs");
    for (const name of readdirSync(runs)) {
      await cli.ok("plot", join(runs, name), "--size", "200", "--time", "0", "--out", "first.svg");
      await cli.ok("plot", join(runs, name), "--size", "200", "--out", "last.svg");
      expect(cli.read("first.svg") + cli.read("last.svg"), name).not.toMatch(/NaN|Infinity/);
      expect(cli.read("first.svg")).not.toBe(cli.read("last.svg"));
    }
    const { stderr } = await cli.run("plot", join(runs, "kdv-classical"), "--streamlines", "--out", "a.png");
    expect(stderr).toMatch(/one-dimensional/);
  });
});
