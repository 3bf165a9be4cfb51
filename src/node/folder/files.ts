// Writing files so that a kill, a power cut or a full disk leaves either the old content or the new.
import { closeSync, fsyncSync, openSync, renameSync, rmSync, writeSync } from "node:fs";
import { HierflowError, messageOf } from "../../errors.js";

/** A file could not be written. The command line exits with status 5. */
export class StorageError extends HierflowError {
  override name = "StorageError";
}

export type Chunk = string | ArrayBufferView;

/** A file's content: whole, or in pieces that are made as they are written. */
export type Contents = Chunk | Iterable<Chunk>;

/** Marks a file that is still being written. */
export const PARTIAL = ".partial";

/** The waits between two tries of a rename double up to this, and so come to five seconds in all. */
const LONGEST_WAIT_MS = 2560;

const CAUSES: Readonly<Record<string, string>> = {
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "the file is larger than this system allows",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EBUSY: "another program has it open",
  EROFS: "the disk is read-only",
  ENOENT: "there is no such file or folder",
  EISDIR: "it is a folder",
  EEXIST: "a file is in the way",
  ENOTDIR: "a file stands where a folder should be",
};

export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** Why a call to the file system failed, in words. */
export function causeOf(error: unknown): string {
  return CAUSES[codeOf(error) ?? ""] ?? messageOf(error);
}

/** Runs an action that writes `path`, and turns a failure of the file system into a StorageError. */
export function writing<T>(path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (!(error as NodeJS.ErrnoException).syscall) throw error;
    throw new StorageError(`${path} could not be written: ${causeOf(error)}.`);
  }
}

export function bytesOf(chunk: Chunk): Uint8Array {
  return typeof chunk === "string"
    ? Buffer.from(chunk)
    : new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.byteLength);
}

/** Writes all of `contents` from `position` on, and returns the position after it. */
export function writeAt(descriptor: number, contents: Contents, position: number): number {
  let at = position;
  for (const chunk of typeof contents === "string" || ArrayBuffer.isView(contents) ? [contents] : contents) {
    const bytes = bytesOf(chunk);
    // One call takes less than 2 GiB, and may write less than it is given.
    for (let done = 0; done < bytes.length; ) {
      done += writeSync(descriptor, bytes, done, Math.min(bytes.length - done, 2 ** 30), at + done);
    }
    at += bytes.length;
  }
  return at;
}

export function withFile<T>(path: string, flags: string, action: (descriptor: number) => T): T {
  const descriptor = openSync(path, flags);
  try {
    return action(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** Windows refuses to rename a file while a virus scanner, an indexer or a viewer has it open, so it is tried again. */
export function rename(from: string, to: string): void {
  for (let wait = 5; ; wait *= 2) {
    try {
      renameSync(from, to);
      return;
    } catch (error) {
      if (wait > LONGEST_WAIT_MS || !["EPERM", "EACCES", "EBUSY"].includes(codeOf(error) ?? "")) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, wait);
    }
  }
}

/** Writes beside `path`, waits for the disk, calls `beforeRename`, and only then gives the file its name. */
export function writeAtomically(path: string, contents: Contents, beforeRename?: () => void): void {
  writing(path, () => {
    try {
      withFile(path + PARTIAL, "w", (descriptor) => {
        writeAt(descriptor, contents, 0);
        fsyncSync(descriptor);
      });
      beforeRename?.();
      rename(path + PARTIAL, path);
    } finally {
      rmSync(path + PARTIAL, { force: true });
    }
  });
}
