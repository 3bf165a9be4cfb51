import { readdirSync } from "node:fs";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { combine } from "../../src/kernels/pointwise.js";
import { useBackends } from "../support/backends.js";
import { openModule } from "../support/browser.js";
import { compareTwins, roughField } from "./twins.js";

// A scenario is a file in scenarios/ whose default export runs kernels in the workspace that it is given.
const names = readdirSync("test/parity/scenarios").map((file) => file.replace(/\.ts$/, ""));
const shaderFiles = import.meta.glob("../../shaders/**/*.wgsl", { query: "?raw", import: "default", eager: true });
const backends = useBackends();

function suite(compare) {
  const compared = [];
  test.each(names)("the kernels of %s agree with their twins", async (name) => {
    const { failures, shaders } = await compare(name);
    compared.push(...shaders);
    expect(shaders).not.toEqual([]);
    expect(failures).toEqual([]);
  });

  test("no compute shader is left out", () => {
    // Shaders in render/ draw, and have no twin.
    const compute = Object.entries(shaderFiles).filter(([path]) => !path.includes("/render/"));
    const missed = compute.filter(([, text]) => !compared.some((shader) => shader.includes(text)));
    expect(missed.map(([path]) => path)).toEqual([]);
  });
}

describe("under Dawn", () => {
  suite(async (name) => compareTwins(backends.gpu, (await import(`./scenarios/${name}.ts`)).default));

  test("a shader that differs from its twin is caught", async () => {
    const { failures } = await compareTwins(backends.gpu, (space) => {
      const bind = space.bind.bind(space);
      space.bind = (kernel, ...rest) =>
        bind({ ...kernel, shader: kernel.shader.replace("= sum", "= sum * 1.0001") }, ...rest);
      combine(space, space.field([9, 1]), { x: roughField(space, [9, 1], 1) }).run();
    });
    expect(failures).toHaveLength(1);
  });
});

describe("in headless Chrome", () => {
  let chrome: Awaited<ReturnType<typeof openModule>>;
  beforeAll(async () => {
    chrome = await openModule(`
      ${names.map((name, k) => `import s${k} from "./test/parity/scenarios/${name}.ts";`).join("\n")}
      import { createBackend } from "./src/backend/browser.ts";
      import { compareTwins } from "./test/parity/twins.ts";
      const gpu = createBackend("gpu");
      export const compare = async (k) => compareTwins(await gpu, [${names.map((_, k) => `s${k}`)}][k]);
    `);
  });
  afterAll(() => chrome?.close());

  suite((name) => chrome.page.evaluate((k) => globalThis.subject.compare(k), names.indexOf(name)));
});
