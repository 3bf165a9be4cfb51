import { existsSync, readdirSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { basename, dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { InputError } from "../../errors.js";
import { codeOf, StorageError, writing } from "./files.js";

const LOCK_NAME = /^\.lock-(\d+)-(.*)$/;
/** A lock is touched this often, and counts as abandoned once it has not been for STALE_MS. */
const [TOUCH_MS, STALE_MS] = [10_000, 300_000];
/** Two processes that start together see each other, and both try again. */
const TRIES = 5;

const host = (): string => hostname().replace(/[^\w.-]/g, "_");

function isRunning(pid: number): boolean {
  try {
    process.kill(pid, 0);
    // A process that has been killed answers until its parent has noticed. Only Linux shows that.
    const stat = `/proc/${pid}/stat`;
    return !(existsSync(stat) && /\) Z /.test(readFileSync(stat, "utf8")));
  } catch (error) {
    return codeOf(error) === "EPERM";
  }
}

/** Another live process's lock in a folder, if there is one. Abandoned locks are removed. */
function rivalIn(folder: string, own: string): RegExpExecArray | undefined {
  for (const name of readdirSync(folder)) {
    const match = LOCK_NAME.exec(name);
    if (!match || name === own) continue;
    const touched = statSync(join(folder, name), { throwIfNoEntry: false })?.mtimeMs ?? 0;
    if (Date.now() - touched < STALE_MS && (match[2] !== host() || isRunning(Number(match[1])))) return match;
    rmSync(join(folder, name), { force: true });
  }
  return undefined;
}

/**
 * The right to write a folder. A process puts down a file with its own name and then looks for others', so two can
 * never both win, and the lock of a process that was killed on this machine is free at once.
 */
export class Lock {
  private readonly timer = setInterval(() => this.touch(), TOUCH_MS).unref();

  private constructor(private readonly path: string) {}

  /** Waits up to `patience` milliseconds for another process to let go. */
  static async take(folder: string, patience = 0): Promise<Lock> {
    const deadline = performance.now() + patience;
    const own = `.lock-${process.pid}-${host()}`;
    const path = join(folder, own);
    for (let tries = 1; ; tries++) {
      const rival = writing(folder, () => {
        writeFileSync(path, "");
        return rivalIn(folder, own);
      });
      if (!rival) return new Lock(path);
      rmSync(path, { force: true });
      if (tries >= TRIES && performance.now() >= deadline) {
        const [name, pid, machine] = rival;
        throw new InputError(
          `${folder} is being written by another hierflow (process ${pid} on ${machine}). ` +
            `Wait for it, or choose another folder. If that process is gone, delete ${join(folder, name)}.`,
        );
      }
      await sleep(80 * Math.random());
    }
  }

  /** Whether the folder's disk takes names that differ in letter case alone for one, as Windows and macOS do. */
  get ignoresCase(): boolean {
    return existsSync(join(dirname(this.path), basename(this.path).toUpperCase()));
  }

  /** Call it before writing: a process that was suspended for long may have lost the folder. */
  check(): void {
    if (!existsSync(this.path)) {
      throw new StorageError(`${this.path} is gone: the folder was removed, or another process has taken it over.`);
    }
  }

  release(): void {
    clearInterval(this.timer);
    rmSync(this.path, { force: true });
  }

  private touch(): void {
    try {
      utimesSync(this.path, new Date(), new Date());
    } catch {
      // `check` reports a lost lock before the next write.
    }
  }
}
