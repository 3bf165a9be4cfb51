// Computes one diagram off the page's thread.
import { bifurcate, type Diagram, type DiagramCurve, diagramCurves } from "../../src/analysis/bifurcation/index.js";
import type { Case } from "../../src/case/schema/index.js";
import { messageOf } from "../../src/errors.js";

export interface Drawing {
  readonly diagram: Diagram;
  readonly curves: readonly DiagramCurve[];
}

export type Report = { readonly branches: number } | { readonly error: string } | Drawing;

const report = (message: Report): void => postMessage(message);

addEventListener("message", async ({ data }: MessageEvent<Case>) => {
  try {
    const diagram = await bifurcate(data, { onBranch: ({ id }) => report({ branches: id + 1 }) });
    report({ diagram, curves: diagramCurves(diagram) });
  } catch (error) {
    report({ error: messageOf(error) });
  }
});
