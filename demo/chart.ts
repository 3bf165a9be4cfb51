import uPlot from "uplot";
import { shortNumber } from "../src/view/plot/labels.js";

/** A colour of the theme, as a function that uPlot calls at each drawing. */
export function themed(name: string): () => string {
  return () => {
    // A variable holds both themes' colours; only a property that uses it resolves to one.
    const probe = document.getElementById("colour-probe") as HTMLElement;
    probe.style.color = `var(--${name})`;
    return getComputedStyle(probe).color;
  };
}

export function axisOf(label: string, more: uPlot.Axis = {}): uPlot.Axis {
  const font = "12px system-ui, sans-serif";
  const rule = { stroke: themed("rule"), width: 1 };
  const values = (_: uPlot, ticks: number[]): string[] => ticks.map((tick) => shortNumber(tick, 8));
  const labelling = label ? { label, labelFont: font, labelSize: 16 } : {};
  return { ...labelling, font, stroke: themed("muted"), grid: rule, ticks: { show: false }, values, ...more };
}

/** A live plot that fills `box`, and follows its size and the theme. */
export function createChart(box: HTMLElement, options: Omit<uPlot.Options, "width" | "height">): uPlot {
  const fixed = { pxAlign: false, width: 300, height: 150, legend: { show: false }, cursor: { show: false } };
  const scales = { ...options.scales, x: { time: false, ...options.scales?.x } };
  const chart = new uPlot(
    { ...fixed, padding: [10, 14, 0, 0], ...options, scales },
    [[], ...options.series.slice(1).map(() => [])],
    box,
  );
  new ResizeObserver(() => {
    if (box.clientWidth > 0) chart.setSize({ width: box.clientWidth, height: box.clientHeight });
  }).observe(box);
  document.addEventListener("themechange", () => chart.redraw(false));
  return chart;
}
