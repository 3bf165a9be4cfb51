import { mkdirSync, writeFileSync } from "node:fs";
import { bifurcate, type Diagram } from "../../src/analysis/bifurcation/index.js";
import { InertialForm } from "../../src/papers/inertial/form.js";
import { problemOf } from "../../src/papers/inertial/problem.js";
import { diagramChart } from "../../src/view/reports/bifurcation.js";
import {
  COARSE_EXTRA,
  caseOn,
  LANDMARKS,
  landmarksOf,
  type Method,
  type Name,
  nearest,
  primaryValue,
  REFERENCE,
} from "../bifurcation-reference.js";
import { figure, type Report, type Section } from "../report.js";

const TOLERANCE = 1e-3;
/** Multiples of 12 keep the symmetries of modes 2, 3 and 4. */
const REFINED = [24, 36, 48];

const computed = new Map<string, Promise<Diagram>>();

function diagramOf(name: Name, cells: number, method: Method = "classical"): Promise<Diagram> {
  const key = `${name} ${cells} ${method}`;
  const diagram = computed.get(key) ?? bifurcate(caseOn(name, cells, method));
  computed.set(key, diagram);
  return diagram;
}

const largestGap = (a: readonly number[], b: readonly number[]): number =>
  Math.max(...a.map((value, k) => Math.abs(value - b[k])));

/** The six discretisations of the paper's figures: the reference, the coarse grid and the form, for each equation. */
const COMPARED = [
  ["chafee-infante", 32, "classical"],
  ["chafee-infante", 16, "classical"],
  ["chafee-infante", 32, "inertial-form"],
  ["ks-odd", 18, "classical"],
  ["ks-odd", 9, "classical"],
  ["ks-odd", 18, "inertial-form"],
] as const;

async function primaryValues(report: Report): Promise<void> {
  report.heading("Primary values (lemma 3.1)");
  report.text("The branch points on u = 0, against (2/h)² sin²(kh/2), times 4 for `ks-odd`. They are held to 1e-9.");
  const rows = [];
  for (const [name, cells, method] of COMPARED) {
    const { label, points } = await diagramOf(name, cells, method);
    const found = points.filter(({ norm }) => norm === 0).map(({ parameter }) => parameter);
    const error = largestGap(
      [1, 2, 3, 4].map((k) => primaryValue(name, cells, k)),
      found,
    );
    const verdict = report.verdict(`primary values, ${name}, ${label}`, found.length === 4 && error < 1e-9);
    rows.push([`\`${name}\``, label, ...found.map((value) => value.toFixed(6)), error, verdict]);
  }
  report.table(["Case", "Discretisation", "k = 1", "2", "3", "4", "Largest error", ""], rows);
}

function conditionNumbers(report: Report): void {
  report.heading("The condition number of WᵀAW (remarks 4.1 and 4.2)");
  report.text("With δ = θh² < 1, the paper's bounds are 2 (δ − 4) / (δ − 2) < 6 and 4 (δ − 16) / (δ − 6) < 12.");
  const sizes = [8, 32, 128, 512];
  const rows = (["chafee-infante", "ks-odd"] as const).flatMap((name) =>
    [0, 0.5, 0.99].map((delta) => {
      const bound = name === "ks-odd" ? (4 * (delta - 16)) / (delta - 6) : (2 * (delta - 4)) / (delta - 2);
      const measured = sizes.map((cells) => {
        const form = new InertialForm(problemOf(caseOn(name, cells), "the inertial form"));
        const eigenvalues = form.smallScaleEigenvalues(delta * (cells / Math.PI) ** 2);
        return Math.max(...eigenvalues) / Math.min(...eigenvalues);
      });
      const verdict = report.verdict(
        `condition number, ${name}`,
        measured.every((value) => value >= 1 && value <= bound),
      );
      return [`\`${name}\``, delta, ...[...measured, bound].map((value) => value.toFixed(3)), verdict];
    }),
  );
  report.table(["Case", "δ", ...sizes.map((cells) => `${cells} cells`), "Bound", ""], rows);
}

