import { createServer } from "node:http";
import { launch } from "puppeteer-core";
import { bundle } from "./bundle.mjs";
import { findBrowser } from "./system.mjs";

const QUIET = [
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];
const SWIFTSHADER = [
  "--enable-unsafe-webgpu",
  "--enable-features=Vulkan",
  "--use-angle=swiftshader",
  "--use-vulkan=swiftshader",
  "--use-webgpu-adapter=swiftshader",
];
const HARDWARE = [
  "--enable-unsafe-webgpu",
  "--enable-gpu",
  ...(process.platform === "linux" ? ["--enable-features=Vulkan"] : []),
];

/** Headless Chrome with a software WebGPU adapter, with the machine's own (`software` false), or with no WebGPU. */
export function launchChrome({ webgpu = true, software = true } = {}) {
  const executablePath = findBrowser();
  if (!executablePath) throw new Error("Chrome was not found: install Debian's chromium, or set CHROME_PATH");
  const sandbox = process.getuid?.() === 0 ? ["--no-sandbox"] : [];
  const args = [...QUIET, ...sandbox, ...(webgpu ? (software ? SWIFTSHADER : HARDWARE) : ["--disable-gpu"])];
  return launch({ executablePath, args, protocolTimeout: 3_600_000 });
}

/** The headers with which a page may share memory with its workers. */
export const ISOLATED = { "cross-origin-opener-policy": "same-origin", "cross-origin-embedder-policy": "require-corp" };

/** Opens a page on 127.0.0.1 in which the exports of the module `source` are `globalThis.subject`. */
export async function openModule(source, options) {
  const built = await bundle({ stdin: { contents: source, resolveDir: process.cwd() }, write: false });
  const server = createServer((request, response) => {
    const isScript = request.url === "/subject.js";
    for (const [name, value] of Object.entries(options?.headers ?? {})) response.setHeader(name, value);
    response.setHeader("content-type", isScript ? "text/javascript" : "text/html");
    response.end(isScript ? built.outputFiles[0].text : "<!doctype html><title>test</title>");
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const browser = await launchChrome(options);
  const page = await browser.newPage();
  await page.goto(`http://127.0.0.1:${server.address().port}/`);
  await page.evaluate('import("/subject.js").then((module) => { globalThis.subject = module; })');
  return {
    page,
    async close() {
      await browser.close();
      server.close();
    },
  };
}
