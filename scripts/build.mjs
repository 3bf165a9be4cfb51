// Builds dist/: the API for browsers and for Node, the command line, the types, the case schema and the web element.
import { chmodSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { bundle, root } from "./bundle.mjs";
import { runNode, runTool } from "./tools.mjs";

rmSync(join(root, "dist"), { recursive: true, force: true });

// The entries share chunks, so each class exists once. The packages that are imported stay outside.
await bundle({
  entryPoints: { index: "src/index.ts", node: "src/node/index.ts", cli: "src/node/cli.ts" },
  outdir: "dist",
  chunkNames: "chunks/[hash]",
  splitting: true,
  platform: "neutral",
  packages: "external",
});
chmodSync(join(root, "dist", "cli.js"), 0o755);
runTool("typescript", "tsc", ["--project", "tsconfig.build.json"]);
// TypeScript 5 needs WebGPU's types from their package. Later versions have their own, with which those would clash.
for (const folder of [join(root, "dist", "types"), join(root, "dist", "types", "view", "element")]) {
  mkdirSync(folder, { recursive: true });
  writeFileSync(
    join(folder, "index.ts5.d.ts"),
    '/// <reference types="@webgpu/types" />\nexport * from "./index.js";\n',
  );
}
runNode(["scripts/run.mjs", "scripts/write-schema.ts"]);
await import("./build-web.mjs");
