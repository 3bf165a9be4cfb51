import { velocityError } from "../../src/benchmark/exact.js";
import { resized, separation, velocityOf, withRun } from "../../src/benchmark/race.js";
import { createBackend } from "../../src/node/dawn.js";
import type { Section } from "../report.js";
import { atOrder4, burgersSolutions, errorsInSpace, navierStokesSolutions, orderOf } from "../solutions.js";

export default {
  title: "Order 4",
  async run(report) {
    const cpu = await createBackend("cpu");
    report.text(
      "The rms error in the velocity against exact solutions, at t = 0.25, on the CPU with the default step. The order is " +
        "that between the last two grids. The error in time is the distance, on 64 cells, from a run with a quarter of " +
        "`time.cfl`, over that run's error.",
    );
    for (const [heading, solutions] of Object.entries({
      Burgers: burgersSolutions,
      "Navier-Stokes": navierStokesSolutions,
    })) {
      const rows = [];
      for (const [name, given] of Object.entries(solutions)) {
        const exact = atOrder4(given);
        const errors = await errorsInSpace(exact, cpu, [32, 64, 128]);
        const input = resized(exact.case, 64);
        const usual = await withRun(input, cpu, velocityOf);
        const careful = { ...input, time: { ...input.time, cfl: 0.25 } };
        const share = await withRun(
          careful,
          cpu,
          async (run) => separation(usual, await velocityOf(run)) / (await velocityError(exact, run)),
        );
        const order = report.check(`${name}: the order`, orderOf(errors) >= 3.8, orderOf(errors));
        rows.push([name, ...errors, order, report.check(`${name}: the error in time`, share < 1, share)]);
      }
      report.heading(heading);
      report.table(["Solution", "32 cells", "64", "128", "Order", "Error in time over that in space"], rows);
    }
    cpu.dispose();
  },
} satisfies Section;
