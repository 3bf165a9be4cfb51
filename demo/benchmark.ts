import { benchReport } from "../src/benchmark/report.js";
import { PARTS, type SuiteResults } from "../src/benchmark/suite.js";
import { legendOf, notesOf, tablesOf } from "../src/benchmark/tables.js";
import { messageOf } from "../src/errors.js";
import { adapterKind } from "../src/view/element/device.js";
import { byId, download, make, row } from "./dom.js";
import { inWorker } from "./job.js";
import type { Store } from "./store.js";

function present(results: SuiteResults): HTMLElement[] {
  const gpu = results.backends.find(({ kind }) => kind === "gpu");
  const warnings = [
    !gpu && "WebGPU is not available here, so only the CPU was timed.",
    gpu?.adapter.software && "A software adapter runs WebGPU on the CPU. Its times say nothing about a GPU's.",
    !results.correct && "Some of the timed runs gave a wrong answer: see the Check columns.",
  ];
  return [
    ...warnings.flatMap((warning) => (warning ? make("p", { className: "error" }, warning) : [])),
    make("p", {}, `${legendOf(results).join(". ")}. Times are medians, ± half the range of the samples.`),
    ...tablesOf(results).flatMap(({ title, header, rows }) => [
      make("h2", {}, title),
      make("table", {}, row("th", header), ...rows.map((cells) => row("td", cells))),
    ]),
    ...notesOf(results).map((note) => make("p", {}, note)),
  ];
}

/** The suite of `hierflow bench`, on the visitor's CPU and GPU. */
export function mountBenchmark(store: Store): void {
  const [start, status] = [byId("bench-start"), byId("bench-status")];
  const [part, grid] = ["bench-part", "bench-grid"].map((id) => byId<HTMLSelectElement>(id));
  const [json, report] = ["bench-json", "bench-report"].map((id) => byId<HTMLButtonElement>(id));
  let stop: AbortController | undefined;
  const halt = (): void => stop?.abort(new Error("The benchmark was stopped."));

  start.addEventListener("click", async () => {
    if (stop) return halt();
    stop = new AbortController();
    start.textContent = "Stop";
    try {
      const options = {
        parts: PARTS.filter((name) => !part.value || name === part.value),
        cells: grid.value ? [Number(grid.value)] : undefined,
      };
      const onProgress = (text: string): void => status.replaceChildren(text);
      const withGpu = (await adapterKind()) !== undefined;
      const results = await inWorker(stop.signal, (channel) =>
        channel.call("benchmark", [options, withGpu], { onProgress }),
      );
      byId("bench-result").replaceChildren(...present(results));
      json.onclick = () => download("benchmark.json", new Blob([JSON.stringify(results, null, 2)]));
      report.onclick = () => download("benchmark.html", new Blob([benchReport(results)]));
      json.disabled = report.disabled = false;
      status.textContent = "Done.";
    } catch (error) {
      status.textContent = messageOf(error);
    }
    [stop, start.textContent] = [undefined, "Run the benchmark"];
  });
  // Another view would compute too, and spoil the times.
  store.watch(["tab"], halt);
}
