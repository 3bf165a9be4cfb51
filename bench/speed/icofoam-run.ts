// Runs OpenFOAM's icoFoam in a folder of its own.
import { type ChildProcessByStdio, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { createInterface } from "node:readline";
import type { Readable } from "node:stream";

export interface IcoFoamResult {
  /** The processor's time for stepping. */
  readonly seconds: number;
  /** u and v at the cell centres, and then at any others that the file lists. */
  readonly velocity: readonly number[][];
}

/** Runs a case that ends at `end`. Every `stride` steps icoFoam is suspended, while `between` runs with its time. */
export async function runIcoFoam(
  files: Readonly<Record<string, string>>,
  end: number,
  stride: number,
  between: (time: number) => Promise<void>,
): Promise<IcoFoamResult> {
  const cwd = mkdtempSync(join(tmpdir(), "hierflow-icofoam-"));
  const env = { WM_PROJECT_DIR: "/usr/share/openfoam", ...process.env };
  try {
    for (const [path, text] of Object.entries(files)) {
      mkdirSync(dirname(join(cwd, path)), { recursive: true });
      writeFileSync(join(cwd, path), text);
    }
    execFileSync("blockMesh", { cwd, env });
    const times = await follow(spawn("icoFoam", { cwd, env, stdio: ["ignore", "pipe", "inherit"] }), stride, between);
    const vectors = [...readFileSync(join(cwd, `${end}`, "U"), "utf8").matchAll(/^\((\S+) (\S+) \S+\)$/gm)];
    return {
      // From the end of the first step to the end of the last but one, which leaves out set-up and writing.
      seconds: ((times[times.length - 2] - times[0]) * times.length) / (times.length - 2),
      velocity: [1, 2].map((k) => vectors.map((match) => Number(match[k]))),
    };
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ENOENT" && (error as NodeJS.ErrnoException).path === "blockMesh") {
      throw new Error("OpenFOAM was not found. On Debian: apt-get install openfoam openfoam-examples");
    }
    throw error;
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

/** Reads the solver's log to its end, and returns the processor's time after each step. */
async function follow(
  solver: ChildProcessByStdio<null, Readable, null>,
  stride: number,
  between: (time: number) => Promise<void>,
): Promise<number[]> {
  const closed = once(solver, "close");
  const times: number[] = [];
  try {
    for await (const line of createInterface(solver.stdout)) {
      const [name, value] = line.split(" = ");
      if (name === "ExecutionTime") times.push(Number.parseFloat(value));
      if (name !== "Time" || times.length % stride > 0) continue;
      solver.kill("SIGSTOP");
      await between(Number(value));
      solver.kill("SIGCONT");
    }
    const [status] = await closed;
    if (status !== 0) throw new Error(`icoFoam ended with status ${status}.`);
    return times;
  } finally {
    solver.kill("SIGKILL");
  }
}
