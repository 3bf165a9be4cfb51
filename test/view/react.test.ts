// The element as a React project has it: bundled again with the page's own code, and type-checked as JSX.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { bundle, root } from "../../scripts/bundle.mjs";
import { buildElement } from "../../scripts/web.mjs";
import { useSite } from "../support/site.js";

const COMPONENT = `import "hierflow/element";
import type { HierflowSim } from "hierflow/element";
import { useRef, useState } from "react";

export function Flow({ reynolds }: { reynolds: number }) {
  const [time, setTime] = useState(0);
  const [loads, setLoads] = useState(0);
  const sim = useRef<HierflowSim>(null);
  return (
    <>
      <hierflow-sim
        ref={sim}
        id="sim"
        style={{ width: 60 }}
        case={{ equation: "navier-stokes", reynolds, grid: { cells: 8 }, boundary: { top: { u: 1 } }, time: { end: 5 } }}
        method="classical"
        autoplay
        surface={false}
        onload={() => setLoads((count) => count + 1)}
        onframe={({ detail }) => setTime(detail.time)}
      />
      <output id="log">{JSON.stringify({ time, loads })}</output>
    </>
  );
}
`;

const MAIN = `${COMPONENT}
import { StrictMode } from "react";
import { createRoot } from "react-dom/client";
const page = createRoot(document.body.appendChild(document.createElement("div")));
globalThis.render = (reynolds) => page.render(<StrictMode><Flow reynolds={reynolds} /></StrictMode>);`;

const site = useSite(async (folder) => {
  await buildElement(folder);
  await bundle({
    stdin: { contents: MAIN, loader: "tsx", resolveDir: root },
    alias: { "hierflow/element": join(folder, "hierflow-element.js") },
    jsx: "automatic",
    minify: true,
    target: "es2020",
    outfile: join(folder, "main.js"),
  });
  const page = (policy) =>
    `<!doctype html><link rel="icon" href="data:,">${policy}<script type="module" src="main.js"></script>`;
  writeFileSync(join(folder, "index.html"), page(""));
  writeFileSync(
    join(folder, "strict.html"),
    page(`<meta http-equiv="Content-Security-Policy" content="worker-src 'none'">`),
  );
});

const runUntil = (page, loads) =>
  page
    .waitForFunction(
      (loads) => {
        const log = JSON.parse(globalThis.log?.textContent ?? "{}");
        return log.loads >= loads && log.time > 0.2 && { ...log, said: sim.shadowRoot.querySelector("p").textContent };
      },
      {},
      loads,
    )
    .then((handle) => handle.jsonValue());

test("React renders at every frame without a restart, the worker runs, and another case starts again", async () => {
  const page = await site.open("/");
  await page.evaluate(() => render(100));
  expect(await runUntil(page, 1)).toMatchObject({ loads: 1, said: "" });
  expect(page.workers()).toHaveLength(1);
  await page.evaluate(() => render(200));
  expect(await runUntil(page, 2)).toMatchObject({ loads: 2 });
  expect(await page.evaluate(() => sim.simulation.case.reynolds)).toBe(200);
  await page.close();
});

test("where a page forbids workers, it runs on the page's thread and says so", async () => {
  const page = await site.open("/strict.html");
  page.removeAllListeners("console");
  await page.evaluate(() => render(100));
  expect((await runUntil(page, 1)).said).toMatch(/No worker could start/);
  await page.close();
});

test("the package's types know the tag in JSX, and refuse what it does not take", () => {
  // Inside the package, "hierflow" resolves to what it has built.
  const folder = mkdtempSync(join(root, "dist", "jsx-"));
  try {
    writeFileSync(join(folder, "flow.tsx"), `${COMPONENT}export const bad = <hierflow-sim backend="webgl" />;\n`);
    const options = [
      "--ignoreConfig",
      "--strict",
      "--noEmit",
      "--jsx",
      "react-jsx",
      "--target",
      "es2022",
      "--module",
      "nodenext",
    ];
    const tsc = join(root, "node_modules/typescript/bin/tsc");
    const { stdout } = spawnSync(process.execPath, [tsc, "flow.tsx", ...options], { cwd: folder, encoding: "utf8" });
    expect(stdout.match(/error TS.*/g)).toEqual([expect.stringMatching(/"webgl"/)]);
  } finally {
    rmSync(folder, { recursive: true });
  }
});
