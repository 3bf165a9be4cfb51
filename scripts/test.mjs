// npm test [-- VITEST ARGUMENT...]: installs what is missing, builds, and runs the tests.
import { installPackages, missingForTests } from "./system.mjs";
import { installModules, runNode, runTool } from "./tools.mjs";

installModules();
runNode(["scripts/build.mjs"]);
installPackages(missingForTests());
runTool("vitest", "vitest", ["run", ...process.argv.slice(2)]);
