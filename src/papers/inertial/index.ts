import { CpuBackend } from "../../backend/cpu.js";
import { Program } from "../../case/expression/program.js";
import { dependsOn } from "../../case/expression/tree.js";
import type { Case } from "../../case/schema/index.js";
import { InputError } from "../../errors.js";
import type { Context, Equation, EquationDefinition } from "../../stepping/equation.js";
import { tabulate } from "../../stepping/tabulate.js";
import { namesOf } from "../semilinear/parameters.js";
import { ExponentialStepper } from "./exponential.js";
import { InertialForm } from "./form.js";
import { problemOf } from "./problem.js";

const METHOD = "inertial-form";
const SCHEME = "etdrk4";
const WHY_CPU = "the inertial form is computed in float64, by sine transforms that have no GPU kernel";
/** The form's and the stepper's arrays, and the FFT's. */
const OWN_VALUES = 40;

const isChosen = ({ method }: Case): boolean => method === METHOD;

/** Steps the large scales, and keeps the whole solution y + z in the state of the plain equation, which measures it. */
function create(definition: EquationDefinition, context: Context): Equation {
  const input = context.case;
  const problem = problemOf(input, "the inertial form", namesOf(context));
  const [unused] = Object.keys(input.unknowns ?? {});
  if (unused) throw new InputError(`unknowns.${unused}: the inertial form has unknowns of its own. Remove this key.`);
  const { theta, forcing, layout } = problem;
  const form = new InertialForm(problem);
  form.requireRegular("parameters.theta", Math.min(0, theta), Math.max(0, theta));
  const { backend } = context.space;
  if (!(backend instanceof CpuBackend)) throw new InputError(`method: ${WHY_CPU}. Use the CPU backend.`);

  const classical = { ...input, method: "classical" };
  const time = { ...input.time, scheme: definition.schemes(classical, 1)[0] };
  const plain = definition.create({ ...context, case: { ...classical, time } });
  const u = backend.array(plain.state[0].field);
  const x = new Float64Array(form.size);

  form.differences.force(tabulate("forcing.u", forcing, layout));
  const program = dependsOn(forcing, "t") && new Program(forcing, layout.x.points, layout.y.points);
  const forceAt = (now: number): void => {
    if (!program) return;
    program.tabulate(now);
    form.differences.force(program.row(program.table, 0));
  };
  const stepper = new ExponentialStepper(form.decay(theta), (values, now, out) => {
    forceAt(now);
    form.rate(values, theta, out);
  });
  const startPlain = plain.start.bind(plain);
  plain.start = async (given, now = 0) => {
    await startPlain(given, now);
    forceAt(now);
    form.project(u, x);
    form.solution(x, theta, u);
  };
  plain.step = (now, dt) => {
    form.project(u, x);
    stepper.step(x, now, dt);
    // The last stage has left the forcing at the step's end.
    form.solution(x, theta, u);
  };
  return plain;
}

/** Adds the method "inertial-form", and the keys of `hierflow bifurcate`, to an equation. */
export function withInertialForm(definition: EquationDefinition): EquationDefinition {
  return {
    ...definition,
    keys: [...definition.keys, "bifurcation"],
    methods: (input, dimensions) => [...definition.methods(input, dimensions), ...(dimensions === 1 ? [METHOD] : [])],
    schemes: (input, dimensions) => (isChosen(input) ? [SCHEME] : definition.schemes(input, dimensions)),
    valuesPerCell: (input) => definition.valuesPerCell(input) + (isChosen(input) ? OWN_VALUES : 0),
    needsFloat64: (input) => (isChosen(input) ? WHY_CPU : definition.needsFloat64?.(input)),
    create: (context) => (isChosen(context.case) ? create(definition, context) : definition.create(context)),
  };
}
