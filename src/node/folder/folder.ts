import { appendFileSync, existsSync, mkdirSync, readdirSync, readFileSync, rmdirSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { InputError } from "../../errors.js";
import { type Contents, causeOf, codeOf, PARTIAL, writeAtomically, writing } from "./files.js";
import { Lock } from "./lock.js";

/** Lists every file that hierflow has written in a folder, one a line in quotes. Nothing else is ever replaced or deleted. */
const LEDGER = "hierflow-files.txt";
/** A file in the folder, or in a folder directly inside it. A scalar's name may be in any script. */
const FILE_NAME = /^(\w[\w.+=-]*\/)?[\p{L}\w][\p{L}\p{M}\w.+=-]*$/u;

function ledgerOf(folder: string): string[] {
  const path = join(folder, LEDGER);
  const text = existsSync(path) ? readFileSync(path, "utf8") : "";
  // A line that a full disk cut short has no closing quote.
  return Array.from(text.matchAll(/^"(.*)"$/gm), ([, name]) => name).filter((name) => FILE_NAME.test(name));
}

/** What a folder holds, two levels deep. A folder inside it that can be read is listed by its contents alone. */
function contentsOf(folder: string): string[] {
  return readdirSync(folder).flatMap((name) => {
    try {
      return readdirSync(join(folder, name)).map((inner) => `${name}/${inner}`);
    } catch {
      return [name];
    }
  });
}

/** A locked folder of results. Names use `/`, and go one folder deep at most. Close it in a `finally`. */
export class OutputFolder {
  /** The files that were here, and that hierflow did not write, by the names that the disk knows them by. */
  private readonly foreign: Map<string, string>;
  private readonly keyOf: (name: string) => string;

  private constructor(
    readonly path: string,
    private readonly lock: Lock,
  ) {
    const own = new Set(ledgerOf(path));
    this.keyOf = lock.ignoresCase ? (name) => name.toLowerCase() : (name) => name;
    // Our files keep their own spelling, but may have gone into a folder of the user's, such as Frames.
    const isOwn = (name: string): boolean => own.has(name.replace(/^.*\//, this.keyOf));
    this.foreign = new Map(contentsOf(path).flatMap((name) => (isOwn(name) ? [] : [[this.keyOf(name), name]])));
  }

  /** Locks a folder that exists, to add to the results in it. `patience` is in milliseconds. */
  static async open(path: string, patience?: number): Promise<OutputFolder> {
    return new OutputFolder(path, await Lock.take(path, patience));
  }

  /** The files that hierflow has written here, and that are still there. */
  written(): string[] {
    return [...new Set(this.own())].filter((name) => existsSync(join(this.path, name)));
  }

  /** Refuses, before any work is done, if a file that hierflow did not write has a name that it will need. */
  expect(isNeeded: (name: string) => boolean): void {
    const [, name] = [...this.foreign].find((spellings) => spellings.some(isNeeded)) ?? [];
    if (name === undefined) return;
    throw new InputError(
      `${join(this.path, name)} is in the way, and hierflow did not write it. Move it, or choose another --out.`,
    );
  }

  /** Enters a file in the ledger, and returns its path for the caller to write. */
  claim(name: string): string {
    if (!FILE_NAME.test(name)) throw new Error(`"${name}" cannot name a file of results`);
    this.lock.check();
    if (this.foreign.has(this.keyOf(name))) this.expect((other) => other === this.keyOf(name));
    const path = join(this.path, name);
    if (existsSync(path)) return path;
    writing(path, () => {
      appendFileSync(join(this.path, LEDGER), `\n"${name}"`, { flush: true });
      mkdirSync(dirname(path), { recursive: true });
    });
    return path;
  }

  /** Takes over a file that the user has put here for hierflow to go on with. */
  adopt(name: string): void {
    if (!this.foreign.delete(this.keyOf(name))) return;
    writing(this.path, () => appendFileSync(join(this.path, LEDGER), `\n"${name}"`, { flush: true }));
  }

  /** Writes a whole file atomically, and returns its path. */
  write(name: string, contents: Contents): string {
    const path = this.claim(name);
    writeAtomically(path, contents);
    return path;
  }

  /** Deletes those of hierflow's own files that are picked, and any folder that this leaves empty. */
  remove(isPicked: (name: string) => boolean): void {
    const names = this.own().filter(isPicked);
    writing(this.path, () => {
      for (const name of names) for (const end of ["", PARTIAL]) rmSync(join(this.path, name + end), { force: true });
      for (const inner of new Set(names.map(dirname))) {
        const path = join(this.path, inner);
        if (inner !== "." && existsSync(path) && readdirSync(path).length === 0) rmdirSync(path);
      }
    });
  }

  close(): void {
    this.lock.release();
  }

  /** The ledger, less any name that now leads to a file of the user's. */
  private own(): string[] {
    return ledgerOf(this.path).filter((name) => !this.foreign.has(this.keyOf(name)));
  }
}

/** Makes runs/NAME, or runs/NAME-2 and so on: the first that does not exist. */
function makeNewFolder(name: string): string {
  mkdirSync("runs", { recursive: true });
  for (let k = 1; ; k++) {
    const path = join("runs", k === 1 ? name : `${name}-${k}`);
    try {
      mkdirSync(path);
      return path;
    } catch (error) {
      if (codeOf(error) !== "EEXIST") throw error;
    }
  }
}

function makeFolder(name: string, out: string | undefined): string {
  try {
    if (out === undefined) return makeNewFolder(name);
    mkdirSync(out, { recursive: true });
    return out;
  } catch (error) {
    throw new InputError(`--out: the folder "${out ?? "runs"}" could not be made: ${causeOf(error)}. Choose another.`);
  }
}

/**
 * Takes the folder `out`, or a new one in runs/ that is called after `name`. Earlier results in it are refused, or
 * with `overwrite` deleted, so call it once the input is known to be good. `isNeeded` is passed to `expect`.
 */
export async function claimFolder(
  name: string,
  { out, overwrite }: { readonly out?: string; readonly overwrite?: boolean },
  isNeeded: (name: string) => boolean,
): Promise<OutputFolder> {
  const folder = await OutputFolder.open(makeFolder(name, out));
  try {
    if (!overwrite && folder.written().length > 0) {
      throw new InputError(
        `${folder.path} holds earlier results. Choose another --out, or add --overwrite to replace them.`,
      );
    }
    folder.expect(isNeeded);
    folder.remove(() => true);
    rmSync(join(folder.path, LEDGER), { force: true });
    return folder;
  } catch (error) {
    folder.close();
    throw error;
  }
}
