import { diagramCurves } from "../../analysis/bifurcation/curves.js";
import type { Diagram, SpecialPoint, SteadyState } from "../../analysis/bifurcation/diagram.js";
import { lineChart, type Series } from "../plot/chart.js";
import type { Markup } from "../plot/html.js";

const MARKS = [
  { type: "branch", label: "branch point", marker: "square" },
  { type: "fold", label: "fold", marker: "triangle" },
  { type: "hopf", label: "Hopf point", marker: "circle" },
] as const satisfies readonly { type: SpecialPoint["type"]; label: string; marker: Series["marker"] }[];

function coordinates(states: readonly SteadyState[]): Pick<Series, "x" | "y"> {
  return { x: states.map(({ parameter }) => parameter), y: states.map(({ norm }) => norm) };
}

/** Diagrams in one chart, a colour for each: stable solutions solid, unstable ones dashed, special points marked. */
export function diagramChart(diagrams: readonly Diagram[], title?: string): Markup {
  const key = { ...coordinates([]), colour: "currentColor" };
  const legend: Series[] = [
    ...diagrams.map(({ label }, colour) => ({ ...key, label, colour })),
    { ...key, label: "stable" },
    { ...key, label: "unstable", line: "dashed" },
    ...MARKS.filter(({ type }) => diagrams.some(({ points }) => points.some((point) => point.type === type))).map(
      ({ label, marker }): Series => ({ ...key, label, marker, line: "none" }),
    ),
  ];
  const lines = diagrams.flatMap((diagram, colour) =>
    diagramCurves(diagram).map(
      ({ stable, solutions }): Series => ({ ...coordinates(solutions), colour, line: stable ? "solid" : "dashed" }),
    ),
  );
  const marks = diagrams.flatMap(({ points }, colour) =>
    MARKS.map(
      ({ type, marker }): Series => ({
        ...coordinates(points.filter((point) => point.type === type)),
        colour,
        marker,
        line: "none",
      }),
    ),
  );
  const ends = diagrams.flatMap(({ range }) => range);
  const top = lines.flatMap(({ y }) => Array.from(y)).reduce((a, b) => Math.max(a, b), 0) || 1;
  return lineChart({
    title,
    x: { label: "θ", range: [Math.min(...ends), Math.max(...ends)] },
    // The margin lifts the branch u = 0 off the frame.
    y: { label: "L² norm of u", range: [-0.03 * top, 1.05 * top] },
    series: [...legend, ...lines, ...marks],
    width: 800,
    height: 500,
  });
}
