// Starting from users' arrays. numpy/write.py wrote the files, each with u = x + 10 y on [0, 8] × [0, 4].
import { copyFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { encodeNpy, readNpy, readNpz } from "../../src/node/formats/npy.js";
import { rowsOf, settings, useCli } from "../support/cli.js";

// Drawing would take most of the time.
vi.mock("../../src/node/pictures/png.js", () => ({ toPng: () => new Uint8Array(1) }));

const cli = useCli();
const saved = (name) => join(import.meta.dirname, "numpy", name);
const write = (name, values, shape) =>
  cli.write(
    name,
    Buffer.concat(
      encodeNpy(Float64Array.from(values), shape).map(
        (part) => new Uint8Array(part.buffer, part.byteOffset, part.byteLength),
      ),
    ),
  );

function run(out, more) {
  cli.write(
    "case.json",
    JSON.stringify({
      equation: "burgers",
      reynolds: 1,
      grid: { cells: [8, 4], x: [0, 8], y: [0, 4] },
      time: { end: 0 },
    }),
  );
  return ["run", "case.json", "--backend", "cpu", "--out", out, ...settings(more)];
}

/** u and v at (3, 2), where the files have u = 23. */
const middle = (out) => ["u", "v"].map((name) => readNpy(`${out}/final/${name}.npy`).values[2 * 9 + 3]);

test("every type of real number that NumPy saves is read, in both byte orders", () => {
  const arrays = readNpz(saved("types.npz"));
  const u = Array.from({ length: 45 }, (_, k) => (k % 9) + 10 * Math.floor(k / 9));
  const typed = [...arrays.keys()].filter((name) => /^[<>]/.test(name));
  expect(typed).toHaveLength(24);
  for (const name of typed) {
    const scale = { f: -0.25, i: -1, u: 5 }[name[1]];
    expect(
      Array.from(arrays.get(name)().values, (value) => value + 0),
      name,
    ).toEqual(u.map((value) => scale * value + 0));
  }
  expect([...arrays.get("fortran")().values]).toEqual(u);
  expect([...arrays.get("bool")().values]).toEqual(u.map((value) => Number(value > 20)));
  expect(arrays.get("complex")).toThrow(/\.real/);
});

test("the long double of ARM is read too", () => {
  const header = `\x93NUMPY\x01\x00\x76\x00${"{'descr': '<f16', 'fortran_order': False, 'shape': (3,), }".padEnd(118)}`;
  const values = ["c0004", "0", "3ffd8"].map((hex) => Buffer.from(hex.padEnd(32, "0"), "hex").reverse());
  const path = cli.write("a.npy", Buffer.concat([Buffer.from(header, "latin1"), ...values]));
  expect([...readNpy(path).values]).toEqual([-2.5, 0, 0.375]);
});

test.each([
  ["initial.files", "plain.npz", [23, -23]],
  ["initial.files.V", "plain.npz", [0, -23]],
  ["initial.files.u", "unnamed.npz", [23, 0]],
  ["initial.files", "mesh.npz", [23, 0]],
])("%s = %s", async (key, file, expected) => {
  await cli.ok(...run("a", { [key]: saved(file), "initial.v": 7 }));
  expect(middle("a")).toEqual(expected.map((value) => expect.closeTo(value, 12)));
});

test("a frame of fields.nc, or of a folder, is picked by its time", async () => {
  const uniform = { "grid.periodic": ["x", "y"], "forcing.u": 1, "initial.v": 2 };
  await cli.ok(...run("a", { ...uniform, "time.end": 1, "output.every": 0.25 }));
  await cli.ok(...run("last", { "initial.files": "a/fields.nc" }));
  await cli.ok(...run("one", { "initial.files.u": "a/fields.nc", "initial.frame_time": 0.25 }));
  await cli.ok(...run("from", { "initial.from": "a", "initial.frame_time": 0.5 }));
  expect(["last", "one", "from"].flatMap(middle)).toEqual(
    [1, 2, 0.25, 0, 0.5, 2].map((value) => expect.closeTo(value, 12)),
  );
  for (const [key, path] of [
    ["initial.files", "a/fields.nc"],
    ["initial.from", "a"],
  ]) {
    const { stderr } = await cli.run(...run("b", { [key]: path, "initial.frame_time": 0.3 }));
    expect(stderr).toMatch(/initial\.frame_time: .*times are 0, 0\.25, 0\.5, 0\.75, 1\./);
  }
});

test("the names of points come back as text, from probes and from sample", async () => {
  cli.write("at.csv", 'x,label,y\n3,007,2\n1,"=a, b",1\n');
  await cli.ok(...run("a", { "initial.files": saved("plain.npz"), "output.probes": "at.csv", "output.fields": ["U"] }));
  const expected = 'time,probe,x,y,u,name\n0,1,3,2,23,007\n0,2,1,1,11,"\'=a, b"\n';
  expect(cli.read("a/probes.csv")).toBe(expected);
  await cli.ok("run", "a/case.toml", "--backend", "cpu", "--out", "b");
  expect(cli.read("b/probes.csv")).toBe(expected);
  expect(await cli.ok("sample", "a", "--at", "at.csv")).toBe('x,y,u,v,name\n3,2,23,-23,007\n1,1,11,-11,"\'=a, b"\n');
  expect(rowsOf(await cli.ok("sample", "a", "--at", cli.write("bare.txt", "3 2\n")))).toEqual([
    { x: 3, y: 2, u: 23, v: -23 },
  ]);
});

test("files that cannot give the state are refused, with the cause", async () => {
  write("u.npy", Array(6).fill(1), [2, 3]);
  write("u.x.npy", [0, 1, 2]);
  write("u.y.npy", [0, 4]);
  copyFileSync("u.npy", "w.npy");
  copyFileSync("u.x.npy", "w.x.npy");
  cli.write("cut.npz", readFileSync(saved("plain.npz")).subarray(0, 700));
  for (const [given, message] of [
    [{ "initial.files": saved("part.npz") }, /cover only \[0, 4\] × \[0, 4\], and the domain is \[0, 8\] × \[0, 4\]/],
    [{ "initial.files": saved("part.npz"), "grid.periodic": ["x"] }, /cover only/],
    [{ "initial.files.u": "u.npy" }, /initial\.files\.u: its points cover only \[0, 2\] × \[0, 4\]/],
    [{ "initial.files.u": "w.npy" }, /shape \(2, 3\), and its coordinates make it \(3\)/],
    [{ "initial.files.v": saved("mesh.npz") }, /holds U, and no v/],
    [{ "initial.files": saved("unnamed.npz") }, /holds arr_0, and no u or v/],
    [{ "initial.files": "u.npy" }, /Name its field/],
    [{ "initial.files.T": "u.npy" }, /initial\.files\.T: this equation has no T/],
    [{ "initial.files": "cut.npz" }, /damaged/],
    [
      { "initial.files": cli.write("h.nc", Buffer.from("\x89HDF\r\n", "latin1")) },
      /not a fields\.nc that hierflow wrote/,
    ],
    [{ "initial.files.u": "u.npy", "initial.frame_time": 1 }, /no frames/],
    [{ "initial.frame_time": 1 }, /picks a frame/],
  ]) {
    expect(await cli.run(...run("a", given))).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  }
});
