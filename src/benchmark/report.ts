import { lineChart, type Series } from "../view/plot/chart.js";
import { gallery, type Markup, markup, page, table } from "../view/plot/html.js";
import { type BackendResults, FLOW_NAMES, type SuiteResults } from "./suite.js";
import { labelOf, legendOf, notesOf, tablesOf } from "./tables.js";

interface Point {
  readonly equation: string;
  readonly cells: number;
  readonly value: number;
}

function chart(
  results: SuiteResults,
  title: string,
  label: string,
  pointsOf: (backend: BackendResults) => Point[],
): Markup | false {
  const series = results.backends.flatMap((backend, colour) =>
    FLOW_NAMES.flatMap((equation, k): Series[] => {
      const points = pointsOf(backend).filter((point) => point.equation === equation);
      const [x, y] = [points.map(({ cells }) => cells), points.map(({ value }) => value)];
      const line = k === 0 ? "solid" : "dashed";
      return points.length > 0
        ? [{ label: `${labelOf(backend)}, ${equation}`, x, y, colour, line, marker: "circle" }]
        : [];
    }),
  );
  return (
    series.length > 0 && lineChart({ title, x: { label: "cells a side", log: true }, y: { label, log: true }, series })
  );
}

/** The results as one self-contained HTML page. */
export function benchReport(results: SuiteResults): string {
  const list = (lines: string[]): Markup => markup`<ul>${lines.map((line) => markup`<li>${line}</li>`)}</ul>\n`;
  const notes = notesOf(results);
  return page("hierflow benchmark", [
    list(legendOf(results)),
    results.backends.some(({ adapter }) => adapter.software) &&
      markup`<p><strong>A software adapter runs WebGPU on the CPU. Its times say nothing about a GPU's; its counts do.</strong></p>\n`,
    !results.correct &&
      markup`<p><strong>Some of the timed runs gave a wrong answer: see the Check columns.</strong></p>\n`,
    gallery([
      chart(results, "A classical step", "ns a cell", ({ steps }) =>
        steps.map((result) => ({ ...result, value: (1e9 * result.step.median) / result.cells ** 2 })),
      ),
      chart(results, "Multilevel over classical", "speed-up", ({ methods }) =>
        methods.map((result) => ({ ...result, value: result.classical.median / result.multilevel.median })),
      ),
    ]),
    markup`<p>Times are medians, ± half the range of the samples.</p>\n`,
    tablesOf(results).map(({ title, header, rows }) => markup`<h2>${title}</h2>\n${table(header, rows)}`),
    notes.length > 0 && markup`<h2>Left out</h2>\n${list(notes)}`,
  ]);
}
