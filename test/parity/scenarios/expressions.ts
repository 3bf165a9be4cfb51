import { FUNCTIONS } from "../../../src/case/expression/functions.js";
import { bindProgram } from "../../../src/case/expression/kernel.js";
import { parseExpression } from "../../../src/case/expression/parse.js";
import { Program } from "../../../src/case/expression/program.js";
import { noise } from "../../../src/math/random.js";
import { roughField } from "../twins.js";

const scope = { coordinates: ["x", "y", "t"], constants: new Map() };
const calls = [...FUNCTIONS].map(
  ([name, { arity }]) => `${name}(0.5 + 0.4 * x * y${arity > 1 ? ", 0.6 + x * y / 2" : ""})`,
);

export default function expressions(space) {
  for (const text of [
    calls.join(" + "),
    "sin(300 * x * y + t) + cos(40 * (x - y))",
    "(x * y - 1)^3 + (x + y - 3)^-2 + tanh(500 * x * y) + sech(500 * (x + y))",
    "atan2(x * y, x + y) + (x < y && x + y >= 0 || !(x != y) ? -(x * y) : +(x / (y + 2))) + (x == y) + (x > y) - (x <= y)",
    "exp(-((x - t)^2 + y^2) / 0.01) + hypot(x, y) * sqrt(abs(x * y)) + min(x, y) / max(x + 2, y) + (x < y && x + y >= 0 || x > 2 * y ? x : -(x * y))",
  ]) {
    const program = new Program(parseExpression("test", text, scope), noise(67, 1), noise(5, 2));
    bindProgram(space, program, space.field([67, 5]), roughField(space, [67, 5], 3))(0.7);
  }
}
