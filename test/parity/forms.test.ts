// Checks every AssemblyScript form against its plain loop, on the dispatches of the scenarios.
import { readdirSync, readFileSync } from "node:fs";
import { afterAll, expect, test } from "vitest";
import { formsIn } from "../../scripts/forms.mjs";
import { CpuBackend } from "../../src/backend/cpu.js";
import { WasmBackend } from "../../src/backend/wasm/backend.js";
import { Workspace } from "../../src/backend/workspace.js";
import { combine } from "../../src/kernels/pointwise.js";
import { mismatches, RecordingBackend, replay, roughField } from "./twins.js";

const names = readdirSync("test/parity/scenarios").map((file) => file.replace(/\.ts$/, ""));
const plain = new CpuBackend();
const [whole, split] = [0, 1].map(() => new WasmBackend({ threads: 1, warn: expect.unreachable }));
afterAll(() => [whole, split].map((backend) => backend.dispose()));

// As threads might at the worst: in ranges of 1, 2 and 3 items, last first, with rubbish in the scratch area.
const scratch = split.array(split.field([2 ** 20, 1]));
let scratchLength = 0;
const prepare = split.team.prepare.bind(split.team);
split.team.prepare = (form, length) => {
  scratchLength = length;
  return prepare(form, length);
};
split.team.run = ({ entry }, items) => {
  const fence = scratch.subarray(scratchLength, scratchLength + 64).fill(7);
  for (let end = items, size = 1; end > 0; end -= size, size = 1 + (size % 3)) {
    scratch.fill(Number.NaN, 0, scratchLength);
    entry(split.team.block.byteOffset, scratch.byteOffset, Math.max(0, end - size), end);
  }
  if (fence.some((value) => value !== 7)) throw new Error("a form wrote past the scratch area that it asked for");
};

async function compareForms(scenario) {
  const [failures, forms] = [[], []];
  const recording = new RecordingBackend(whole);
  await scenario(new Workspace(recording));
  for (const dispatch of recording.dispatches) {
    const { kernel, scalars, slots } = dispatch;
    const tuning = kernel.wasm?.(scalars, Object.fromEntries(slots.map(({ name, field }) => [name, field])));
    if (!tuning) continue;
    failures.push(...(await mismatches(plain, whole, dispatch)));
    forms.push(`${tuning.form.source.file}: ${tuning.form.name}`);
    const [once, pieces] = [await replay(whole, dispatch), await replay(split, dispatch)];
    if (once.some((values, k) => values.some((value, i) => !Object.is(value, pieces[k][i])))) {
      failures.push(`${kernel.name} ${JSON.stringify(scalars)}: the bits depend on how the items are shared out`);
    }
  }
  return { failures, forms };
}

const compared = new Set();

test.each(names)("the forms of %s agree with their plain loops", async (name) => {
  const { failures, forms } = await compareForms((await import(`./scenarios/${name}.ts`)).default);
  for (const form of forms) compared.add(form);
  expect(failures).toEqual([]);
});

test("no form is left out", () => {
  const files = readdirSync("shaders", { recursive: true }).filter((name) => name.endsWith(".as.ts"));
  const forms = files
    .map((name) => `shaders/${name.replaceAll("\\", "/")}`)
    .flatMap((file) => formsIn(readFileSync(file, "utf8")).map(({ name }) => `${file}: ${name}`));
  expect([...compared].sort()).toEqual(forms.sort());
});

test("a form that differs from its plain loop is caught", async () => {
  const { failures } = await compareForms((space) => {
    const bind = space.bind.bind(space);
    const cpu = (kernel) => (fields, scalars) => kernel.cpu(fields, { ...scalars, a: 1 + 1e-13 });
    space.bind = (kernel, ...rest) => bind({ ...kernel, cpu: cpu(kernel) }, ...rest);
    combine(space, space.field([9, 1]), { x: roughField(space, [9, 1], 1) }).run();
  });
  expect(failures).toHaveLength(1);
});
