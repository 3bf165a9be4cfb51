// The builds for browsers, and a server for them.
import { cp, mkdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { preview } from "vite";
import { bundle, root } from "./bundle.mjs";
import { esbuildForms } from "./forms.mjs";
import { bareKeys, namedMatrices, packModules, shortTexts, tabledColours } from "./web-size.mjs";

const small = { minify: true, charset: "utf8" };

/**
 * Writes hierflow-element.js: one module that imports nothing. All its code is in one function, whose text is also its
 * worker's. Newer syntax is lowered here, or a user's bundler would lower it with helpers from outside that function.
 */
export async function buildElement(outdir) {
  const shaders = [];
  const { outputFiles } = await bundle({
    ...small,
    entryPoints: ["src/view/element/bundle.ts"],
    plugins: [esbuildForms, shortTexts(shaders), bareKeys, namedMatrices, tabledColours],
    write: false,
    format: "iife",
    target: "es2020",
    tsconfigRaw: { compilerOptions: { useDefineForClassFields: false, alwaysStrict: true } },
    globalName: "parts",
  });
  const body = `const shaderTexts=${JSON.stringify(shaders)};${await packModules(outputFiles[0].text)}return parts`;
  await mkdir(outdir, { recursive: true });
  await writeFile(
    join(outdir, "hierflow-element.js"),
    `function wholeBundle(){${body}}export const{HierflowSim}=wholeBundle();`,
  );
}

/** Writes the demo. The element goes with it, for the tag that the demo offers. */
export async function buildDemo(outdir) {
  const entryPoints = { demo: "demo/main.ts", style: "demo/style.css", worker: "demo/worker.ts" };
  await Promise.all([bundle({ ...small, entryPoints, outdir }), buildElement(outdir)]);
  for (const name of ["index.html", "thumbnails"]) {
    await cp(join(root, "demo", name), join(outdir, name), { recursive: true });
  }
}

/** With these a page has shared memory, and so threads on the CPU. */
const ISOLATION = { "Cross-Origin-Opener-Policy": "same-origin", "Cross-Origin-Embedder-Policy": "require-corp" };

/** Serves a folder to this machine alone: on `port`, or on a free one. */
export async function serve(folder, port) {
  const server = await preview({
    root: folder,
    configFile: false,
    logLevel: "silent",
    appType: "mpa",
    build: { outDir: folder },
    preview: { host: "127.0.0.1", port, strictPort: port !== undefined, headers: ISOLATION },
  });
  return { url: `http://127.0.0.1:${server.httpServer.address().port}/`, close: () => server.close() };
}
