// Disks that behave as those of Windows and macOS do, made by wrapping this one's calls.
import { readdirSync } from "node:fs";
import { afterEach, expect, test, vi } from "vitest";
import { settings, useCli } from "../support/cli.js";

const disk = vi.hoisted(() => ({ ignoresCase: false, refusals: 0 }));

vi.mock("node:fs", async (original) => {
  const [fs, { basename, dirname, join }] = [await original(), await import("node:path")];
  const spelt = (path) => {
    if (!disk.ignoresCase || typeof path !== "string" || fs.existsSync(path) || dirname(path) === path) return path;
    const folder = spelt(dirname(path));
    const names = fs.statSync(folder, { throwIfNoEntry: false })?.isDirectory() ? fs.readdirSync(folder) : [];
    return join(folder, names.find((name) => name.toLowerCase() === basename(path).toLowerCase()) ?? basename(path));
  };
  const calls = ["existsSync", "openSync", "rmSync", "mkdirSync", "readdirSync", "readFileSync", "rmdirSync"];
  const wrapped = calls.map((name) => [name, (path, ...rest) => fs[name](spelt(path), ...rest)]);
  const renameSync = (from, to) => {
    if (disk.refusals-- > 0) throw Object.assign(new Error("in use"), { code: "EBUSY", syscall: "rename" });
    fs.renameSync(spelt(from), spelt(to));
  };
  return { ...fs, ...Object.fromEntries(wrapped), renameSync };
});

// Drawing would take most of the time.
vi.mock("../../src/node/pictures/png.js", () => ({ toPng: () => new Uint8Array(1) }));

const cli = useCli();
afterEach(() => Object.assign(disk, { ignoresCase: false, refusals: 0 }));

const run = (...more) => [
  ...["run", "burgers-forced", "--backend", "cpu", "--out", "a", "--overwrite", ...more],
  ...settings({ "grid.cells": 8, "time.end": 0, "output.formats": ["npy"] }),
];

test.each(["Case.TOML", "U.png", "Final/U.npy"])(
  "the user's %s is in the way only if the disk ignores case",
  async (name) => {
    cli.write(`a/${name}`, "mine");
    disk.ignoresCase = true;
    expect(await cli.run(...run())).toMatchObject({ status: 2, stderr: expect.stringContaining("is in the way") });
    disk.ignoresCase = false;
    await cli.ok(...run());
    expect(cli.read(`a/${name}`)).toBe("mine");
  },
);

test("a file that the user has put in the place of one of ours is not deleted, and a folder may be shared", async () => {
  disk.ignoresCase = true;
  cli.write("a/Frames/movie.mp4", "mine");
  await cli.ok(...run());
  await cli.ok(...run());
  expect(readdirSync("a/Frames")).toContain("u-000000.npy");
  (await import("node:fs")).rmSync("a/u.png");
  cli.write("a/U.PNG", "mine");
  expect((await cli.run(...run())).status).toBe(2);
  expect(cli.read("a/U.PNG")).toBe("mine");
});

test("a rename is tried again while another program has the file open", async () => {
  disk.refusals = 4;
  await cli.ok(...run());
  expect(disk.refusals).toBeLessThan(0);
});
