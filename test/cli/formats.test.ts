// Each format is read by a package that owes nothing to the writer. validate/sections/output.ts adds xarray and VTK.
import { readdirSync, readFileSync, renameSync } from "node:fs";
import { decode } from "fast-png";
import { XMLParser } from "fast-xml-parser";
import { NetCDFReader } from "netcdfjs";
import { dump, parse as parseNpy } from "npyjs";
import Papa from "papaparse";
import { parse as parseToml } from "smol-toml";
import { describe, expect, it } from "vitest";
import { csvRow } from "../../src/node/formats/csv.js";
import { NetcdfEncoder } from "../../src/node/formats/netcdf.js";
import { readNpy } from "../../src/node/formats/npy.js";
import { RELEASE } from "../../src/node/release.js";
import { nextStop } from "../../src/node/run/schedule.js";
import { readThinned } from "../../src/node/run/series.js";
import { rowsOf, settings, useCli } from "../support/cli.js";

const cli = useCli();

const TITLE = 'Été <script>alert(1)</script> & "co"';
/** An exact solution between slip walls, on a long, stretched grid. */
const CELLS = {
  title: TITLE,
  equation: "navier-stokes",
  viscosity: 0.1,
  grid: { cells: [32, 20], x: [0, "4*pi"], y: [0, "pi/2"], stretch: [0.3, 0.6] },
  initial: { u: "2*sin(x/4)*cos(2*y)", v: "-cos(x/4)*sin(2*y)/4" },
  boundary: { all: { type: "slip" } },
  time: { end: 0.5 },
};
const exactU = (x, y, t) => 2 * Math.sin(x / 4) * Math.cos(2 * y) * Math.exp(-0.1 * (4 + 1 / 16) * t);

const run = (out, more = {}) => [
  ...["run", cli.write("cells.json", JSON.stringify(CELLS)), "--backend", "cpu", "--out", out],
  ...settings(more),
];
const npy = (path) => parseNpy(new Uint8Array(readFileSync(path)).buffer);
const csv = (path) => Papa.parse(cli.read(path), { header: true, dynamicTyping: true, skipEmptyLines: true }).data;
const xml = (text) => new XMLParser({ ignoreAttributes: false, attributeNamePrefix: "" }).parse(text, true).VTKFile;

function vtr(path) {
  const bytes = readFileSync(path);
  const start = bytes.indexOf('"raw">_') + 7;
  const { RectilinearGrid: grid } = xml(`${bytes.subarray(0, start)}</AppendedData></VTKFile>`);
  const arrays = [grid.Piece.PointData, grid.Piece.Coordinates].flatMap(({ DataArray }) => DataArray);
  const values = ({ offset, type }) => {
    const at = start + Number(offset) + 8;
    const { buffer } = new Uint8Array(bytes.subarray(at, at + Number(bytes.readBigUInt64LE(at - 8))));
    return [...(type === "Float64" ? new Float64Array(buffer) : new Float32Array(buffer))];
  };
  return { extent: grid.WholeExtent, ...Object.fromEntries(arrays.map((array) => [array.Name, values(array)])) };
}

