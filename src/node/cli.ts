#!/usr/bin/env node
import { closeSync } from "node:fs";
import { isatty } from "node:tty";
import { main } from "./program.js";

// A reader that has had enough, such as `head`, or a terminal that has closed, is no reason to fail.
for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (error: NodeJS.ErrnoException) => {
    if (stream === process.stdout && !["EPIPE", "EIO"].includes(error.code ?? "")) throw error;
  });
}
// On its way out Node restores each terminal's settings, and aborts if that terminal has closed.
const terminals = [0, 1, 2].filter((descriptor) => isatty(descriptor));
process.on("exit", () => {
  for (const descriptor of terminals) if (!isatty(descriptor)) closeSync(descriptor);
});
await main(process.argv.slice(2));
