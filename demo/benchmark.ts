import type { Backend } from "../src/backend/backend.js";
import { createBackend } from "../src/backend/browser.js";
import { benchReport } from "../src/benchmark/report.js";
import { PARTS, runSuite, type SuiteOptions, type SuiteResults } from "../src/benchmark/suite.js";
import { legendOf, notesOf, tablesOf } from "../src/benchmark/tables.js";
import { DeviceError, messageOf } from "../src/errors.js";
import { byId, download, make } from "./dom.js";
import type { Store } from "./store.js";

async function measure(options: SuiteOptions): Promise<SuiteResults> {
  const gpu = await createBackend("gpu").catch((error) => {
    if (error instanceof DeviceError) return [];
    throw error;
  });
  const backends: Backend[] = [await createBackend("cpu"), gpu].flat();
  try {
    return await runSuite(backends, options);
  } finally {
    for (const backend of backends) backend.dispose();
  }
}

function present(results: SuiteResults): HTMLElement[] {
  const gpu = results.backends.find(({ kind }) => kind === "gpu");
  const warnings = [
    !gpu && "WebGPU is not available here, so only the CPU was timed.",
    gpu?.adapter.software && "A software adapter runs WebGPU on the CPU. Its times say nothing about a GPU's.",
    !results.correct && "Some of the timed runs gave a wrong answer: see the Check columns.",
  ];
  const row = (tag: "th" | "td", cells: readonly string[]): HTMLElement =>
    make("tr", {}, ...cells.map((cell) => make(tag, {}, cell)));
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
      const results = await measure({
        parts: PARTS.filter((name) => !part.value || name === part.value),
        cells: grid.value ? [Number(grid.value)] : undefined,
        signal: stop.signal,
        onProgress: (share, text) => status.replaceChildren(`${Math.round(100 * share)}% · ${text}`),
      });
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
