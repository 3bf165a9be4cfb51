// Reads the commands of a page of the manual, so that its pictures and its tests come from what the reader types.
import { readFileSync } from "node:fs";

/** The contents of each fenced block of this language. */
export function blocksOf(page: string, language: string): string[] {
  const fenced = new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, "gms");
  return Array.from(readFileSync(page, "utf8").matchAll(fenced), ([, code]) => code);
}

/** The words of a line. Whatever a shell would expand or act on must be in single quotes. */
function wordsOf(line: string): string[] {
  const bare = line.replace(/'[^']*'/g, "");
  if (/[^\w\s.,=/-]/.test(bare)) throw new Error(`A shell would not take this as plain words: ${line}`);
  return Array.from(line.matchAll(/(?:'[^']*'|[^\s'])+/g), ([word]) => word.replaceAll("'", ""));
}

/** The arguments of each `hierflow` command in the page's `sh` blocks. */
export function commandsOf(page: string): string[][] {
  return blocksOf(page, "sh")
    .flatMap((block) => block.replaceAll("\\\n", " ").split("\n"))
    .filter((line) => line.startsWith("hierflow "))
    .map((line) => wordsOf(line).slice(1));
}

/** The file or folder that a command writes. */
export function outOf(command: readonly string[]): string {
  return command[command.indexOf("--out") + 1];
}
