import type uPlot from "uplot";
import type { SteadyState } from "../../src/analysis/bifurcation/index.js";
import { axisOf, createChart, themed } from "../chart.js";
import type { Jobs } from "../jobs.js";

export type Drawing = Awaited<ReturnType<Jobs["diagram"]>>;

/** A solution of a diagram, by its branch and its place along it. */
export interface Choice {
  readonly branch: number;
  readonly place: number;
}

/** Markers are polygons with this many corners. */
const CORNERS = { branch: 24, fold: 3, hopf: 4 };

/** Norm against parameter. Branches double back, which a series cannot, so they are drawn over an empty plot. */
export class DiagramChart {
  private readonly chart: uPlot;
  private drawing: Drawing | undefined;
  private chosen: SteadyState | undefined;

  constructor(box: HTMLElement, onChoice: (choice: Choice) => void) {
    this.chart = createChart(box, {
      series: [{}, { paths: () => null, points: { show: false } }],
      axes: [axisOf("θ", { size: 28 }), axisOf("L² norm", { size: 40 })],
      scales: { y: { range: (_, __, most) => [-0.03 * most, 1.05 * most] } },
      hooks: { draw: [() => this.paint()] },
    });
    this.chart.over.addEventListener("click", ({ offsetX, offsetY }) => {
      const choice = this.nearest(offsetX, offsetY);
      if (choice) onChoice(choice);
    });
  }

  show(drawing: Drawing | undefined): void {
    [this.drawing, this.chosen] = [drawing, undefined];
    const solutions = drawing?.diagram.branches.flatMap((branch) => branch.solutions) ?? [];
    const highest = solutions.reduce((most, { norm }) => Math.max(most, norm), 0) || 1;
    this.chart.setData(drawing ? [[...drawing.diagram.range], [0, highest]] : [[], []]);
  }

  mark(solution: SteadyState): void {
    this.chosen = solution;
    this.chart.redraw(false);
  }

  private pixelOf({ parameter, norm }: SteadyState, ofCanvas: boolean): [number, number] {
    return [this.chart.valToPos(parameter, "x", ofCanvas), this.chart.valToPos(norm, "y", ofCanvas)];
  }

  private nearest(x: number, y: number): Choice | undefined {
    let [best, least]: [Choice | undefined, number] = [undefined, Number.POSITIVE_INFINITY];
    for (const { id, solutions } of this.drawing?.diagram.branches ?? []) {
      const pixels = solutions.map((solution) => this.pixelOf(solution, false));
      // The distance is to the line, and the choice is the nearer end of its piece.
      for (const [k, [x0, y0]] of pixels.entries()) {
        const [x1, y1] = pixels[k + 1] ?? pixels[k];
        const along = ((x - x0) * (x1 - x0) + (y - y0) * (y1 - y0)) / ((x1 - x0) ** 2 + (y1 - y0) ** 2) || 0;
        const share = Math.min(1, Math.max(0, along));
        const gap = Math.hypot(x0 + share * (x1 - x0) - x, y0 + share * (y1 - y0) - y);
        if (gap < least) [best, least] = [{ branch: id, place: k + Math.round(share) }, gap];
      }
    }
    return best;
  }

  private paint(): void {
    if (!this.drawing) return;
    const { ctx: pen } = this.chart;
    const unit = devicePixelRatio;
    const [accent, muted, second, text] = ["accent", "muted", "second", "text"].map((name) => themed(name)());
    const polygon = (solution: SteadyState, corners: number, radius: number): Path2D => {
      const [[x, y], path] = [this.pixelOf(solution, true), new Path2D()];
      for (let k = 0; k <= corners; k++) {
        const angle = (2 * Math.PI * k) / corners;
        path.lineTo(x + radius * unit * Math.sin(angle), y - radius * unit * Math.cos(angle));
      }
      return path;
    };
    pen.save();
    for (const { stable, solutions } of this.drawing.curves.toReversed()) {
      Object.assign(pen, { strokeStyle: stable ? accent : muted, lineWidth: (stable ? 3 : 1.3) * unit });
      pen.setLineDash(stable ? [] : [5 * unit, 4 * unit]);
      pen.beginPath();
      for (const solution of solutions) pen.lineTo(...this.pixelOf(solution, true));
      pen.stroke();
    }
    pen.setLineDash([]);
    Object.assign(pen, { fillStyle: text, strokeStyle: second, lineWidth: 3 * unit });
    for (const point of this.drawing.diagram.points) {
      pen.fill(polygon(point, CORNERS[point.type], point.type === "branch" ? 3.5 : 5.5));
    }
    if (this.chosen) pen.stroke(polygon(this.chosen, CORNERS.branch, 8));
    pen.restore();
  }
}
