// node scripts/run.mjs bench/bifurcation.ts: times whole diagrams, and writes docs/bifurcation-speed.md.
import { writeFileSync } from "node:fs";
import { cpus } from "node:os";
import { bifurcate } from "../src/analysis/bifurcation/index.js";
import { caseOn } from "../validate/bifurcation-reference.js";
import { figure, Report } from "../validate/report.js";

const MOST_SECONDS = 60;
const RUNS = [
  ["chafee-infante", 32, "classical"],
  ["ks-odd", 18, "classical"],
  ["ks-odd", 18, "inertial-form"],
  ["ks-odd", 64, "classical"],
  ["ks-odd", 64, "inertial-form"],
] as const;

const report = new Report();
const rows = [];
for (const [name, cells, method] of RUNS) {
  const start = performance.now();
  const { branches, points, notices } = await bifurcate(caseOn(name, cells, method));
  const seconds = (performance.now() - start) / 1000;
  const solutions = branches.reduce((sum, branch) => sum + branch.solutions.length, 0);
  const verdict = report.verdict(`${name}, ${cells} cells, ${method}`, seconds < MOST_SECONDS && notices.length === 0);
  rows.push([`\`${name}\``, cells, method, branches.length, points.length, solutions, figure(seconds, 2), verdict]);
}
report.text("# Speed of bifurcation diagrams");
report.text(
  `Written by \`node scripts/run.mjs bench/bifurcation.ts\` on one core of ${cpus()[0].model.trim()}, with Node ` +
    `${process.versions.node}. Each row is one run, in this order, with no warm-up. The seconds are wall time.`,
);
report.table(["Case", "Cells", "Method", "Branches", "Special points", "Solutions", "Seconds", ""], rows);
writeFileSync("docs/bifurcation-speed.md", report.lines.join("\n"));
if (report.failures.length > 0) process.exitCode = 1;