describe("frames", () => {
  it.each(["cpu", "gpu"])("from the %s hold the solution, the right way round, in every format", async (backend) => {
    const output = { "output.every": 0.2, "output.formats": ["netcdf", "vtk", "npy", "csv"] };
    await cli.ok(...run("a", output), "--backend", backend);
    const file = new NetCDFReader(readFileSync("a/fields.nc"));
    const [times, x, y] = ["time", "x", "y"].map((name) => file.getDataVariable(name));
    expect(times).toEqual([0, 0.2, 0.4, 0.5]);
    expect([x.length, y.length, x.at(-1), y.at(-1)]).toEqual([33, 21, 4 * Math.PI, Math.PI / 2]);
    expect(y[1]).toBeLessThan(0.9 * (y[11] - y[10]));
    expect(file.getAttribute("hierflow_version")).toBe(RELEASE);
    expect(parseToml(Buffer.from(file.getAttribute("case"), "latin1").toString())).toMatchObject(CELLS);
    const series = xml(cli.read("a/fields.pvd")).Collection.DataSet;
    expect(series.map(({ timestep }) => Number(timestep))).toEqual(times);
    expect([[...npy("a/frames/x.npy").data], [...npy("a/frames/y.npy").data]]).toEqual([x, y]);

    for (const [n, time] of times.entries()) {
      const [grid, rows] = [vtr(`a/${series[n].file}`), csv(`a/frames/fields-00000${n}.csv`)];
      expect(grid).toMatchObject({ extent: "0 32 0 20 0 0", x, y, z: [0] });
      expect(rows.map((row) => [row.x, row.y])).toEqual(y.flatMap((atY) => x.map((atX) => [atX, atY])));
      expect(Math.max(...rows.map((row) => Math.abs(row.u - exactU(row.x, row.y, time))))).toBeLessThan(0.02);
      for (const name of ["u", "v", "p", "psi", "omega"]) {
        const values = rows.map((row) => row[name]);
        const array = npy(`a/frames/${name}-00000${n}.npy`);
        expect(array.shape).toEqual([21, 33]);
        for (const other of [file.getDataVariable(name)[n], grid[name], [...array.data]]) {
          expect(other.map((value) => value + 0)).toEqual(values);
        }
      }
    }
  });

  it("come with probes, vortices and a report in which the user's text stays text", async () => {
    const output = { "output.probes": cli.write("at.csv", "X;Y\n3;0,25\n5;1\n"), "output.probe_every": 0.1 };
    const pictures = { "output.formats": ["png"], "output.fields": ["u"] };
    const { vortices } = JSON.parse(await cli.ok(...run("a", { ...output, ...pictures }), "--json"));
    const rows = csv("a/probes.csv");
    expect(rows.filter(({ probe }) => probe === 2).map(({ time }) => time)).toEqual([0, 0.1, 0.2, 0.3, 0.4, 0.5]);
    for (const { x, y, time, u } of rows) expect(Math.abs(u - exactU(x, y, time))).toBeLessThan(0.01);
    expect(vortices).toMatchObject([{ x: expect.closeTo(2 * Math.PI, 2), y: expect.closeTo(Math.PI / 4, 2) }]);
    expect(csv("a/vortices.csv")).toEqual(vortices);
    expect(readdirSync("a/frames")).toEqual(["u-000000.png", "u-000001.png"]);
    expect(decode(readFileSync("a/frames/u-000001.png")).data).toEqual(decode(readFileSync("a/u.png")).data);

    const report = cli.read("a/report.html");
    expect(report).toContain("<h1>Été &lt;script&gt;alert(1)&lt;/script&gt; &amp; &quot;co&quot;</h1>");
    expect(report).not.toMatch(/<script|href=|src="(?!data:)/);
    expect(report.match(/<img /g)).toHaveLength(5);
    for (const part of ["enstrophy", "u at the probes", "Vortices", "Stepping"]) expect(report).toContain(part);
  });

  it("start a new NetCDF file if the old one was moved away before a resume", async () => {
    await cli.ok(...run("a", { "output.every": 0.25 }));
    renameSync("a/fields.nc", "first.nc");
    await cli.ok("resume", "a", "--set", "time.end=1");
    const file = new NetCDFReader(readFileSync("a/fields.nc"));
    expect(file.getDataVariable("time")).toEqual([0.75, 1]);
    expect(file.getAttribute("case")).toContain("end = 1\n");
  });

  it("are refused in NetCDF from 4 GiB a field", () => {
    const points = new Float64Array(24_001);
    expect(() => new NetcdfEncoder({ x: points, y: points, names: ["u"], precision: 8 }, {})).toThrow(/4 GiB/);
  });

  it("fall on round times, with no sliver before the end", () => {
    const input = { time: { end: 1 }, output: { every: 0.3333333333, probe_every: 0.1 } };
    expect(nextStop(input, 0.2)).toEqual({ time: 0.3, kind: "probes" });
    expect(nextStop(input, 0.9)).toEqual({ time: 1, kind: "output" });
  });
});

describe("looking at a run", () => {
  it("changes none of its numbers, and neither does a stop", async () => {
    await cli.ok(...run("plain", { "time.end": 2.5 }));
    await cli.run(...run("a", { "time.end": 2.5, "output.probes": [[1, 1]] }), "--wall-time", "0");
    await cli.run("resume", "a", "--wall-time", "0");
    await cli.ok("resume", "a");
    expect(rowsOf(cli.read("a/probes.csv")).length).toBeGreaterThan(3);
    const { fields } = JSON.parse(await cli.ok("diff", "plain", "a", "--json"));
    expect(Object.values(fields).map(({ max }) => max)).toEqual([0, 0, 0, 0, 0]);
  });

  it("wraps points round a periodic flow, and gives its spectrum", async () => {
    const args = ["run", "taylor-green", "--backend", "cpu", "--out", "a", "--json"];
    const box = { "grid.cells": 16, "grid.x": [0, 4], "grid.y": [0, 1], "time.end": 0 };
    const wave = { "initial.u": "0", "initial.v": "sin(pi*x)" };
    const { spectrum } = JSON.parse(await cli.ok(...args, ...settings({ ...box, ...wave })));
    expect(csv("a/spectrum.csv")[2]).toEqual({ wavenumber: Math.PI, energy: spectrum.energy[2] });
    expect(spectrum.energy[2]).toBeCloseTo(0.25, 12);
    const [inside, outside] = rowsOf(
      await cli.ok("sample", "a", "--at", cli.write("at.csv", "x,y\n.125,.5\n8.125,-2.5")),
    );
    expect(outside).toEqual({ ...inside, x: 8.125, y: -2.5 });
  });

  it("in 1D has no y, and gives a history over x and t that a stop does not change", async () => {
    const args = (out) => [
      ...["run", "ks-flame", "--backend", "cpu", "--out", out],
      ...settings({ "grid.cells": 16, "time.end": 0.05, "time.dt": 1e-3, "output.formats": ["netcdf", "vtk", "png"] }),
    ];
    await cli.ok(...args("whole"));
    await cli.run(...args("a"), "--wall-time", "0");
    await cli.ok("resume", "a");
    const file = new NetCDFReader(readFileSync("a/fields.nc"));
    expect(file.dimensions.map(({ name }) => name)).toEqual(["time", "x"]);
    const [x, u] = [file.getDataVariable("x"), file.getDataVariable("u")[1]];
    expect(vtr("a/frames/fields-000001.vtr")).toMatchObject({ extent: "0 16 0 0 0 0", x, u });
    expect(await cli.ok("sample", "a", "--at", cli.write("at.csv", `x\n${x[5]}`))).toBe(`x,u\n${x[5]},${u[5]}\n`);
    const history = csv("a/space-time-u.csv");
    expect([history.length, history.at(-1)[x[5]]]).toEqual([5, expect.closeTo(u[5], 5)]);
    expect(readFileSync("a/u.png").equals(readFileSync("whole/u.png"))).toBe(true);
  });

  it("pictures the history of a flame front without its mean", async () => {
    const picture = async (out, u) => {
      const given = { "grid.cells": 16, "time.end": 0.05, "forcing.u": u };
      await cli.ok("run", "ks-flame", "--backend", "cpu", "--out", out, ...settings(given));
      return decode(readFileSync(`${out}/u.png`)).data;
    };
    const [still, falling] = [await picture("a", 0), await picture("b", -100)];
    expect(still.filter((shade, k) => Math.abs(shade - falling[k]) > 1).length).toBeLessThan(still.length / 100);
  });

  it("keeps a bounded, even sample of a long series", async () => {
    const path = cli.write("long.csv", ["k", ...Array(1000).keys()].join("\n"));
    const { rows } = await readThinned(path, 10);
    expect(rows.flat()).toEqual([0, 128, 256, 384, 512, 640, 768, 896, 999]);
  });

  it("writes text in CSV that a spreadsheet will not run", () => {
    expect(csvRow(["=1+1", 'a,"b"', -1e-7])).toBe(`"'=1+1","a,""b""",-1e-7\n`);
  });
});

describe("a first state", () => {
  const at = (folder) =>
    cli.ok("sample", folder, "--at", cli.write("at.csv", "x,y\n3,0.25\n")).then((text) => rowsOf(text)[0]);

  it("from another run goes on where that ended, on a finer grid", async () => {
    await cli.ok(...run("a"));
    await cli.ok(...run("b", { "initial.from": "a", "grid.cells": [64, 40] }));
    expect(Math.abs((await at("b")).u - exactU(3, 0.25, 1))).toBeLessThan(0.005);
    expect((await cli.run(...run("c", { "initial.from": "a", "grid.x": [0, 1] }))).stderr).toMatch(/same grid\.x/);
  });

  it("from arrays lies on the nodes or on the cells, and is checked", async () => {
    const array = (name, [ny, nx], value) => {
      const values = Float32Array.from({ length: nx * ny }, (_, k) => value(k % nx, Math.floor(k / nx)));
      return cli.write(name, new Uint8Array(dump(values, [ny, nx])));
    };
    const files = {
      "initial.files.u": array("u.npy", [5, 9], (i, j) => i + 10 * j),
      "initial.files.v": array("v.npy", [4, 8], (i) => i + 0.5),
    };
    const args = (more) => [
      ...["run", "burgers-forced", "--backend", "cpu", "--out", "a"],
      ...settings({ "grid.cells": [8, 4], "grid.x": [0, 8], "time.end": 0, ...more }),
    ];
    const refusal = async (more) => (await cli.run(...args(more))).stderr;
    expect(await refusal({ ...files, "grid.cells": [4, 8] })).toMatch(/shape \(5, 9\).*takes \(9, 5\).*Transpose/);
    expect(await refusal({ ...files, "initial.files.v": array("w.npy", [5, 9], () => Number.NaN) })).toMatch(/is NaN/);
    await cli.ok(...args(files));
    expect(await at("a")).toMatchObject({ u: 13, v: expect.closeTo(3, 12) });
  });

  it("from arrays replaces the case's expression in a resumed run too", async () => {
    const path = cli.write("u.npy", new Uint8Array(dump(new Float32Array(16).fill(1), [16])));
    const given = { "grid.cells": 16, "initial.u": "1 / x", "initial.files.u": path, "time.end": 0.02 };
    await cli.ok("run", "ks-flame", "--backend", "cpu", "--out", "a", ...settings(given));
    expect(JSON.parse(await cli.ok("resume", "a", "--set", "time.end=0.04", "--json")).time).toBe(0.04);
  });

  it("from a transposed, big-endian array is read in order", () => {
    const header = "{'descr': '>i4', 'fortran_order': True, 'shape': (2, 3), }".padEnd(118);
    const bytes = [
      Buffer.from(`\x93NUMPY\x01\0\x76\0${header}`, "latin1"),
      Buffer.from(Int32Array.of(1, 4, 2, 5, 3, 6).buffer).swap32(),
    ];
    expect([...readNpy(cli.write("a.npy", Buffer.concat(bytes))).values]).toEqual([1, 2, 3, 4, 5, 6]);
    expect(() => readNpy(cli.write("a.npy", bytes[0]))).toThrow(/cut short/);
  });
});
