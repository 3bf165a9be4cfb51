import type { FieldData } from "../../src/grid/grid.js";
import { distance, resample } from "../../src/grid/interpolate.js";
import { cases } from "../../src/index.js";
import { relativeError, stokesCase, stokesVelocity } from "../../test/papers/elements/problems.js";
import { type Run, run, STRETCH, steadyCavity } from "../element-runs.js";
import { figure, type Report, type Section } from "../report.js";

const space = { elements: true };

async function stokes(report: Report): Promise<void> {
  const error = async (...problem: Parameters<typeof stokesCase>): Promise<number> => {
    const input = stokesCase(...problem);
    return relativeError((await run(input, [input.time?.end ?? 0])).frames[0], stokesVelocity);
  };
  report.heading("Stokes: order, and the effect of ε");
  report.text(
    "The relative l² error of the velocity at the nodes, for the solution (1.30) of part II. With α = 10 and Re = 100, " +
      "as in table 1.8, but with ε = 1e-6: the error of its ε = 0.01, which does not fall with the mesh, is as large as " +
      "ours at 128². The order is held to 1.9 or more.",
  );
  const rows = [];
  let before: number[] | undefined;
  for (const [cells, printed] of [
    [16, 0.10467],
    [32, 0.021701],
    [64, 0.004866],
    [128, 0.001183],
  ]) {
    const options = { alpha: 10, reynolds: 100, penalty: 1e-6 };
    const errors = [await error(cells, options), await error(cells, { ...options, stretch: STRETCH })];
    const orders = errors.map((one, k) => before && Math.log2(before[k] / one));
    const verdict = before
      ? report.verdict(
          `Stokes at ${cells}²`,
          orders.every((order = 0) => order >= 1.9),
        )
      : "";
    rows.push([cells, errors[0], orders[0] ?? "", errors[1], orders[1] ?? "", printed, verdict]);
    before = errors;
  }
  report.table(["Cells", "Uniform", "Order", `Stretch ${STRETCH}`, "Order", "Table 1.8", "Second order"], rows);

  report.text("With α = 100 and Re = 1000 on 64² cells, as in table 1.5. Ours is held to within 3% of it.");
  const byPenalty = [];
  for (const [penalty, printed] of [
    [1e-1, 0.001041],
    [1e-2, 0.000382],
    [1e-3, 0.000348],
    [1e-6, 0.000348],
  ]) {
    const ours = await error(64, { penalty });
    byPenalty.push([penalty, ours, printed, report.verdict(`ε = ${penalty}`, Math.abs(ours / printed - 1) < 0.03)]);
  }
  report.table(["ε", "Ours", "Table 1.5", "Within 3%"], byPenalty);
}

/** min u on x = 1/2, and min v and max v on y = 1/2, each with its place. */
function extrema([u, v]: FieldData[]): number[][] {
  const line = Float64Array.from({ length: 2001 }, (_, k) => k / 2000);
  const [vertical, horizontal] = [resample(u, [0.5], line), resample(v, line, [0.5])];
  const find = (values: Float64Array, value: number): number[] => [value, line[values.indexOf(value)]];
  return [
    find(vertical, Math.min(...vertical)),
    find(horizontal, Math.min(...horizontal)),
    find(horizontal, Math.max(...horizontal)),
  ];
}

/** The extrema and their places, and the least ψ, as printed in part II. */
const CAVITIES = [
  {
    table: "1.10",
    name: "cavity",
    reynolds: 1000,
    psi: -0.122,
    printed: [
      [-0.391, 0.183],
      [-0.531, 0.916],
      [0.38, 0.165],
    ],
  },
  {
    table: "1.11",
    name: "cavity",
    reynolds: 5000,
    psi: -0.127,
    printed: [
      [-0.449, 0.072],
      [-0.581, 0.962],
      [0.452, 0.084],
    ],
  },
  {
    table: "1.12",
    name: "cavity-regularised",
    reynolds: 1000,
    psi: -0.089,
    printed: [
      [-0.279, 0.207],
      [-0.382, 0.894],
      [0.263, 0.187],
    ],
  },
  {
    table: "1.13",
    name: "cavity-regularised",
    reynolds: 5000,
    psi: -0.094,
    printed: [
      [-0.304, 0.106],
      [-0.404, 0.948],
      [0.303, 0.106],
    ],
  },
] as const;

