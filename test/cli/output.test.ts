// What a run writes on request: late, coarse and f32 frames, means over time, and the shear on its walls.
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { NetCDFReader } from "netcdfjs";
import { describe, expect, test, vi } from "vitest";
import { Axis } from "../../src/grid/axis.js";
import { fieldData, layoutOf } from "../../src/grid/grid.js";
import { sample } from "../../src/grid/interpolate.js";
import { readNpy } from "../../src/node/formats/npy.js";
import { coarsen } from "../../src/node/run/coarsen.js";
import { samplerOf } from "../../src/node/run/sampler.js";
import { rowsOf, settings, useCli } from "../support/cli.js";

// Drawing would take most of the time.
vi.mock("../../src/node/pictures/png.js", () => ({ toPng: () => new Uint8Array(1) }));

const cli = useCli();

function run(input, out, more = {}, backend = "cpu") {
  cli.write("case.json", JSON.stringify(input));
  return ["run", "case.json", "--backend", backend, "--out", out, ...settings(more)];
}

const netcdf = (out) => new NetCDFReader(readFileSync(`${out}/fields.nc`));
const frames = (out, name) => netcdf(out).getDataVariable(name);

/** u = e^(−t/2) sin y, on a grid fine enough along y for the error to be that of the averaging. */
const DECAY = {
  equation: "burgers",
  viscosity: 0.5,
  grid: { cells: [16, 128], x: [0, "2*pi"], y: [0, "2*pi"], periodic: ["x", "y"] },
  initial: { u: "sin(y)" },
  time: { end: 4 },
  output: { fields: ["u"] },
};

describe("frames", () => {
  test("that start late are those of a run that keeps them all", async () => {
    await cli.ok(...run(DECAY, "all", { "output.every": 1 }));
    await cli.ok(...run(DECAY, "late", { "output.every": 1, "output.start": 1.5 }));
    expect(frames("late", "time").flat()).toEqual([2, 3, 4]);
    expect(frames("late", "u")).toEqual(frames("all", "u").slice(2));
    await cli.ok(...run(DECAY, "two", { "output.formats": ["netcdf"], "output.start": 1.5 }));
    expect(frames("two", "time").flat()).toEqual([1.5, 4]);
  });

  test("on a coarser grid hold means over its cells, in f32 if asked, and can be sampled", async () => {
    const given = {
      "initial.u": "sin(y) + cos(32*y)",
      "time.end": 0,
      "output.cells": [2, 4],
      "output.precision": "F32",
    };
    await cli.ok(...run(DECAY, "a", given));
    expect(netcdf("a").variables.find(({ name }) => name === "u").type).toBe("float");
    expect(frames("a", "y")).toEqual([1, 3, 5, 7].map((k) => expect.closeTo((k * Math.PI) / 4, 12)));
    expect(frames("a", "u")[0]).toEqual(
      [1, 1, 1, 1, -1, -1, -1, -1].map((sign) => expect.closeTo((sign * 2) / Math.PI, 3)),
    );
    expect(readNpy("a/final/u.npy").shape).toEqual([128, 16]);
  });

  test("keep a field's integral and a plane's values, whatever the two grids", () => {
    const axis = fc.record({
      cells: fc.integer({ min: 4, max: 20 }),
      stretch: fc.constantFrom(0, 1.5),
      share: fc.double({ min: 0, max: 1, noNaN: true }),
      placement: fc.constantFrom("nodes", "cells", "centres"),
    });
    const property = fc.property(axis, axis, fc.constantFrom(undefined, 4), (a, b, order) => {
      const [x, y] = [a, b].map(({ cells, stretch }) => new Axis({ cells, stretch, extent: [1, 3], periodic: false }));
      const fine = { dimensions: 2, x, y };
      const coarse = {
        dimensions: 2,
        x: x.withCells(2 + Math.floor(a.share * (a.cells - 2))),
        y: y.withCells(2 + Math.floor(b.share * (b.cells - 2))),
      };
      const [own, cells] = [layoutOf(fine, a.placement, b.placement), layoutOf(coarse, "cells", "cells")];
      const table = ({ x, y }, f) =>
        [...y.points].flatMap((at, j) => Array.from(x.points, (p, i) => f(p, at, x.weights[i] * y.weights[j])));
      const means = (f, order) => coarsen({ ...fieldData(own, Float64Array.from(table(own, f))), order }, fine, coarse);
      const plane = (x, y) => 2 * x - 3 * y;
      expect([...means(plane, order)]).toEqual(table(cells, plane).map((value) => expect.closeTo(value, 7)));
      const rough = (x, y) => Math.sin(40 * x * y);
      const total = table(own, (x, y, area) => area * rough(x, y)).reduce((sum, value) => sum + value);
      const areas = table(cells, (_x, _y, area) => area);
      expect(means(rough).reduce((sum, value, k) => sum + value * areas[k], 0)).toBeCloseTo(total, 7);
    });
    fc.assert(property, { seed: 1, numRuns: 40 });
  });
});

