import { closeSync, constants, fstatSync, fsyncSync, ftruncateSync, openSync, readSync } from "node:fs";
import { InputError } from "../../errors.js";
import { type Contents, writeAt, writing } from "./files.js";
import type { OutputFolder } from "./folder.js";

/** Lines wait in memory for this long at most, if more keep coming. */
const FLUSH_MS = 1000;

/** A file that grows as a run goes. A checkpoint holds its length, and a resumed run cuts it back to that. */
export class Log {
  /** Without the tail. */
  length: number;
  private readonly path: string;
  private readonly descriptor: number;
  private waiting = "";
  private flushed = performance.now();

  /** `tail` is kept after all that has been added. A file that has been removed since the checkpoint starts anew. */
  constructor(
    private readonly folder: OutputFolder,
    private readonly name: string,
    length: number,
    private readonly tail = "",
  ) {
    this.path = folder.claim(name);
    this.descriptor = writing(this.path, () => openSync(this.path, constants.O_RDWR | constants.O_CREAT));
    const { size } = fstatSync(this.descriptor);
    this.length = size === 0 ? 0 : length;
    if (size >= this.length) return;
    this.close();
    throw new InputError(
      `${this.path} is shorter than it was at the checkpoint. Restore it, or move it away to go on with a new one.`,
    );
  }

  /** Drops whatever was written after the checkpoint. */
  cut(): void {
    writing(this.path, () => ftruncateSync(this.descriptor, this.length));
    this.append("");
  }

  append(contents: Contents): void {
    this.folder.claim(this.name);
    writing(this.path, () => {
      this.length = writeAt(this.descriptor, contents, this.length);
      writeAt(this.descriptor, this.tail, this.length);
    });
  }

  /** Appends a line soon: at `sync` at the latest. */
  add(line: string): void {
    this.waiting += line;
    if (performance.now() - this.flushed > FLUSH_MS) this.flush();
  }

  /** The first line, without its end. */
  firstLine(): string {
    const start = Buffer.alloc(Math.min(this.length, 2 ** 24));
    readSync(this.descriptor, start, 0, start.length, 0);
    return start.toString("utf8", 0, start.indexOf("\n"));
  }

  /** Overwrites the start of the file. */
  rewrite(contents: Contents): void {
    writing(this.path, () => writeAt(this.descriptor, contents, 0));
  }

  /** On return the disk holds everything so far. */
  sync(): void {
    this.flush();
    writing(this.path, () => fsyncSync(this.descriptor));
  }

  close(): void {
    closeSync(this.descriptor);
  }

  private flush(): void {
    this.append(this.waiting);
    this.waiting = "";
    this.flushed = performance.now();
  }
}

/** A run's logs. `lengths` is what `sync` returned at the checkpoint, or empty for a new run. */
export class Logs {
  private readonly logs = new Map<string, Log>();

  constructor(
    private readonly folder: OutputFolder,
    private readonly lengths: Readonly<Record<string, number>>,
  ) {}

  /** A new file starts with `head`. */
  open(name: string, head: Contents, tail?: string): Log {
    const log = new Log(this.folder, name, this.lengths[name] ?? 0, tail);
    this.logs.set(name, log);
    log.cut();
    if (log.length === 0) log.append(head);
    return log;
  }

  sync(): Record<string, number> {
    for (const log of this.logs.values()) log.sync();
    return Object.fromEntries([...this.logs].map(([name, { length }]) => [name, length]));
  }

  close(): void {
    for (const log of this.logs.values()) log.close();
  }
}
