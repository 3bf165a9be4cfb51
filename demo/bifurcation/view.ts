import { caseTexts } from "../../src/case/built-in.js";
import { messageOf } from "../../src/errors.js";
import { shortNumber } from "../../src/view/plot/labels.js";
import { axisOf, createChart, themed } from "../chart.js";
import { byId } from "../dom.js";
import { inWorker } from "../job.js";
import type { Store } from "../store.js";
import { type Choice, DiagramChart, type Drawing } from "./diagram.js";

const POINT_NAMES = { branch: "a branch point", fold: "a fold", hopf: "a Hopf point" };

/** The diagram of the page's case, and the solution at a chosen point of it. */
export function mountBifurcation(store: Store): void {
  const [status, note] = [byId("diagram-status"), byId("solution-note")];
  const slider = byId<HTMLInputElement>("branch-place");
  const profile = createChart(byId("solution"), {
    series: [{}, { stroke: themed("second"), width: 2, points: { size: 5, fill: themed("second") } }],
    axes: [axisOf("x", { size: 28 }), axisOf("u", { size: 40 })],
  });
  let drawing: Drawing | undefined;
  let branch = 0;
  /** What stops the computation, and the case that it was given. */
  let job: { stop: AbortController; text: string } | undefined;

  const choose = (choice: Choice): void => {
    const solutions = drawing?.diagram.branches[choice.branch]?.solutions;
    if (!drawing || !solutions) return;
    const solution = solutions[choice.place];
    const { parameter, norm, unstable, type, u } = solution;
    branch = choice.branch;
    Object.assign(slider, { max: solutions.length - 1, value: choice.place });
    chart.mark(solution);
    profile.setData([Array.from(drawing.diagram.x), Array.from(u)]);
    const stability = unstable === 0 ? "stable" : `${unstable} unstable eigenvalue${unstable > 1 ? "s" : ""}`;
    const kind = type ? POINT_NAMES[type] : stability;
    note.textContent = `Branch ${branch} at θ = ${shortNumber(parameter)}, norm ${shortNumber(norm)}: ${kind}.`;
  };
  const chart = new DiagramChart(byId("diagram"), choose);
  const chooseBranch = (id: number): void => {
    const branches = drawing?.diagram.branches ?? [];
    const next = branches.at(id % branches.length);
    if (next) choose({ branch: next.id, place: next.solutions.length >> 1 });
  };
  byId("branch-previous").addEventListener("click", () => chooseBranch(branch - 1));
  byId("branch-next").addEventListener("click", () => chooseBranch(branch + 1));
  slider.addEventListener("input", () => choose({ branch, place: slider.valueAsNumber }));

  const receive = (report: Drawing): void => {
    const { label, branches, points, notices } = report.diagram;
    drawing = report;
    status.textContent = [`${label}: ${branches.length} branches, ${points.length} special points.`, ...notices].join(
      " ",
    );
    chart.show(drawing);
    chooseBranch(1);
  };

  // The tab needs a case with a range of θ.
  byId("tabs")
    .querySelector('[value="bifurcation"]')
    ?.addEventListener(
      "click",
      () => store.resolved.case.bifurcation || store.restart({ text: caseTexts["ks-odd"], field: "" }),
    );
  store.watch(["tab", "text"], ({ tab, text }) => {
    if (job?.text === text && (drawing || tab === "bifurcation")) return;
    job?.stop.abort();
    [job, drawing] = [undefined, undefined];
    if (tab !== "bifurcation") return;
    chart.show(undefined);
    profile.setData([[], []]);
    [status.textContent, note.textContent] = ["Computing…", ""];
    const stop = new AbortController();
    job = { stop, text };
    const onProgress = (branches: number): void => status.replaceChildren(`Computing: ${branches} branches so far…`);
    inWorker(stop.signal, (channel) => channel.call("diagram", [store.resolved.case], { onProgress })).then(
      receive,
      (error) => stop.signal.aborted || status.replaceChildren(messageOf(error)),
    );
  });
}
