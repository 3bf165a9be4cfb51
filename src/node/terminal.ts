// Results go to standard output. Everything else, progress included, goes to standard error.
import { MultiBar, type SingleBar } from "cli-progress";
import { DeviceError, type HierflowError, SolutionError } from "../errors.js";
import { StorageError } from "./folder/files.js";

/** Exit statuses. A run that a signal stops exits with 128 plus the signal's number. */
export const STATUS = { input: 2, solution: 3, device: 4, storage: 5, wallTime: 6 } as const;

export function statusOf(error: HierflowError): number {
  if (error instanceof SolutionError) return STATUS.solution;
  if (error instanceof DeviceError) return STATUS.device;
  return error instanceof StorageError ? STATUS.storage : STATUS.input;
}

/** Seconds between two lines of progress where they cannot be redrawn, as in a log file. */
const LOG_INTERVAL = 10;

let bars: MultiBar | undefined;

/** Prints a message, above the progress bar if there is one. Control characters in users' text are defused. */
export function say(message: string): void {
  const line = `${message.replace(/[^\P{Cc}\n\t]/gu, "\ufffd")}\n`;
  if (bars) {
    bars.log(line);
    bars.update();
  } else process.stderr.write(line);
}

export function print(text: string): void {
  process.stdout.write(`${text}\n`);
}

export function printJson(value: unknown): void {
  print(JSON.stringify(value, null, 2));
}

/** Rows of text in aligned columns. */
export function printColumns(rows: readonly (readonly string[])[]): void {
  const widths = rows[0].map((_, k) => Math.max(...rows.map((row) => row[k].length)));
  for (const row of rows)
    print(
      row
        .map((cell, k) => cell.padEnd(widths[k]))
        .join("  ")
        .trimEnd(),
    );
}

/** Text as one word of a POSIX shell's command, or on Windows of its own. */
export function shellWord(text: string): string {
  if (process.platform === "win32") return /^[\w./\\:-]+$/.test(text) ? text : `"${text}"`;
  return /^[\w./:-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

export function formatSeconds(seconds: number): string {
  if (seconds < 59.5) return `${Number(seconds.toPrecision(2))} s`;
  const [whole, minutes] = [Math.round(seconds), Math.round(seconds / 60)];
  if (whole < 3600) return `${Math.floor(whole / 60)} min ${whole % 60} s`;
  return `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** Shows how far a task has come, and the time left. There is one at a time; stop it in a `finally`. */
export class Progress {
  /** The pace is measured from the first update, which leaves out compiling and warming up. */
  private first: { readonly share: number; readonly at: number } | undefined;
  private logged = 1 - LOG_INTERVAL;
  private bar: SingleBar | undefined;

  constructor() {
    if (!process.stderr.isTTY) return;
    // With `linewrap`, lines are cut to fit, and the terminal is left in no special mode if the process is killed.
    const format = "[{bar}] {text}";
    bars = new MultiBar({ format, barsize: 24, clearOnComplete: true, gracefulExit: false, linewrap: true });
    this.bar = bars.create(1, 0, { text: "" });
  }

  /** `share` runs from 0 to 1. It is cheap enough to call at every cycle. */
  update(share: number, detail: string): void {
    this.first ??= { share, at: performance.now() };
    const [seconds, done] = [(performance.now() - this.first.at) / 1000, share - this.first.share];
    if (!this.bar && seconds < this.logged + LOG_INTERVAL) return;
    const left = done > 0 ? `, ${formatSeconds(Math.ceil((seconds * (1 - share)) / done))} left` : "";
    const text = `${Math.floor(100 * share)}%, ${detail}${left}`;
    this.logged = seconds;
    if (this.bar) this.bar.update(share, { text });
    else say(text);
  }

  stop(): void {
    if (this.bar) bars?.stop();
    bars = this.bar = undefined;
  }
}