test.each([undefined, 4, "spectral"])(
  "fields of order %s, sampled together, have the values of each alone",
  (order) => {
    const axis = new Axis({ cells: 8, stretch: 0, extent: [0, 1], periodic: true });
    const fields = ["nodes", "cells", "nodes"].map((placement, k) => {
      const values = Float64Array.from({ length: 64 }, (_, i) => Math.sin(i * i + k));
      return { ...fieldData(layoutOf({ x: axis, y: axis }, placement, "cells"), values), order };
    });
    const together = [];
    samplerOf(fields)(together, 0.97, 0.3);
    expect(together).toEqual(fields.map((field) => sample(field, 0.97, 0.3)));
  },
);

describe("means over time", () => {
  const crest = async (out, ...more) =>
    rowsOf(await cli.ok("sample", out, "--line", "0,pi/2,1,pi/2", "--points", "2", ...more))[0];
  const exact = (from, to) => (2 * (Math.exp(-from / 2) - Math.exp(-to / 2))) / (to - from);

  test.each([
    ["classical", "cpu"],
    ["multilevel", "cpu"],
    ["classical", "gpu"],
  ])("are right under %s on the %s, in frames and at the end", async (method, backend) => {
    const output = { "output.average": true, "output.start": 0.5, "output.every": 2 };
    // Short steps leave room for cycles that pay on so few cells.
    await cli.ok(
      ...run(DECAY, "a", { method, ...output, ...(method === "multilevel" && { "time.cfl": 0.1 }) }, backend),
    );
    expect(frames("a", "time").flat()).toEqual([2, 4]);
    expect(rowsOf(cli.read("a/diagnostics.csv")).some(({ depth }) => depth > 0)).toBe(method === "multilevel");
    expect(Math.abs((await crest("a", "--time", "2")).u_mean / exact(0.5, 2) - 1)).toBeLessThan(1e-3);
    expect(Math.abs((await crest("a")).u_mean / exact(0.5, 4) - 1)).toBeLessThan(1e-3);
  });

  test("follow a flow whose period is the time between frames", async () => {
    const swing = { "grid.cells": 16, "initial.u": 1, "forcing.u": "-2*pi*sin(2*pi*t)", "time.dt": 0.02 };
    await cli.ok(
      ...run(DECAY, "a", {
        ...swing,
        "output.every": 1,
        "output.average": true,
        "output.fields": ["speed_mean", "u_mean"],
      }),
    );
    const { u_mean, speed_mean } = await crest("a");
    expect(Math.abs(u_mean)).toBeLessThan(1e-3);
    expect(speed_mean).toBeCloseTo(2 / Math.PI, 2);
    expect(
      netcdf("a")
        .variables.map(({ name }) => name)
        .slice(3),
    ).toEqual(["speed_mean", "u_mean"]);
  });

  test("have the same bits after stops, and go on when a run is extended", async () => {
    const given = {
      "grid.cells": [16, 32],
      "time.end": 1.5,
      "output.average": true,
      "output.start": 0.3,
      "output.every": 1,
    };
    await cli.ok(...run(DECAY, "whole", given));
    let { status } = await cli.run(...run(DECAY, "a", given), "--wall-time", "0");
    for (let stops = 0; stops < 5 && status === 6; stops++)
      ({ status } = await cli.run("resume", "a", "--wall-time", "0"));
    expect([status, JSON.parse(cli.read("a/run.json")).result.fields]).toEqual([6, ["u", "v", "u_mean", "v_mean"]]);
    await cli.ok("resume", "a");
    for (const file of ["fields.nc", "final/u_mean.npy"])
      expect(readFileSync(`a/${file}`).equals(readFileSync(`whole/${file}`))).toBe(true);
    await cli.ok("resume", "a", "--set", "time.end=2");
    expect((await crest("a")).u_mean).toBeCloseTo(exact(0.3, 2), 2);
  });
});

/** Poiseuille's flow u = 4 y (1 − y) drags both walls along with the stress 4ν. */
const CHANNEL = {
  equation: "navier-stokes",
  method: "classical",
  viscosity: 0.5,
  grid: { cells: [4, 16], periodic: ["x"], stretch: [0, 1] },
  forcing: { u: 4 },
  time: { end: 20, steady: 1e-7 },
};

