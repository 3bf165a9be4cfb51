// npm run validate [-- [--full] SECTION...]: runs the long comparisons, and rewrites their pages in docs/validation.
import { fork } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import { fingerprintOf } from "./fingerprint.js";
import { Report, type Section } from "./report.js";

/** Sections that run side by side. More would gain little, and the large grids would compete for memory. */
const MOST_AT_ONCE = 2;
/** So that each of them keeps to one core, on the CPU backend and on a software adapter. */
const ONE_THREAD = { HIERFLOW_THREADS: "1", LP_NUM_THREADS: "1" };

const full = process.argv.includes("--full");
const asked = process.argv.slice(2).filter((word) => word !== "--full");
const load = async (name: string): Promise<Section> => (await import(`./sections/${name}.ts`)).default;

/** Runs a section in this process and writes its page. Gives the checks that failed. */
async function writePage(name: string): Promise<string[]> {
  const [section, page] = [await load(name), `docs/validation/${name}.md`];
  const previous = existsSync(page) ? readFileSync(page, "utf8") : "";
  const report = new Report(full, previous, fingerprintOf(`validate/sections/${name}.ts`));
  report.text(`# ${section.title}`);
  report.text(`Written by \`npm run validate -- ${name}\`.`);
  await section.run(report);
  writeFileSync(page, report.lines.join("\n"));
  return report.failures;
}

/** Runs a section in a process of its own, so that a crash ends no other. Gives what failed. */
async function runApart(name: string, env: NodeJS.ProcessEnv): Promise<string[]> {
  const started = performance.now();
  let failures: string[] | undefined;
  const child = fork(fileURLToPath(import.meta.url), [name, ...(full ? ["--full"] : [])], {
    env: { ...process.env, ...env, HIERFLOW_SECTION: name },
    execArgv: ["--enable-source-maps"],
  });
  child.on("message", (message: string[]) => {
    failures = message;
  });
  await once(child, "close");
  failures ??= ["it stopped before its end, and its page is as it was"];
  const seconds = Math.round((performance.now() - started) / 1000);
  console.log(`${name}: ${failures.length > 0 ? "FAILED" : "holds"}, ${seconds} s`);
  return failures.map((what) => `${name}: ${what}`);
}

/** Rewrites the table of docs/validation.md, from the titles of the sections' pages. */
function listPages(names: readonly string[]): void {
  const rows = names
    .filter((name) => existsSync(`docs/validation/${name}.md`))
    .map((name) => {
      const [title] = readFileSync(`docs/validation/${name}.md`, "utf8").split(/\r?\n/);
      return `| [${name}](validation/${name}.md) | ${title.replace("# ", "")} |\n`;
    });
  const table = `| Section | Subject |\n|---|---|\n${rows.join("")}`;
  const index = readFileSync("docs/validation.md", "utf8");
  writeFileSync(
    "docs/validation.md",
    index.replace(/(^\|.*\r?\n)+/m, () => table),
  );
}

async function runAll(): Promise<void> {
  const known = readdirSync("validate/sections")
    .sort()
    .map((file) => file.replace(/\.ts$/, ""));
  const unknown = asked.filter((name) => !known.includes(name));
  if (unknown.length > 0) {
    console.error(`There is no section ${unknown.join(" or ")}. Give --full, or any of: ${known.join(", ")}.`);
    process.exit(2);
  }
  const [timed, untimed, failures]: string[][] = [[], [], []];
  for (const name of new Set(asked.length > 0 ? asked : known)) ((await load(name)).timed ? timed : untimed).push(name);

  const workThrough = async (queue: string[], env = {}): Promise<void> => {
    for (let name = queue.shift(); name; name = queue.shift()) failures.push(...(await runApart(name, env)));
  };
  await Promise.all(
    Array.from({ length: Math.min(MOST_AT_ONCE, availableParallelism()) }, () => workThrough(untimed, ONE_THREAD)),
  );
  await workThrough(timed);
  listPages(known);

  console.log(`In all: ${Math.round(performance.now() / 1000)} s. The pages are in docs/validation.`);
  if (failures.length > 0) {
    console.error(`These no longer hold:\n${failures.join("\n")}`);
    process.exitCode = 1;
  }
}

const { HIERFLOW_SECTION } = process.env;
if (HIERFLOW_SECTION) process.send?.(await writePage(HIERFLOW_SECTION), () => process.exit());
else await runAll();
