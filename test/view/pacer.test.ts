import { expect, test } from "vitest";
import { Pacer } from "../../src/view/element/pacer.js";

/** Ten seconds at 60 Hz, on a machine where a frame takes `waitMs` and then `stepMs` a step. */
function play({ stepMs, waitMs = 0, ...wishes }) {
  const [pacer, pace] = [new Pacer(), { speed: Number.POSITIVE_INFINITY, batch: 1, multilevel: false, ...wishes }];
  const frames = [];
  for (let now = 0; now < 10_000; now += 1000 / 60) {
    const steps = pacer.steps(now, 0.01, pace);
    if (steps === 0) continue;
    pacer.learn(steps, waitMs + steps * stepMs, pace);
    now += Math.floor((waitMs + steps * stepMs) * 0.06) / 0.06;
    frames.push(steps);
  }
  return { last: frames.at(-1), fewest: Math.min(...frames), time: 0.01 * frames.reduce((a, b) => a + b) };
}

test("the steps of a frame follow the measured time", () => {
  expect(play({ stepMs: 0.1 }).last).toBeCloseTo(250, -1);
  expect(play({ stepMs: 5 }).last).toBe(5);
  expect(play({ stepMs: 400 }).last).toBeLessThanOrEqual(2);
});

test("a slow readback does not bring a frame down to one step", () => {
  expect(play({ stepMs: 0.1, waitMs: 100 }).last).toBeGreaterThan(500);
});

test("a multilevel frame grows to hold a cycle, as far as a tenth of a second allows", () => {
  expect(play({ stepMs: 2, multilevel: true }).last).toBe(32);
  expect(play({ stepMs: 10, multilevel: true }).last).toBe(10);
});

test.each([0.05, 3])("a quick machine keeps to a speed of %f, in batches if asked", (speed) => {
  expect(play({ stepMs: 0.01, speed }).time / speed).toBeCloseTo(10, 0);
  expect(play({ stepMs: 0.01, speed, batch: 12 }).fewest).toBe(12);
});
