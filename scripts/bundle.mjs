import { readFileSync } from "node:fs";
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { esbuildForms } from "./forms.mjs";

export const root = dirname(dirname(fileURLToPath(import.meta.url)));

const rawScripts = {
  name: "raw-scripts",
  setup(build) {
    build.onLoad({ filter: /\.js$/ }, ({ path, suffix }) =>
      suffix === "?raw" ? { contents: readFileSync(path), loader: "text" } : undefined,
    );
  },
};

/** Runs esbuild with the settings that every bundle shares: ES modules, forms compiled, and `?raw` files as text. */
export function bundle(options) {
  return build({
    absWorkingDir: root,
    bundle: true,
    format: "esm",
    target: "es2022",
    loader: { ".wgsl": "text", ".toml": "text" },
    plugins: [esbuildForms, rawScripts],
    logLevel: "warning",
    ...options,
  });
}