/** The landmarks at h = 0, by the parabola in h² through those of three grids. */
async function extrapolated(): Promise<number[]> {
  const result = LANDMARKS.map(() => 0);
  for (const cells of REFINED) {
    const weight = REFINED.reduce((w, other) => (other === cells ? w : w / (1 - (other / cells) ** 2)), 1);
    // Each value falls short of its limit by about the same multiple of h² as at N = 17.
    const expected = REFERENCE.converged.map((value, k) => value + (REFERENCE.fine[k] - value) * (18 / cells) ** 2);
    for (const [k, value] of landmarksOf(await diagramOf("ks-odd", cells), expected).entries())
      result[k] += weight * value;
  }
  return result;
}

async function landmarks(report: Report): Promise<void> {
  const [fine, coarse, inertial] = [
    await diagramOf(...COMPARED[3]),
    await diagramOf(...COMPARED[4]),
    await diagramOf(...COMPARED[5]),
  ];
  const columns = [
    { label: "h → 0", expected: REFERENCE.converged, found: await extrapolated() },
    { label: fine.label, expected: REFERENCE.fine, found: landmarksOf(fine, REFERENCE.fine) },
    { label: inertial.label, expected: REFERENCE.inertial, found: landmarksOf(inertial, REFERENCE.inertial) },
    { label: coarse.label, expected: REFERENCE.coarse, found: landmarksOf(coarse, REFERENCE.coarse) },
  ];
  report.heading("Kuramoto-Sivashinsky: changes of stability on modes 2 and 3");
  report.text(
    "The continuation is given the range alone. The reference values, to four decimals, come from a separate program " +
      "that used Newton's method and counts of eigenvalues; for h → 0 it used 32 sine modes, and the column here is " +
      `extrapolated in h² from ${REFINED.join(", ")} cells. Each is held to ${figure(TOLERANCE, 1)}.`,
  );
  const errors = columns.map(({ expected, found }) => largestGap(expected, found));
  report.table(
    ["Branch", "Point", ...columns.map(({ label }) => label)],
    [
      ...LANDMARKS.map(([branch, type], k) => [branch, type, ...columns.map(({ found }) => found[k].toFixed(4))]),
      [
        "Largest error",
        "",
        ...columns.map(({ label }, k) => report.check(`landmarks, ${label}`, errors[k] < TOLERANCE, errors[k])),
      ],
    ],
  );
  const extra = nearest(coarse, "branch", COARSE_EXTRA);
  const last = report.check(
    "the last branch point of N = 8",
    Math.abs(extra - COARSE_EXTRA) < TOLERANCE,
    extra.toFixed(4),
  );
  report.text(`With N = 8, mode 2 has one more branch point, at ${last}; the reference has ${COARSE_EXTRA}.`);
  report.text(
    `With N = 17, mode 2 meets mode 4 at ${nearest(fine, "branch", 62).toFixed(4)}. The inertial form lacks the symmetry ` +
      `that this takes, and its branch turns back at a fold, at ${nearest(inertial, "fold", 62).toFixed(4)}.`,
  );

  report.heading("The form against the coarse grid");
  const [toForm, toCoarse] = [2, 3].map((k) => largestGap(columns[k].found, columns[1].found));
  report.text(
    `With 8 unknowns each, the values above are within ${figure(toForm)} of those of N = 17 for the inertial form, and ` +
      `within ${report.check("the form is nearer", toForm < toCoarse, toCoarse)} for the grid.`,
  );
}

async function figures(report: Report): Promise<void> {
  mkdirSync("docs/images", { recursive: true });
  for (const [k, [name, cells, method]] of COMPARED.entries()) {
    const [first, reference] = COMPARED[k - (k % 3)];
    const diagrams = [await diagramOf(first, reference), ...(k % 3 ? [await diagramOf(name, cells, method)] : [])];
    writeFileSync(`docs/images/bifurcation-${k + 1}.svg`, diagramChart(diagrams, `Figure ${k + 1}: ${name}`).text);
  }
  report.text("It also redraws the six figures of [the manual](../bifurcation.md#the-papers-figures).");
}

export default {
  title: "Inertial forms and bifurcation diagrams",
  async run(report) {
    await figures(report);
    await primaryValues(report);
    conditionNumbers(report);
    await landmarks(report);
  },
} satisfies Section;
