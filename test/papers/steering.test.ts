import { describe, expect, test } from "vitest";
import { distance } from "../../src/grid/interpolate.js";
import { cases, createSimulation, restoreSimulation } from "../../src/index.js";
import { withSettings } from "../../validate/semilinear/run.js";
import { useBackends } from "../support/backends.js";

const backends = useBackends();
const moving = { "boundary.left.u": "t / 10", "forcing.u": "t * x" };
const REACTION = { "grid.cells": [17, 17], "grid.periodic": [], viscosity: 2e-3, "time.dt": 0.05, ...moving };
const SOLITON = { "grid.cells": 256, "grid.x": [1, 3], "time.dt": 2e-4, "forcing.u": "t" };
const ELEMENTS = { "grid.cells": 8, reynolds: 20, "space.elements": true, "time.dt": 0.01, ...moving };
const LID = { ...ELEMENTS, "boundary.left.u": 0, "boundary.left.v": "t" };
const each = (name, settings, key, values) => values.map((value) => [name, value, { ...settings, [key]: value }]);

describe.each([
  ...each("allen-cahn", REACTION, "time.scheme", ["rosenbrock", "i", "i-prime", "ii-prime"]),
  ...each("chafee-infante", { "time.dt": 0.01, "forcing.u": "t * sin(x)" }, "method", ["inertial-form"]),
  ...each("ks-flame", { "grid.cells": 32, "time.dt": 0.01, "forcing.u": "t" }, "time.scheme", ["rk43", "euler-yz"]),
  ...each("ks-odd", { "time.dt": 1e-4 }, "method", ["classical", "inertial-form"]),
  ...each("kdv-soliton", SOLITON, "time.scheme", ["cn", "dfp", "cn-yz", "rk43-threshold", "rk43-frozen"]),
  ...each("burgers-forced", ELEMENTS, "method", ["classical", "v-cycle"]),
  ...each("cavity", LID, "method", ["classical"]),
  ...each("cavity", { ...LID, "multilevel.epsilon": 1e-4 }, "method", ["two-level", "multilevel"]),
  ...each("cavity", { ...LID, method: "classical" }, "time.scheme", ["cn-ab"]),
])("%s by %s", (name, _, settings) => {
  const input = withSettings(cases[name], settings);
  const [half, end] = [10 * settings["time.dt"], 20 * settings["time.dt"]];
  const finish = async (run) => {
    await run.advanceTo(end);
    const u = await run.read("u");
    run.dispose();
    return u;
  };
  const halfWay = async (changes = {}) => {
    const run = await createSimulation(withSettings(input, changes), backends.cpu);
    await run.advanceTo(half);
    return run;
  };
  const evolving = async (run) => {
    const names = run.fields.filter((field) => field === "u" || field === "v");
    return Object.fromEntries(await Promise.all(names.map(async (field) => [field, await run.read(field)])));
  };

  test("is restored to the bit, and goes on from what is written and updated", async () => {
    const run = await halfWay();
    const [bytes, fields] = [await run.save(), await evolving(run)];
    const whole = await finish(run);
    expect((await finish(await restoreSimulation(bytes, backends.cpu))).values).toEqual(whole.values);

    const other = await halfWay({ "forcing.u": "5 * sin(x)" });
    const apart = distance(await other.read("u"), fields.u).max;
    await other.update({ forcing: { u: input.forcing?.u ?? null } });
    await other.write(fields);
    expect(distance(await other.read("u"), fields.u).max).toBeLessThan(1e-5 * apart);
    expect(distance(await finish(other), whole).max).toBeLessThan(0.02 * distance(whole, fields.u).max);
  });
});
