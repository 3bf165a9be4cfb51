import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { call, copyTree, install, npm, runIn } from "../../test/support/install.js";
import type { Report, Section } from "../report.js";

const AUTHOR = ["-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"];

async function check(report: Report, scratch: string): Promise<void> {
  const [source, project] = [join(scratch, "source"), join(scratch, "project")];
  await copyTree(process.cwd(), source);
  for (const args of [["init"], ["add", "."], [...AUTHOR, "commit", "--message", "copy"]]) {
    await call(source, "git", ...args);
  }
  const rows: string[][] = [];
  const add = (what: string, result: string, holds: boolean): number =>
    rows.push([what, result, report.verdict(what, holds)]);

  const start = performance.now();
  await npm(source, "start");
  const seconds = (performance.now() - start) / 1000;
  const hasPicture = existsSync(join(source, "runs", "burgers-forced", "u.png"));
  add(
    "`npm start` in a fresh clone leaves a picture, in under a minute",
    `${Math.round(seconds)} s`,
    hasPicture && seconds < 60,
  );

  await install(project, `git+${pathToFileURL(source)}`);
  for (const wanted of ["cpu", "gpu"]) {
    const { time, backend } = await runIn(project, wanted);
    add(
      `Installed from a git URL, \`--backend ${wanted}\``,
      `t = ${time} on ${backend}`,
      time > 0 && backend === wanted,
    );
  }
  report.text(
    "The time includes `npm ci`, and so depends on npm's cache. `npm test` checks the tarball of `npm pack`.",
  );
  report.table(["Check", "Result", ""], rows);
}

export default {
  title: "Installing",
  timed: true,
  async run(report) {
    const scratch = mkdtempSync(join(tmpdir(), "hierflow-install-"));
    await check(report, scratch).finally(() => rmSync(scratch, { recursive: true, force: true }));
  },
} satisfies Section;
