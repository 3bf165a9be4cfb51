// npm start [-- ARGUMENT...]: installs, builds, and runs a first case, or hierflow with the arguments given.
import { installModules, runNode } from "./tools.mjs";

const FIRST_RUN = ["run", "burgers-forced", "--set", "time.end=1"];

installModules();
runNode(["scripts/build.mjs"]);
runNode(["dist/cli.js", ...(process.argv.length > 2 ? process.argv.slice(2) : FIRST_RUN)]);
