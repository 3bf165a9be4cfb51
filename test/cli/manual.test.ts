// Two promises of the manual: its synopses list every flag, and a run's case.toml holds every default.
import { readFileSync } from "node:fs";
import { parse } from "smol-toml";
import { expect, test } from "vitest";
import { cases } from "../../src/case/built-in.js";
import { applySettings } from "../../src/case/override.js";
import { caseSchema } from "../../src/case/schema/index.js";
import { distance } from "../../src/grid/interpolate.js";
import { createBackend } from "../../src/node/index.js";
import { createProgram } from "../../src/node/program.js";
import { caseText } from "../../src/node/run/case-text.js";
import { reads, resolveCase } from "../../src/simulation/resolve.js";
import { Engine } from "../../src/simulation/simulation.js";

test("the synopses list every command and flag, and no others", () => {
  const [block] = /^hierflow run .*?(?=^```)/ms.exec(readFileSync("docs/command-line.md", "utf8"));
  const written = block
    .split(/^(?=hierflow )/m)
    .map((text) => [text.split(/\s/)[1], [...new Set(text.match(/--[a-z][a-z-]*/g))].sort()]);
  const program = createProgram();
  const shown = program
    .createHelp()
    .visibleCommands(program)
    .filter((command) => command.name() !== "help");
  const real = shown.map((command) => [command.name(), command.options.map(({ long }) => long).sort()]);
  expect(Object.fromEntries(written)).toEqual(Object.fromEntries(real));
});

/** Keys whose absence means that there is no such thing. Any other that an equation reads has a default. */
const NO_DEFAULT = new RegExp(
  `^(${[
    "title|bifurcation.*|time.dt|time.iterations",
    "initial.(omega|psi|from|files|frame_time)",
    "output.(every|cells|probes|probe_names|probe_every)",
    "boundary.(left|right|bottom|top).*|bodies.*.(shape|points)|scalars.*.boundary.*",
  ].join("|")})$`,
);

/** Keys that have a default only beside others, each with the condition. */
const WHERE = {
  reynolds: (input) => input.viscosity === undefined,
  viscosity: (input) => input.reynolds === undefined,
  "grid.y|(forcing|initial|boundary.all).v": (_, dimensions) => dimensions === 2,
  "initial.[uv]": ({ initial }) => !initial?.psi && !initial?.omega,
  "initial.random.*": ({ initial }) => initial?.random,
  "boundary.*": ({ grid }, dimensions) => (grid.periodic?.length ?? 0) < dimensions,
  "boundary.all.[uv]": ({ boundary }) => !boundary?.all?.type && boundary?.all?.p === undefined,
  "boundary.all.p": ({ boundary }) => boundary?.all?.type === "pressure",
  "time.cfl": ({ time }) => time.dt === undefined,
  "space.elements": ({ equation }) => ["burgers", "navier-stokes"].includes(equation),
  "multilevel.*": ({ method }) => !["classical", "inertial-form"].includes(method),
  "multilevel.epsilon": ({ method, space }) => method === "v-cycle" || space?.elements,
  "multilevel.(tolerance|depth)": ({ space }) => !space?.elements,
  "multilevel.tolerance": ({ method }) => method === "multilevel",
  "unknowns.*": ({ title }) => title === "split",
  "output.(formats|precision)": ({ output }) => output?.every,
};

/** Every key of the schema, with those of each body or scalar that `given` has. */
function leavesOf(schema, given, key = "") {
  const { entries, value } = schema.wrapped ?? schema;
  const children = entries ?? (value && Object.fromEntries(Object.keys(given ?? {}).map((name) => [name, value])));
  if (!children) return [key];
  return Object.entries(children).flatMap(([name, child]) =>
    leavesOf(child, given?.[name], key ? `${key}.${name}` : name),
  );
}

const rod = 'bodies.rod.shape="hypot(x - 0.5, y - 0.5) - 0.2"';

test.each([
  ["burgers-forced", "output.every=1"],
  ["burgers-forced", "space.elements=true"],
  ["cavity", rod],
  ["cavity", "method=v-cycle", "boundary.all.type=slip", "boundary.right.type=pressure", "initial.psi=x*y"],
  ["cavity", "space.elements=true"],
  ["turbulence", "initial.random={}", "grid.cells=32"],
  ["taylor-green", "space.order=spectral", "scalars.T={}"],
  ["taylor-green", "space.order=4"],
  ["allen-cahn", "parameters={}"],
  ["chafee-infante", "grid.cells=17", "method=classical", "time.scheme=ii", "title=split"],
  ["ks-flame", "parameters={}", "space={}"],
  ["ks-flame", "time.scheme=euler-yz", "title=split", "space={compact=true}"],
  ["kdv-soliton", "parameters={}", "initial.u=sech(x)", "space={}", "grid.cells=64"],
])("case.toml holds every default of %s with %s, and they change no bit", async (name, ...settings) => {
  const backend = await createBackend("cpu", { threads: 1 });
  const {
    case: input,
    definition,
    dimensions,
  } = resolveCase(applySettings(cases[name], ["grid.cells=16", ...settings]));
  const short = await Engine.create(input, backend);
  const written = parse(caseText(short, 8));
  const applies = (key) =>
    Object.entries(WHERE).every(([keys, holds]) => !new RegExp(`^(${keys})$`).test(key) || holds(input, dimensions));
  const wanted = leavesOf(caseSchema, input).filter(
    (key) => reads(definition, key) && !NO_DEFAULT.test(key) && applies(key),
  );
  expect(wanted.filter((key) => key.split(".").reduce((table, part) => table?.[part], written) === undefined)).toEqual(
    [],
  );

  const whole = await Engine.create(written, backend);
  const end = 40 * short.driver.controller.memory.dt;
  for (const engine of [short, whole]) await engine.advanceTo(end);
  expect([distance(await whole.read("u"), await short.read("u")).max, whole.notices]).toEqual([0, short.notices]);
  backend.dispose();
});
