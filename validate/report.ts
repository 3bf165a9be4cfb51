/** One page of docs/validation, built up as its checks run. */
export class Report {
  readonly lines: string[] = [];
  readonly misses: string[] = [];

  heading(title: string): void {
    this.text(`## ${title}`);
  }

  /** A paragraph of Markdown: the method, the source of the reference, or why a figure differs. */
  text(markdown: string): void {
    this.add([markdown]);
  }

  table(header: readonly string[], rows: readonly (readonly (string | number)[])[]): void {
    const cell = (value: string | number): string => (typeof value === "number" ? figure(value) : value);
    const all = [header, header.map(() => "---"), ...rows];
    this.add(all.map((row) => `| ${row.map(cell).join(" | ")} |`));
  }

  /** A table cell that says whether a target is met. A miss makes `npm run validate` fail. */
  verdict(what: string, met: boolean): string {
    if (!met) this.misses.push(what);
    return met ? "met" : "**missed**";
  }

  private add(lines: string[]): void {
    this.lines.push(...lines, "");
    console.log(`${lines.join("\n")}\n`);
  }
}

/** A number as the tables print it: integers whole, others to `digits` significant digits. */
export function figure(value: number, digits = 3): string {
  if (Number.isInteger(value)) return String(value);
  const size = Math.abs(value);
  return size < 0.01 || size >= 1e5 ? value.toExponential(digits - 1) : String(Number(value.toPrecision(digits)));
}

/** What a file in sections/ exports by default. Its page has the file's name. */
export interface Section {
  readonly title: string;
  run(report: Report): Promise<void>;
}
