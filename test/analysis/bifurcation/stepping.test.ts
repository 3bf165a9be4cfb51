import { expect, test } from "vitest";
import { bifurcate } from "../../../src/analysis/bifurcation/index.js";
import { CpuBackend } from "../../../src/backend/cpu.js";
import { applySettings } from "../../../src/case/override.js";
import { createBackend } from "../../../src/node/dawn.js";
import { createSimulation } from "../../../src/simulation/simulation.js";
import { caseOn } from "../../../validate/bifurcation-reference.js";
import { useCli } from "../../support/cli.js";
import { paperForm } from "./paper.js";

const cli = useCli();
const gap = (a, b) => Math.max(...Array.from(a, (value, i) => Math.abs(value - b[i])));

async function valuesAt(time, input, ...settings) {
  const simulation = await createSimulation(applySettings(input, settings), new CpuBackend());
  await simulation.advanceTo(time);
  return (await simulation.read("u")).values;
}

test("the steps follow (2.10) at fourth order, under a forcing that varies", async () => {
  const input = { ...caseOn("chafee-infante", 12, "inertial-form"), forcing: { u: "x * sin(9*t)" } };
  let time = 0;
  const paper = paperForm("chafee-infante", 12, 10, (x) => x * Math.sin(9 * time));
  let p = paper.V.transpose().mmul(paper.inner(await valuesAt(0, { ...input, method: "classical" })));
  const ahead = (rate, dt) => rate.clone().mul(dt).add(p);
  for (let step = 0, dt = 0.4 / 200; step < 200; step++) {
    const k1 = paper.rate(p);
    time += dt / 2;
    const k2 = paper.rate(ahead(k1, dt / 2));
    const k3 = paper.rate(ahead(k2, dt / 2));
    time += dt / 2;
    p = ahead(paper.rate(ahead(k3, dt)).add(k1).add(k2.add(k3).mul(2)), dt / 6);
  }
  const error = async (dt) =>
    gap((await valuesAt(0.4, input, `time.dt=${dt}`)).slice(1, -1), paper.solution(p).to1DArray());
  const [long, short] = [await error(0.02), await error(0.01)];
  expect(Math.log2(long / short)).toBeGreaterThan(3.7);
  expect(short).toBeLessThan(1e-5);
});

test.each([
  ["chafee-infante", 10, "classical"],
  ["chafee-infante", 10, "inertial-form"],
  ["ks-odd", 20, "classical"],
  ["ks-odd", 20, "inertial-form"],
])("a run of %s at θ = %i, %s, settles on a stable solution of its diagram", async (name, theta, method) => {
  const input = caseOn(name, 12, method);
  const u = await valuesAt(input.time.end, input);
  const { branches } = await bifurcate({ ...input, bifurcation: { range: [0, theta] } });
  const stable = branches
    .flatMap(({ solutions }) => solutions)
    .filter((one) => one.parameter === theta && one.unstable === 0);
  expect(Math.min(...stable.map((one) => gap(one.u, u)))).toBeLessThan(1e-6);
});

test("its expressions may name the parameters", async () => {
  const input = caseOn("chafee-infante", 8, "inertial-form");
  const named = await valuesAt(0.1, input, "forcing.u=theta*x", "boundary.all.u=0*theta");
  expect(named).toEqual(await valuesAt(0.1, input, "forcing.u=10*x"));
});

test("it settles once its forcing has stopped changing", async () => {
  const changes = ["forcing.u=min(t, 0.1)", "time.steady=1e-3", "time.dt=0.02", "time.end=20"];
  const input = applySettings(caseOn("chafee-infante", 8, "inertial-form"), changes);
  const simulation = await createSimulation(input, new CpuBackend());
  await simulation.advanceTo(20);
  expect(simulation.settled).toBe(true);
});

test("`run` takes the CPU for it, and says why", async () => {
  const { status, stdout, stderr } = await cli.run(
    "run",
    "ks-odd",
    "--set",
    "method=inertial-form",
    "--set",
    "time.end=0.05",
    "--json",
  );
  expect(status, stderr).toBe(0);
  expect(JSON.parse(stdout)).toMatchObject({ method: "inertial-form", backend: "cpu", time: 0.05 });
  expect(stderr).toMatch(/inertial form is computed in float64/);
});

test("it refuses the GPU, and a θ beyond a singular WᵀAW", async () => {
  const input = caseOn("chafee-infante", 8, "inertial-form");
  const gpu = await createBackend("gpu");
  await expect(createSimulation(input, gpu)).rejects.toThrow(/^method: .* Use the CPU backend/);
  gpu.dispose();
  await expect(valuesAt(0, input, "parameters.theta=13")).rejects.toThrow(
    /^parameters.theta: .* singular at θ = 12.9691/,
  );
});
