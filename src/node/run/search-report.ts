// The part of a report that tells of a search for an accuracy.
import type { Convergence } from "../../simulation/search/search.js";
import { lineChart } from "../../view/plot/chart.js";
import { type Markup, markup, table } from "../../view/plot/html.js";
import { formatSeconds } from "../terminal.js";
import type { Summary } from "./summary.js";

type Searched = Summary & Partial<Omit<Convergence, "simulation"> & { readonly accuracy: number }>;

/** Nothing, for a run that no search has chosen. */
export function searchSection({ trials, accuracy }: Searched): Markup | undefined {
  if (!trials || accuracy === undefined) return undefined;
  const judged = trials.filter(({ estimatedError }) => estimatedError !== undefined);
  const times = trials.map(({ seconds }) => seconds);
  const chart = lineChart({
    title: "Error against time",
    x: { label: "seconds that a trial took", log: true },
    y: { label: "estimated error", log: true },
    series: [
      {
        label: "trials",
        x: judged.map(({ seconds }) => seconds),
        y: judged.map(({ estimatedError = 0 }) => estimatedError),
        marker: "circle",
      },
      { label: "asked for", x: [Math.min(...times), Math.max(...times)], y: [accuracy, accuracy], line: "dashed" },
    ],
  });
  const rows = trials.map(({ cells, order, steps, seconds, estimatedError }) => [
    cells.join(" × "),
    order,
    steps,
    formatSeconds(seconds),
    estimatedError?.toExponential(1) ?? "none",
  ]);
  return markup`<h2>Accuracy</h2>\n${chart}${table(["Cells", "Order", "Steps", "Time", "Estimated error"], rows)}`;
}
