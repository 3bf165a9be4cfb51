// The benchmark's results as tables of text, for the terminal, the HTML report and the docs.
import { describeBackend } from "../backend/backend.js";
import type { BackendResults, SuiteResults } from "./suite.js";
import type { Timing } from "./timing.js";

export interface Table {
  readonly title: string;
  readonly header: readonly string[];
  readonly rows: readonly (readonly string[])[];
}

const round = (value: number, digits = 3): string => String(Number(value.toPrecision(digits)));
const check = (correct: boolean): string => (correct ? "ok" : "WRONG");

function spread({ median, spread, samples }: Timing, scale = 1): string {
  return `${round(median * scale)}${samples > 1 ? ` ±${Math.round(100 * spread)}%` : ""}`;
}

/** `cpu`, `gpu`, or `software` for a WebGPU adapter that is no GPU. */
export function labelOf({ kind, adapter }: BackendResults): string {
  return adapter.software ? "software" : kind;
}

/** A line for each backend that says what its label stands for. */
export function legendOf({ backends }: SuiteResults): string[] {
  return backends.map((backend) => {
    const alone = backend.kind === "cpu" && (backend.threads ?? 1) === 1 ? ", 1 thread" : "";
    return `${labelOf(backend)}: ${describeBackend(backend)}${alone}`;
  });
}

export function tablesOf({ backends }: SuiteResults): Table[] {
  const rows = (of: (backend: BackendResults) => string[][]): string[][] =>
    backends.flatMap((backend) => of(backend).map((row) => [labelOf(backend), ...row]));
  const cpu = backends.find(({ kind }) => kind === "cpu");
  const tables: Table[] = [
    {
      title: "A classical step",
      header: [
        "Backend",
        "Equation",
        "Grid",
        "ns a cell",
        "Over a copy",
        "Times the CPU's speed",
        "Set-up, s",
        "Error",
        "Check",
      ],
      rows: rows(({ steps }) =>
        steps.map(({ equation, cells, step, copy, setupSeconds, error, correct }) => {
          const twin = cpu?.steps.find((other) => other.equation === equation && other.cells === cells);
          const ratios = [round(step.median / copy.median), twin ? round(twin.step.median / step.median, 2) : ""];
          return [
            equation,
            `${cells}²`,
            spread(step, 1e9 / cells ** 2),
            ...ratios,
            round(setupSeconds, 2),
            error.toExponential(1),
            check(correct),
          ];
        }),
      ),
    },
    {
      title: "Counts a classical step",
      header: [
        "Backend",
        "Equation",
        "Grid",
        "Dispatches",
        "Submits",
        "Readbacks",
        "Allocations",
        "Bytes moved a cell",
        "Bytes held a cell",
      ],
      rows: rows(({ steps }) =>
        steps.map(({ equation, cells, counts: c }) => {
          const values = [c.dispatches, c.submits, c.readbacks, c.allocations, c.bytesMovedPerCell, c.bytesHeldPerCell];
          return [equation, `${cells}²`, ...values.map((value) => round(value))];
        }),
      ),
    },
    {
      title: "Multilevel against classical",
      header: ["Backend", "Case", "Grid", "End", "Classical, s", "Multilevel, s", "Speed-up", "Share of D", "Check"],
      rows: rows(({ methods }) =>
        methods.map(({ case: name, cells, end, classical, multilevel, share, correct }) => {
          const gain = `${round(classical.median / multilevel.median, 2)}×`;
          return [
            name,
            `${cells}²`,
            round(end),
            spread(classical),
            spread(multilevel),
            gain,
            round(share, 2),
            check(correct),
          ];
        }),
      ),
    },
    {
      title: "Kernels, beside a plain copy of as many bytes",
      header: ["Backend", "Equation", "Grid", "Kernel", "Dispatches", "ns a cell", "GB/s", "Over a copy"],
      rows: rows(({ kernels }) =>
        kernels.map(({ equation, cells, kernel, dispatches, bytes, timing, overCopy }) => {
          const rates = [spread(timing, 1e9 / cells ** 2), round(bytes / timing.median / 1e9), round(overCopy, 2)];
          return [equation, `${cells}²`, kernel, String(dispatches), ...rates];
        }),
      ),
    },
  ];
  return tables.filter((table) => table.rows.length > 0);
}

/** What was left out, and why. */
export function notesOf({ backends }: SuiteResults): string[] {
  return backends.flatMap((backend) => backend.notes.map((note) => `${labelOf(backend)}: ${note}`));
}
