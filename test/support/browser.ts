import { createServer } from "node:http";
import { launch } from "puppeteer-core";
import { bundle } from "../../scripts/bundle.mjs";
import { findBrowser } from "../../scripts/system.mjs";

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

/** Headless Chrome with a software WebGPU adapter, or with no WebGPU. */
export function launchChrome({ webgpu = true } = {}) {
  const executablePath = findBrowser();
  if (!executablePath) throw new Error("Chrome was not found: install Debian's chromium, or set CHROME_PATH");
  const sandbox = process.getuid?.() === 0 ? ["--no-sandbox"] : [];
  const args = [...QUIET, ...sandbox, ...(webgpu ? SWIFTSHADER : ["--disable-gpu"])];
  return launch({ executablePath, args, protocolTimeout: 600_000 });
}

/** Opens a page on 127.0.0.1 in which the exports of the module `source` are `globalThis.subject`. */
export async function openModule(source) {
  const built = await bundle({ stdin: { contents: source, resolveDir: process.cwd() }, write: false });
  const server = createServer((request, response) => {
    const isScript = request.url === "/subject.js";
    response.setHeader("content-type", isScript ? "text/javascript" : "text/html");
    response.end(isScript ? built.outputFiles[0].text : "<!doctype html><title>test</title>");
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const browser = await launchChrome();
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
