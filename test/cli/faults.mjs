// Loaded into a process with --import. It strikes at one change to the disk, the FAULT_AT-th. With FAULT=kill the process
// is killed there, halfway through if it is a write; with FAULT=full that write and all later ones find the disk full;
// with the name of a signal, it is sent that.
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";

const { FAULT, FAULT_AT, FAULT_FROM = "" } = process.env;
let left = Number(FAULT_AT);
/** Changes count from the first rename of a file whose name holds FAULT_FROM. */
let counting = FAULT_FROM === "";

for (const name of ["writeSync", "renameSync", "ftruncateSync", "rmSync"]) {
  const real = fs[name];
  fs[name] = (...args) => {
    counting ||= name === "renameSync" && args[1].includes(FAULT_FROM);
    const isWrite = name === "writeSync";
    if (!counting || (isWrite && args[0] <= 2) || --left > 0) return real(...args);
    if (FAULT.startsWith("SIG")) {
      if (left === 0) process.kill(process.pid, FAULT);
      return real(...args);
    }
    if (isWrite && typeof args[3] === "number") real(args[0], args[1], args[2], args[3] >> 1, args[4]);
    if (FAULT === "kill") process.kill(process.pid, "SIGKILL");
    if (isWrite) throw Object.assign(new Error("no space left on device"), { code: "ENOSPC", syscall: "write" });
    return real(...args);
  };
}
syncBuiltinESMExports();