/** Compares both cavities at one Reynolds number, and returns their flows by name. */
async function cavities(
  report: Report,
  at: number,
  stretch: number,
  starts?: Record<string, Run>,
): Promise<Record<string, Run>> {
  const rows = [];
  const results: Record<string, Run> = {};
  for (const { table, name, reynolds, psi, printed } of CAVITIES.filter(({ reynolds }) => reynolds === at)) {
    const time = { ...(name === "cavity" ? { end: 40.6, dt: 2.9e-3 } : { end: 19.4, dt: 5e-3 }), scheme: "cn-ab" };
    const fast = { ...cases[name], reynolds, grid: { cells: 64, stretch }, space, time };
    const result = await (starts ? run(fast, [time.end], starts[name]) : steadyCavity(name, stretch));
    results[name] = result;
    const found = extrema(result.frames[0]);
    const off = Math.max(...found.map(([value], k) => Math.abs(value / printed[k][0] - 1)));
    const apart = `${(100 * off).toFixed(1)}%`;
    const shown = starts ? apart : report.check(`table ${table}, stretch ${stretch}`, off < 0.03, apart);
    rows.push([`\`${name}\``, `stretch ${stretch}`, ...found.map(placed), result.psi, shown]);
    rows.push(["", `table ${table}`, ...printed.map(placed), psi, ""]);
  }
  report.table(["Case", "", "min u (at y)", "min v (at x)", "max v (at x)", "min ψ", "Apart"], rows);
  return results;
}

function placed([value, place]: readonly number[]): string {
  return `${value.toFixed(3)} (${place.toFixed(3)})`;
}

async function twoLevel(report: Report, start: Run): Promise<void> {
  report.heading("What two levels save");
  report.text(
    "`cavity-regularised` at Re 5000 from its steady state at Re 1000, to t = 5, with dt = η = 0.002: the flow of " +
      "Calgaro et al. 1998. A step one level down counts a quarter. The distance is the rms in u from the classical run " +
      "of the same solver, and D is that of the classical run on half as many cells. Times are of the processor.",
  );
  const rows = [];
  for (const [solver, cells, methods] of [
    ["elements", 64, ["two-level", "multilevel"]],
    ["staggered", 64, ["multilevel"]],
    ["staggered", 128, ["multilevel"]],
  ] as const) {
    const flow = (method: string, size: number): Promise<Run> => {
      const own = {
        grid: { cells: size, stretch: STRETCH },
        time: { dt: 2e-3 },
        ...(solver === "elements" && { space }),
      };
      return run({ ...cases["cavity-regularised"], ...own, method }, [5], start);
    };
    const classical = await flow("classical", cells);
    const from = ({ frames }: Run): number => distance(frames[0][0], classical.frames[0][0]).rms;
    const yardstick = from(await flow("classical", cells / 2));
    for (const method of methods) {
      const result = await flow(method, cells);
      const saved = [1 / result.work, classical.seconds / result.seconds].map((factor) => `${figure(factor, 2)}×`);
      rows.push([solver, cells, `\`${method}\``, ...saved, from(result), from(result) / yardstick]);
    }
  }
  report.table(["Solver", "Cells", "Method", "Less work", "Less time", "Distance", "Share of D"], rows);
}

export default {
  title: "Navier-Stokes on finite elements, against Calgaro 1996, part II",
  async run(report) {
    await stokes(report);
    report.heading("The cavities at Re 1000");
    report.text(
      "Tables 1.10 and 1.12, on 65² nodes with ε = 0.001. The thesis refines its mesh at the walls. Each flow runs to " +
        "t = 50 on 33² nodes, and then for 15 more. Its extrema are held to within 3% of the thesis's.",
    );
    const starts = await cavities(report, 1000, STRETCH);
    await report.fullOnly("The same on a uniform mesh", async () => void (await cavities(report, 1000, 0)));
    await report.fullOnly("The cavities at Re 5000", async () => {
      report.text(
        "Tables 1.11 and 1.13. Each flow starts from that at Re 1000, with `cn-ab`, and stops when the thesis's does, " +
          "at t = 40.6 and 19.4. Neither its flow nor ours is quite steady by then.",
      );
      await cavities(report, 5000, STRETCH, starts);
    });
    await twoLevel(report, starts["cavity-regularised"]);
  },
} satisfies Section;
