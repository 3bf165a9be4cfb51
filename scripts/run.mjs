// Runs a TypeScript program of the project in Node: node scripts/run.mjs FILE [ARGUMENT]...
import { rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { bundle, root } from "./bundle.mjs";

const [entry] = process.argv.splice(2, 1);
const outfile = join(root, ".cache", `run-${process.pid}.mjs`);
await bundle({ entryPoints: [resolve(entry)], outfile, platform: "node", packages: "external", sourcemap: "inline" });
process.on("exit", () => rmSync(outfile, { force: true }));
process.setSourceMapsEnabled(true);
await import(pathToFileURL(outfile).href);