describe("the shear on a wall", () => {
  const shears = (out) =>
    cli
      .read(`${out}/wall-shear.csv`)
      .trim()
      .split("\n")
      .map((line) => line.split(","));

  test("balances the force on a channel, either way round", async () => {
    await cli.ok(...run(CHANNEL, "x"));
    await cli.ok(...run({ ...CHANNEL, grid: { cells: [16, 4], periodic: ["y"] }, forcing: { v: 4 } }, "y"));
    for (const [out, sides] of [
      ["x", ["bottom", "top"]],
      ["y", ["left", "right"]],
    ]) {
      const [header, ...rows] = shears(out);
      expect(header).toEqual(["side", "x", "y", "shear"]);
      expect(rows.map(([side, , , shear]) => [side, Number(shear)])).toEqual(
        sides.flatMap((side) => Array(5).fill([side, expect.closeTo(2, 5)])),
      );
    }
  });

  test("is 0 where the fluid turns as a solid does, though its vorticity is not", async () => {
    const solid = { u: "0.5 - y", v: "x - 0.5" };
    await cli.ok(
      ...run(
        {
          equation: "navier-stokes",
          viscosity: 1,
          grid: { cells: 8 },
          initial: solid,
          boundary: { all: solid },
          time: { end: 0 },
        },
        "a",
      ),
    );
    const inner = shears("a")
      .slice(1)
      .filter(([, x, y]) => (x % 1) + (y % 1) > 0);
    expect(inner.map((row) => Number(row[3]))).toEqual(Array(28).fill(expect.closeTo(0, 5)));
  });
});

test("a flow that settles before its frames start says so, and resume says how to go on", async () => {
  const first = JSON.parse(
    await cli.ok(
      ...run(CHANNEL, "a", { "output.start": 15, "output.every": 5, "output.average": true, "time.steady": 1e-3 }),
      "--json",
    ),
  );
  expect(first).toMatchObject({ settled: true, notices: [expect.stringMatching(/before output\.start = 15/)] });
  expect(frames("a", "u_mean")).toEqual(frames("a", "u"));
  const idle = await cli.run("resume", "a", "--set", "time.end=25", "--json");
  expect([JSON.parse(idle.stdout).time, idle.stderr]).toEqual([
    first.time,
    expect.stringMatching(/note: .*settled.*--set time\.steady=0/),
  ]);
  expect(JSON.parse(await cli.ok("resume", "a", "--set", "time.steady=0", "--json"))).toMatchObject({
    time: 25,
    settled: false,
  });
  expect(frames("a", "time").flat()).toEqual([first.time, 15, 20, 25]);
  expect(rowsOf(cli.read("a/wall-shear.csv"))[2].shear_mean).toBeCloseTo(2, 5);
});

test.each([
  [{ "output.start": 5 }, /output\.start: 5 is after time\.end/],
  [{ "output.cells": 64 }, /output\.cells: .* has \[16, 128\]/],
  [{ "output.cells": 8, "output.formats": [] }, /there are no frames/],
  [{ "output.fields": ["u_mean"] }, /Set output\.average = true/],
  [{ "output.probes": [[1, 1]], "output.probe_names": ["a", "b"] }, /a name for each of 1 probes/],
])("%j is refused", async (given, message) => {
  expect(await cli.run(...run(DECAY, "a", given))).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
});

test.each([
  [["--line", "0,0,1"], /x0,y0,x1,y1, got 3/],
  [["--line", "0,0,1,2"], /the point \(1, 2\) is outside/],
  [["--line", "0,0,1,1", "--points", "1"], /from 2 to/],
  [["--line", "0,0,1,1", "--time", "3"], /Its times are 0\./],
  [[], /--at FILE, or --line/],
])("sample %j is refused", async (args, message) => {
  await cli.ok(...run(CHANNEL, "a", { "time.end": 0 }));
  expect(await cli.run("sample", "a", ...args)).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringMatching(message),
  });
});

test("scalars keep their names in settings, frames, means, diagnostics and a later start", async () => {
  const still = {
    ...DECAY,
    equation: "navier-stokes",
    space: { order: "spectral" },
    initial: {},
    time: { end: 1, dt: 0.25 },
  };
  const grid = { "grid.cells": 8, "output.fields": ["T", "θ-2"], "output.average": true, "output.every": 1 };
  const scalars = { "Scalars.T.Source": 2, "scalars.θ-2.initial": 3 };
  const { diagnostics } = JSON.parse(await cli.ok(...run(still, "a", { ...grid, ...scalars }), "--json"));
  expect(diagnostics).toMatchObject({ "T.mean": expect.closeTo(2, 9), "θ-2.mean": expect.closeTo(3, 9) });
  expect(rowsOf(cli.read("a/diagnostics.csv")).at(-1)).toMatchObject(diagnostics);
  const [row] = rowsOf(await cli.ok("sample", "a", "--line", "0,0,1,1"));
  expect([row.T_mean, row["θ-2_mean"]]).toEqual([expect.closeTo(1, 9), expect.closeTo(3, 9)]);
  const later = {
    ...grid,
    "scalars.T": {},
    "scalars.θ-2.initial": 5,
    "initial.u": 1,
    "initial.files.T": "a/fields.nc",
  };
  const next = JSON.parse(await cli.ok(...run(still, "b", later), "--json")).diagnostics;
  expect([next["T.mean"], next["θ-2.mean"], next.energy]).toEqual([2, 5, 0.5].map((value) => expect.closeTo(value, 9)));
});
