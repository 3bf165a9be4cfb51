export type Cell = string | number;

/** What a file in sections/ exports by default. Its page has the file's name. */
export interface Section {
  readonly title: string;
  /** Whether it measures time, and so runs with the machine to itself. The other sections run side by side. */
  readonly timed?: boolean;
  run(report: Report): Promise<void>;
}

/** A figure that is known to differ from its source, or to fall short of its aim. */
export interface Difference {
  /** Its value today, to which it is held. */
  readonly known: number;
  /** How far it may move from there, as a share of it. The default is 0.1. */
  readonly within?: number;
  /** A sentence or two for the page: how it differs, and why. */
  readonly cause: string;
}

/** What `verdict` gives. */
const [HOLDS, FAILS] = ["holds", "**no longer holds**"];

/** What stands under the heading of a part that only `--full` computes. */
const NEVER = "Run with `--full` for these figures.";
const CURRENT = "From a run with `--full`.";
const OLDER = "**These figures are from earlier code.** Run with `--full` to renew them.";

/** One page of docs/validation, built up as its checks run. */
export class Report {
  readonly lines: string[] = [];
  /** The checks that no longer hold. Any of them makes `npm run validate` fail. */
  readonly failures: string[] = [];
  /** The causes of the known differences that were met since the last table or paragraph. */
  private readonly causes = new Set<string>();

  constructor(
    /** Whether `--full` was given. */
    readonly full = false,
    /** The page as the last run left it. */
    private readonly previous = "",
    /** Names the code that is being run. */
    private readonly fingerprint = "",
  ) {}

  heading(title: string): void {
    this.text(`## ${title}`);
  }

  /** A paragraph of Markdown: the method, or the source of the reference. */
  text(markdown: string): void {
    this.add([markdown]);
  }

  /** A column that holds only verdicts is left out, unless one of them has failed. */
  table(header: readonly string[], rows: readonly (readonly Cell[])[]): void {
    const shown = header.map(
      (_, k) => !(rows.some((row) => row[k] === HOLDS) && rows.every((row) => [HOLDS, ""].includes(`${row[k]}`))),
    );
    const all = [header, header.map(() => "---"), ...rows];
    this.add(
      all.map(
        (row) =>
          `| ${row
            .filter((_, k) => shown[k])
            .map(textOf)
            .join(" | ")} |`,
      ),
    );
  }

  /** Checks something that holds today. Gives `cell` as text, which is marked if the check fails. */
  check(what: string, holds: boolean, cell: Cell = ""): string {
    if (!holds) this.failures.push(cell === "" ? what : `${what} (${textOf(cell)})`);
    return holds ? textOf(cell) : `${textOf(cell)} ${FAILS}`.trim();
  }

  /** A check with a column to itself, which the page shows only when it fails. */
  verdict(what: string, holds: boolean): string {
    return this.check(what, holds) || HOLDS;
  }

  /** Holds `value` to its known value. Gives `cell` with a dagger; the cause follows the next table or paragraph. */
  differs(what: string, value: number, { known, within = 0.1, cause }: Difference, cell: Cell = value): string {
    this.causes.add(cause);
    const holds = Math.abs(value - known) <= within * Math.abs(known);
    return this.check(`${what} is ${figure(value)}, and was ${figure(known)}`, holds, `${textOf(cell)} †`);
  }

  /** A part of the page that only `--full` computes. Any other run keeps it, and says so if the code has changed since. */
  async fullOnly(title: string, task: () => Promise<void>): Promise<void> {
    const [start, end, stamp] = [`<!-- full: ${title} -->`, "<!-- end -->", `<!-- code: ${this.fingerprint} -->`];
    const kept = this.previous.split(start)[1]?.split(end)[0].trim();
    this.text(start);
    if (!this.full && kept) {
      this.text(kept.includes(stamp) ? kept.replace(OLDER, CURRENT) : kept.replace(CURRENT, OLDER));
    } else {
      this.heading(title);
      this.text(this.full ? `${CURRENT} ${stamp}` : NEVER);
      if (this.full) await task();
    }
    this.text(end);
  }

  private add(lines: string[]): void {
    this.lines.push(...lines, "", ...Array.from(this.causes).flatMap((cause) => [`† ${cause}`, ""]));
    this.causes.clear();
  }
}

const textOf = (cell: Cell): string => (typeof cell === "number" ? figure(cell) : cell);

/** A number as the tables print it: integers whole, others to `digits` significant digits. */
export function figure(value: number, digits = 3): string {
  if (Number.isInteger(value)) return String(value);
  const size = Math.abs(value);
  return size < 0.01 || size >= 1e5 ? value.toExponential(digits - 1) : String(Number(value.toPrecision(digits)));
}
