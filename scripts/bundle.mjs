import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

export const root = dirname(dirname(fileURLToPath(import.meta.url)));

/** Runs esbuild with the settings that every bundle shares: ES modules, with shaders and case files as text. */
export function bundle(options) {
  return build({
    absWorkingDir: root,
    bundle: true,
    format: "esm",
    target: "es2022",
    loader: { ".wgsl": "text", ".toml": "text" },
    logLevel: "warning",
    ...options,
  });
}
