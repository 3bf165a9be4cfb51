import forms from "../../../shaders/case/expression.as.ts?forms";
import shader from "../../../shaders/case/expression.wgsl?raw";
import { defineKernel, type Field } from "../../backend/kernel.js";
import type { Workspace } from "../../backend/workspace.js";
import { codeOf } from "./code.js";
import type { Program } from "./program.js";

/** The program in WGSL. It is put together from the builtins' templates alone: no text of the user's reaches it. */
function formula({ instructions }: Program): string {
  // Offsets are written in terms of nx and ny, so that one shader serves every grid.
  const parts = { x: 0, y: 0 };
  const lines = instructions.map((instruction, k) => {
    if ("part" in instruction) {
      const offset = `${parts.x} * args.nx + ${parts.y} * args.ny`;
      parts[instruction.along]++;
      return `  let r${k} = table[${offset} + ${instruction.along === "x" ? "i" : "j"}];`;
    }
    return `  let r${k} = ${instruction.builtin.wgsl.replace(/\$(\d)/g, (_, n) => `r${instruction.args[n]}`)};`;
  });
  return ["fn formula(i: i32, j: i32) -> f32 {", ...lines, `  return r${lines.length - 1};`, "}"].join("\n");
}

/** Binds `result = base + the program's values`, and returns the function that runs it for a time. */
export function bindProgram(space: Workspace, program: Program, result: Field, base?: Field): (time: number) => void {
  const kernel = defineKernel({
    name: "expression",
    fields: { code: "in?", table: "in", base: "in?", result: "out" },
    scalars: { nx: "i32", ny: "i32", instructions: "i32" },
    shader: `${formula(program)}\n${shader}`,
    threads: ({ nx, ny }) => [nx, ny],
    cpu({ table, base, result }, { nx, ny }) {
      for (let j = 0; j < ny; j++) {
        const row = program.row(table, j);
        for (let i = 0, k = j * nx; i < nx; i++, k++) result[k] = base.length > 0 ? base[k] + row[i] : row[i];
      }
    },
    wasm: ({ nx, ny, instructions }, { code }) =>
      code && { form: forms.expression, items: ny, scratch: instructions * (nx + 1), work: instructions * nx * ny },
  });
  const words = space.backend.kind === "cpu" ? codeOf(program) : undefined;
  const [code, table] = [words && space.table(words), space.table(program.table)];
  const sizes = { nx: program.x.length, ny: program.y.length, instructions: program.instructions.length };
  const operation = space.bind(kernel, { code, table, base, result }, sizes);
  return (time) => {
    program.tabulate(time);
    space.backend.write(table, program.table);
    operation.run();
  };
}
