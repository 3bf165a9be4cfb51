import uPlot from "uplot";
import { summarise } from "../../src/benchmark/timing.js";
import { InputError, messageOf } from "../../src/errors.js";
import type { HierflowSim } from "../../src/view/element/index.js";
import { shortNumber } from "../../src/view/plot/labels.js";
import { axisOf, createChart, themed } from "../chart.js";
import { byId, make, row } from "../dom.js";
import { factsIn } from "../flow/stage.js";
import { inWorker } from "../job.js";
import type { Store } from "../store.js";
import type { Entry, Report } from "./run.js";
import { type Standing, verdictOf } from "./verdict.js";

/** The steps of a race whose length the visitor has not set, on the page's grid. */
const USUAL_STEPS = 300;
const [MOST_RUNNERS, MOST_DECADES] = [6, 7];
const COLOURS = ["accent", "second", "third"];

function verdictIn(runner: Standing, rival: Standing): HTMLElement {
  const { error, gain, isBound } = verdictOf(runner, rival) ?? {};
  const at = `at an error of ${shortNumber(error ?? 0, 2)}`;
  const speed = gain && `${isBound ? "over " : ""}${shortNumber(Math.max(gain, 1 / gain), 2)}×`;
  const [figure, words] =
    error === undefined
      ? ["No result", "on these grids"]
      : gain
        ? [`${speed} ${gain > 1 ? "faster" : "slower"}`, `than ${rival.name}, ${at}`]
        : ["No clear gain", `over ${rival.name}, ${at}`];
  const least = Math.min(...runner.laps.map((lap) => lap.error));
  const beyond = error !== undefined && least < error / 2 ? `. It goes on to ${shortNumber(least, 2)}` : "";
  return make("p", {}, runner.name, make("strong", {}, figure), `${words}${beyond}.`);
}

function tableOf(standings: readonly Standing[]): HTMLElement {
  const rows = standings.flatMap(({ name, laps }) =>
    laps.map(({ cells, seconds, error }) => {
      const { median, spread } = summarise(seconds);
      const time = `${shortNumber(median, 2)} ± ${Math.round(100 * spread)}%`;
      return row("td", [name, cells.join(" × "), time, shortNumber(error, 2)]);
    }),
  );
  return make("table", {}, row("th", ["Runner", "Cells", "Seconds", "Error"]), ...rows);
}

/** Returns what plots the standings. An order has a colour, and multilevel is dashed. */
function createPlot(): (standings: readonly Standing[]) => void {
  let styles: { colour: string; isDashed: boolean }[] = [];
  const series = Array.from({ length: MOST_RUNNERS }, (_, k): uPlot.Series => {
    const stroke = (): string => themed(styles[k]?.colour ?? "accent")();
    return { stroke, width: 2, spanGaps: true, points: { show: true, size: 7, fill: stroke } };
  });
  const splits = (_: uPlot, __: number, least: number, most: number): number[] => {
    const [first, last] = [least, most].map((end) => Math.round(Math.log10(end)));
    const stride = Math.ceil((last - first) / MOST_DECADES);
    return Array.from(
      { length: Math.floor((last - first) / stride) + 1 },
      (_, k) => 10 ** (last - k * stride),
    ).reverse();
  };
  const decades = { splits, filter: (_: uPlot, ticks: number[]): number[] => ticks };
  const range = (_: uPlot, least: number, most: number): uPlot.Range.MinMax =>
    least > 0 ? [10 ** Math.floor(Math.log10(least)), 10 ** Math.ceil(Math.log10(1.01 * most))] : [1e-3, 1];
  const scale = { distr: 3, range };
  const chart = createChart(byId("race-chart"), {
    series: [{}, ...series],
    scales: { x: scale, y: scale },
    axes: [axisOf("seconds of stepping", { size: 28, ...decades }), axisOf("error", { size: 48, ...decades })],
  });
  return (standings) => {
    const families = [...new Set(standings.map(({ name }) => name.replace("multilevel", "classical")))];
    styles = standings.map(({ name }) => ({
      colour: COLOURS[families.indexOf(name.replace("multilevel", "classical"))],
      isDashed: name.endsWith("multilevel"),
    }));
    const tables = series.map((_, k): uPlot.AlignedData => {
      chart.series[k + 1].dash = styles[k]?.isDashed ? [6 * devicePixelRatio, 4 * devicePixelRatio] : [];
      const points = (standings[k]?.laps ?? [])
        .map(({ seconds, error }) => [summarise(seconds).median, error])
        .filter((point) => Math.min(...point) > 0)
        .sort(([a], [b]) => a - b);
      return [points.map(([time]) => time), points.map(([, error]) => error)];
    });
    chart.setData(uPlot.join(tables));
    const keys = standings.map(({ name }, k) =>
      make("span", { className: `${styles[k].colour}${styles[k].isDashed ? " broken" : ""}` }, name),
    );
    byId("race-key").replaceChildren(...keys);
  };
}

/** Error against time for the page's case, by every order and method, or on both backends. */
export function mountRace(store: Store, sim: HierflowSim): void {
  const [kind, until] = [byId<HTMLSelectElement>("race-kind"), byId<HTMLInputElement>("race-end")];
  const [button, plot] = [byId("race-start"), createPlot()];
  let stop: AbortController | undefined;

  const show = ({ status, standings, notes }: Report): void => {
    byId("race-status").textContent = status;
    byId("race-result").replaceChildren(...standings.slice(1).map((one) => verdictIn(one, standings[0])));
    byId("race-table").replaceChildren(
      ...(standings.length > 0 ? [tableOf(standings)] : []),
      ...notes.map((note) => make("p", {}, note)),
    );
    plot(standings);
  };
  const clear = (): void => show({ status: "", standings: [], notes: [] });

  const entryOf = (): Entry => {
    const [facts, end] = [factsIn(sim), until.valueAsNumber];
    if (!facts) throw new InputError(sim.error?.message ?? "The case is still being set up.");
    if (!(end > 0)) throw new InputError("The race needs an end time above 0.");
    // All must come to the same time, so none may stop at a steady state.
    const input = { ...facts.case, time: { ...facts.case.time, end, steady: undefined } };
    return { input, rivals: kind.value as Entry["rivals"], backend: facts.backend.kind };
  };

  button.addEventListener("click", async () => {
    if (stop) return stop.abort(new Error("The race was stopped."));
    stop = new AbortController();
    button.textContent = "Stop";
    clear();
    try {
      const entry = entryOf();
      show(await inWorker(stop.signal, (channel) => channel.call("race", [entry], { onProgress: show })));
    } catch (error) {
      byId("race-status").textContent = messageOf(error);
    }
    [stop, button.textContent] = [undefined, "Start the race"];
  });
  store.watch(["text"], clear);
  store.watch(["tab", "text"], () => stop?.abort(new Error("The race was stopped.")));
  sim.addEventListener("load", () => {
    const facts = factsIn(sim);
    if (facts) until.value = shortNumber(Math.min(facts.case.time.end || 1, USUAL_STEPS * facts.dt), 2);
  });
}
