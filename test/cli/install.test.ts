// Installs the package as users do, from a copy of the working tree. It needs npm's registry or cache.
// A git URL takes every development package too, so `npm run validate -- install` checks that.
import { mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { build, preview } from "vite";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { root } from "../../scripts/bundle.mjs";
import { launchChrome } from "../support/browser.js";
import { call, copyTree, install, npm, runIn } from "../support/install.js";

const scratch = mkdtempSync(join(tmpdir(), "hierflow-install-"));
const source = join(scratch, "source");

const PROGRAM = `
import { type Case, cases, createBackend, createSimulation, InputError } from "hierflow";

export async function main(): Promise<string> {
  const backend = await createBackend("gpu");
  const input: Case = { ...cases["burgers-forced"], grid: { cells: 8 } };
  const simulation = await createSimulation(input, backend);
  await simulation.advanceTo(0.01);
  const { shape, values } = await simulation.read("u");
  // @ts-expect-error: the types are real ones.
  const refusal = await createSimulation({ ...input, reynolds: "high" }, backend).catch((error) => error);
  backend.dispose();
  return [backend.kind, shape.join("x"), values[0], refusal instanceof InputError].join();
}
// @ts-expect-error: a device is a GPUDevice.
export const wrong = () => createBackend({ device: 1 });
`;
const EXPECTED = "gpu,9x9,1,true";

afterAll(() => rmSync(scratch, { recursive: true, force: true }));

describe("from npm pack's tarball", () => {
  const folder = join(scratch, "mes essais é");
  beforeAll(async () => {
    await copyTree(root, source);
    symlinkSync(join(root, "node_modules"), join(source, "node_modules"), "junction");
    const tarball = (await npm(source, "pack", "--silent")).trim().split("\n").at(-1);
    await install(folder, join(source, tarball));
    writeFileSync(join(folder, "program.ts"), PROGRAM);
  });

  it.each(["cpu", "gpu"])("runs on the %s", async (backend) => {
    expect(await runIn(folder, backend)).toMatchObject({ time: 0.05, backend });
  });

  it("imports with its types in Node", async () => {
    const tsc = [
      process.execPath,
      join(root, "node_modules/typescript/bin/tsc"),
      "program.ts",
      "--strict",
      "--target",
      "es2022",
    ];
    await call(folder, ...tsc, "--module", "esnext", "--moduleResolution", "bundler", "--noEmit");
    await call(folder, ...tsc, "--module", "nodenext");
    const script = 'import("./program.js").then(({ main }) => main()).then(console.log)';
    expect((await call(folder, process.execPath, "--eval", script)).trim()).toBe(EXPECTED);
  });

  it("runs in a Vite page", async () => {
    const script = 'import { main } from "./program.ts"; globalThis.result = main();';
    writeFileSync(join(folder, "index.html"), `<script type="module">${script}</script>`);
    const config = { root: folder, configFile: false, logLevel: "silent" };
    await build(config);
    const server = await preview({ ...config, preview: { host: "127.0.0.1", port: 0 } });
    const browser = await launchChrome();
    try {
      const page = await browser.newPage();
      await page.goto(`http://127.0.0.1:${server.httpServer.address().port}/`);
      expect(await page.evaluate("globalThis.result")).toBe(EXPECTED);
    } finally {
      await browser.close();
      await server.close();
    }
  });

  it("ships the case schema", () => {
    const { properties } = JSON.parse(
      readFileSync(join(folder, "node_modules/hierflow/dist/case.schema.json"), "utf8"),
    );
    expect(properties.output.properties.formats.items.enum).toContain("netcdf");
    expect(properties.grid).toMatchObject({ required: ["cells"], additionalProperties: false });
  });

  it("runs on the CPU without the webgpu package, and says what is missing", async () => {
    rmSync(join(folder, "node_modules/webgpu"), { recursive: true });
    expect(await runIn(folder, "auto")).toMatchObject({ time: 0.05, backend: "cpu" });
    await expect(runIn(folder, "gpu")).rejects.toThrow(/status 4: .*npm install webgpu/s);
  });
});
