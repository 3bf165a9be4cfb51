// A Slurm cluster of one node on the loopback address, with all its files in one scratch folder.
import { type ChildProcess, spawn, spawnSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { existsSync, mkdirSync, openSync, readFileSync, writeFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { hostname, userInfo } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

export interface Cluster {
  /** The environment in which Slurm's commands find this cluster, and no other. */
  readonly env: NodeJS.ProcessEnv;
  /** Runs one of those commands, and gives what it prints. */
  ask(command: string, ...args: string[]): string;
}

export async function waitFor(what: string, holds: () => boolean, seconds = 120): Promise<void> {
  for (const deadline = performance.now() + 1000 * seconds; !holds(); await sleep(200)) {
    if (performance.now() > deadline) throw new Error(`Waited ${seconds} s for ${what}`);
  }
}

async function freePorts(count: number): Promise<number[]> {
  const servers = Array.from({ length: count }, () => createServer().listen(0, "127.0.0.1"));
  await Promise.all(servers.map((server) => once(server, "listening")));
  const ports = servers.map((server) => (server.address() as AddressInfo).port);
  await Promise.all(servers.map((server) => once(server.close(), "close")));
  return ports;
}

/** A requeued job waits until its old credential has expired, which by default takes two minutes. */
function settingsOf(folder: string, [controller, node]: number[], more: string): string {
  const [host, user] = [hostname().split(".")[0], userInfo().username];
  return `ClusterName=trial
SlurmctldHost=${host}(127.0.0.1)
SlurmctldPort=${controller}
SlurmdPort=${node}
SlurmUser=${user}
SlurmdUser=${user}
AuthInfo=socket=${folder}/munge.sock,cred_expire=5
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
StateSaveLocation=${folder}/state
SlurmdSpoolDir=${folder}/spool
SlurmctldPidFile=${folder}/slurmctld.pid
SlurmdPidFile=${folder}/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_interval=1
NodeName=${host} NodeAddr=127.0.0.1 CPUs=2
PartitionName=main Nodes=ALL Default=YES State=UP
${more}
`;
}

/** Starts munged, slurmctld and slurmd, does a task, and stops them. `more` holds further lines for slurm.conf. */
export async function withCluster(
  folder: string,
  more: string,
  task: (cluster: Cluster) => Promise<void>,
): Promise<void> {
  const file = (name: string): string => join(folder, name);
  for (const name of ["state", "spool"]) mkdirSync(file(name), { recursive: true });
  writeFileSync(file("key"), randomBytes(1024), { mode: 0o600 });
  writeFileSync(file("slurm.conf"), settingsOf(folder, await freePorts(2), more));
  const outside = Object.entries(process.env).filter(([name]) => !/^(SLURM|SBATCH|SQUEUE)_/.test(name));
  const env = { ...Object.fromEntries(outside), SLURM_CONF: file("slurm.conf") };
  const ask: Cluster["ask"] = (command, ...args) => spawnSync(command, args, { env, encoding: "utf8" }).stdout.trim();

  const log = openSync(file("daemons.log"), "a");
  const daemons: ChildProcess[] = [];
  const start = (name: string, ...args: string[]): unknown =>
    daemons.push(spawn(`/usr/sbin/${name}`, args, { env, stdio: ["ignore", log, log] }));
  const killAll = (): void => {
    for (const daemon of daemons) daemon.kill();
  };
  process.on("exit", killAll);
  try {
    const files = { "key-file": "key", socket: "munge.sock", "pid-file": "munged.pid", "seed-file": "seed" };
    start(
      "munged",
      "--foreground",
      "--force",
      ...Object.entries(files).map(([option, name]) => `--${option}=${file(name)}`),
    );
    await waitFor("munged", () => existsSync(file("munge.sock")));
    for (const name of ["slurmctld", "slurmd"]) start(name, "-D");
    await waitFor("an idle node", () => ask("sinfo", "--noheader", "--format=%t") === "idle");
    try {
      await task({ env, ask });
    } finally {
      ask("scancel", "--partition=main");
      await waitFor("the jobs to end", () => ask("squeue", "--noheader") === "");
    }
  } catch (error) {
    console.error(readFileSync(file("daemons.log"), "utf8").slice(-3000));
    throw error;
  } finally {
    for (const daemon of daemons.reverse()) {
      if (daemon.exitCode === null && daemon.kill()) await once(daemon, "exit");
    }
    process.off("exit", killAll);
  }
}
