import { spawn } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterEach, beforeEach, expect, vi } from "vitest";
import { root } from "../../scripts/bundle.mjs";
import { main } from "../../src/node/program.js";

/** The built command line. `npm test` builds it first. */
const BUILT = join(root, "dist", "cli.js");

/** `--set` arguments for an object of dotted keys. */
export function settings(values) {
  return Object.entries(values).flatMap(([key, value]) => ["--set", `${key}=${JSON.stringify(value)}`]);
}

/** The rows of a CSV text of numbers, as objects. */
export function rowsOf(text) {
  const [header, ...rows] = text
    .trim()
    .split("\n")
    .map((line) => line.split(","));
  return rows.map((row) => Object.fromEntries(header.map((name, k) => [name, Number(row[k])])));
}

async function run(...args) {
  const result = { stdout: "", stderr: "" };
  const spies = ["stdout", "stderr"].map((name) =>
    vi.spyOn(process[name], "write").mockImplementation((text) => {
      result[name] += text;
      return true;
    }),
  );
  const { argv } = process;
  process.argv = [argv[0], BUILT, ...args];
  try {
    await main(args);
    return { ...result, status: process.exitCode ?? 0 };
  } finally {
    process.argv = argv;
    process.exitCode = undefined;
    for (const spy of spies) spy.mockRestore();
  }
}

/** The command line, with a new scratch folder as the present one in each test. Its name has a space and an accent. */
export function useCli() {
  let folder = "";
  beforeEach(() => {
    folder = realpathSync(mkdtempSync(join(tmpdir(), "hierflow é ")));
    process.chdir(folder);
  });
  afterEach(() => {
    process.chdir(root);
    rmSync(folder, { recursive: true, force: true });
  });
  return {
    /** Runs it in this process, from the sources. Returns { status, stdout, stderr }. */
    run,
    /** The same, for a command that must succeed. Returns its standard output. */
    async ok(...args) {
      const { status, stdout, stderr } = await run(...args);
      expect(status, stderr).toBe(0);
      return stdout;
    },
    /** Starts the built one as a process of its own. `ended` resolves to { status, signal, stdout, stderr }. */
    start(args, { nodeArgs = [], env } = {}) {
      const child = spawn(process.execPath, [...nodeArgs, BUILT, ...args], { env: { ...process.env, ...env } });
      const output = { stdout: "", stderr: "" };
      for (const name of Object.keys(output)) child[name].on("data", (text) => (output[name] += text));
      const ended = new Promise((resolve) =>
        child.on("close", (status, signal) => resolve({ status, signal, ...output })),
      );
      return { child, ended };
    },
    read: (path) => readFileSync(path, "utf8"),
    write(path, contents) {
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, contents);
      return path;
    },
  };
}
