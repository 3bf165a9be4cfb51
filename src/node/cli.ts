#!/usr/bin/env node
import { main } from "./program.js";

// A reader that has had enough, such as `head`, or a terminal that has closed, is no reason to fail.
for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (error: NodeJS.ErrnoException) => {
    if (stream === process.stdout && !["EPIPE", "EIO"].includes(error.code ?? "")) throw error;
  });
}
await main(process.argv.slice(2));
