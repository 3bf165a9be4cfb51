// npm run validate [-- SECTION...]: runs the long comparisons, and rewrites their pages in docs/validation.
import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { Report, type Section } from "./report.js";

const known = readdirSync("validate/sections").map((file) => file.replace(/\.ts$/, ""));
const asked = process.argv.slice(2);
const unknown = asked.filter((name) => !known.includes(name));
if (unknown.length > 0) {
  console.error(`There is no section ${unknown.join(" or ")}. Choose from: ${known.join(", ")}.`);
  process.exit(2);
}

const misses: string[] = [];
for (const name of asked.length > 0 ? asked : known) {
  const section: Section = (await import(`./sections/${name}.ts`)).default;
  const report = new Report();
  report.text(`# ${section.title}`);
  report.text(`Written by \`npm run validate -- ${name}\`.`);
  await section.run(report);
  mkdirSync("docs/validation", { recursive: true });
  writeFileSync(`docs/validation/${name}.md`, report.lines.join("\n"));
  misses.push(...report.misses.map((what) => `${name}: ${what}`));
}
if (misses.length > 0) {
  console.error(`Targets missed:\n${misses.join("\n")}`);
  process.exitCode = 1;
}
