// The builds for browsers, and a server for them.
import { cp } from "node:fs/promises";
import { join } from "node:path";
import { context } from "esbuild";
import { bundle, root } from "./bundle.mjs";

const small = { minify: true, charset: "utf8" };

/** Writes hierflow-element.js: one module that imports nothing. */
export function buildElement(outdir) {
  return bundle({ ...small, entryPoints: { "hierflow-element": "src/view/element/index.ts" }, outdir });
}

/** Writes the demo. The element goes with it, for the tag that the demo offers. */
export async function buildDemo(outdir) {
  const entryPoints = { demo: "demo/main.ts", style: "demo/style.css", worker: "demo/bifurcation/worker.ts" };
  await Promise.all([bundle({ ...small, entryPoints, outdir }), buildElement(outdir)]);
  for (const name of ["index.html", "thumbnails"]) {
    await cp(join(root, "demo", name), join(outdir, name), { recursive: true });
  }
}

/** Serves a folder to this machine alone: on `port`, or on a free one. */
export async function serve(folder, port) {
  const server = await context({ logLevel: "silent", write: false });
  const address = await server.serve({ servedir: folder, host: "127.0.0.1", port });
  return { url: `http://127.0.0.1:${address.port}/`, close: () => server.dispose() };
}
