import type { Command } from "commander";
import { cases, caseTexts, isCaseName } from "../../case/built-in.js";
import { InputError } from "../../errors.js";
import { suggest } from "../../suggest.js";
import { print, printColumns } from "../terminal.js";

export function register(program: Command): void {
  program
    .command("cases")
    .description("list the built-in cases, or print one as TOML to start from")
    .argument("[name]", "a built-in case")
    .action((name?: string) => {
      if (name === undefined) {
        printColumns(Object.entries(cases).map(([key, { equation, title }]) => [key, equation, title ?? ""]));
      } else if (isCaseName(name)) print(caseTexts[name].trimEnd());
      else throw new InputError(`There is no built-in case "${name}". ${suggest(name, Object.keys(cases))}`);
    });
}
