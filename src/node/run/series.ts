// Reading a run's own CSV files back, for its pictures.
import { createReadStream } from "node:fs";
import { createInterface } from "node:readline";

export interface Table {
  readonly header: readonly string[];
  readonly rows: readonly (readonly number[])[];
}

/** The rows that `keep` picks, thinned out evenly to `most` or fewer, so that memory is bounded. The last one stays. */
export async function readThinned(path: string, most: number, keep = (_: number[]): boolean => true): Promise<Table> {
  let header: string[] | undefined;
  let rows: number[][] = [];
  let last: number[] | undefined;
  let [seen, stride] = [0, 1];
  for await (const line of createInterface({ input: createReadStream(path) })) {
    if (!header) {
      header = line.split(",");
      continue;
    }
    const row = line.split(",").map(Number);
    if (!keep(row)) continue;
    last = row;
    if (seen++ % stride === 0) rows.push(row);
    if (rows.length >= most) [rows, stride] = [rows.filter((_, k) => k % 2 === 0), 2 * stride];
  }
  if (last && rows.at(-1) !== last) rows.push(last);
  return { header: header ?? [], rows };
}

export function column({ header, rows }: Table, name: string): number[] {
  const k = header.indexOf(name);
  return rows.map((row) => row[k]);
}
