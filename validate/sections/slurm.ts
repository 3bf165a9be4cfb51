import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { type Cluster, waitFor, withCluster } from "../cluster.js";
import { installPackages, tableIn, withCommandLine } from "../commands.js";
import type { Report, Section } from "../report.js";

const MOST_TASKS = 3;
const SMALL = ["burgers-forced", "--backend", "cpu", "--set", "grid.cells=16", "--set", "reynolds=20"];

interface Setting {
  readonly report: Report;
  readonly cluster: Cluster;
  readonly scratch: string;
  /** Runs the command line, and gives the object that it prints. */
  hierflow(...args: string[]): { job?: string; steps: number; stepSeconds: number; fields: { u: { max: number } } };
}

const isOver =
  ({ ask }: Cluster) =>
  (): boolean =>
    ask("squeue", "--noheader") === "";

async function checkArray({ report, cluster, scratch, hierflow }: Setting): Promise<void> {
  const [out, titles] = [join(scratch, "it's a $(sweep) %j"), ["$(touch a); `touch b`", "plain"]];
  const lists = [
    "--vary",
    `title=${titles.map((title) => JSON.stringify(title))}`,
    "--vary",
    "initial.u=0,x,1e6*sin(pi*x)",
  ];
  const command = [
    "sweep",
    ...SMALL,
    "--set",
    "time.end=1",
    "--set",
    "time.dt=0.001",
    ...lists,
    "--out",
    out,
    "--slurm",
    "--json",
    "--",
    "--comment=a b",
    "--hold",
  ];
  const { job = "" } = hierflow(...command);
  const queued = cluster.ask("squeue", "--noheader", "--array", "--format=%F %k").split("\n");
  const again = hierflow(...command).job;
  cluster.ask("scontrol", "release", job);
  await waitFor("the array", isOver(cluster));
  const rows = tableIn(out);
  const statuses = rows.map(({ status }) => status).join(", ");
  const stray = readdirSync(scratch, { recursive: true }).filter((name) => /(^|\/)[ab]$/.test(String(name)));
  const yes = (what: string, holds: boolean): string[] => [what, report.check(what, holds, holds ? "yes" : "no")];
  report.heading("A job array");
  report.text(`Six runs, of which two blow up, on a cluster whose arrays have ${MOST_TASKS} tasks at most.`);
  report.table(
    ["Check", "Holds"],
    [
      yes(
        "The array has three tasks, with the user's own options",
        `${queued}` === `${Array(MOST_TASKS).fill(`${job} a b`)}`,
      ),
      yes("The same command, while the job waits, submits nothing", again === job),
      yes(
        "The last task writes the table, with four runs finished and two failed",
        statuses === "finished, finished, failed, finished, finished, failed",
      ),
      yes(
        "A shell's syntax in a value, and in the folder's name, stays text",
        rows[0].title === titles[0] && stray.length === 0,
      ),
      yes("The same command, after the job, submits nothing", hierflow(...command).job === undefined),
    ],
  );
}

/** Runs a case for about `seconds`, alone and as a job that `interrupt` or its options cut short. */
async function checkRequeue(
  setting: Setting,
  seconds: number,
  options: string[],
  interrupt?: (job: string) => void,
): Promise<void> {
  const { report, cluster, scratch, hierflow } = setting;
  const [pace, plain, out] = ["pace", "plain", "sweep"].map((name) => join(scratch, `${name}-${seconds}`));
  const flow = [
    ...SMALL,
    "--set",
    "grid.cells=128",
    "--set",
    "method=classical",
    "--set",
    "time.dt=0.001",
    "--threads",
    "1",
    "--json",
  ];
  const end = `time.end=${Math.ceil((2 * seconds) / hierflow("run", ...flow, "--set", "time.end=2", "--out", pace).stepSeconds)}`;
  const { job = "" } = hierflow("sweep", ...flow, "--vary", end, "--out", out, "--slurm", "--", ...options);
  const folder = join(out, tableIn(out)[0].folder);
  await waitFor("the run to begin", () => existsSync(join(folder, "checkpoint.bin")));
  interrupt?.(job);
  hierflow("run", ...flow, "--set", end, "--out", plain);
  await waitFor("the requeued job", isOver(cluster), 30 * seconds + 120);
  const log = readFileSync(join(out, "slurm", `${job}_0.log`), "utf8");
  const stops = log.match(/: stopped at t = /g)?.length ?? 0;
  const { max } = hierflow("diff", plain, folder, "--json").fields.u;
  const [{ status }] = tableIn(out);
  report.table(
    ["Times requeued", "Status", "Largest difference in u from an unbroken run"],
    [
      [
        report.check("requeued", stops > 0, stops),
        report.check("status", status === "finished", status),
        report.check("difference", max === 0, max),
      ],
    ],
  );
}

export default {
  title: "Slurm",
  async run(report) {
    if (!["slurmctld", "slurmd", "munged"].every((name) => existsSync(`/usr/sbin/${name}`)))
      installPackages(["slurm-wlm", "munge"]);
    await withCommandLine((cli, scratch) =>
      withCluster(join(scratch, "cluster"), `MaxArraySize=${MOST_TASKS}`, async (cluster) => {
        const { env } = cluster;
        const hierflow: Setting["hierflow"] = (...args) => {
          const { stdout, stderr } = spawnSync(process.execPath, [cli, ...args], { env, encoding: "utf8" });
          if (stdout === "") throw new Error(stderr);
          return JSON.parse(stdout);
        };
        const setting = { report, cluster, scratch, hierflow };
        const version = execFileSync("sbatch", ["--version"], { env, encoding: "utf8" }).trim();
        report.text(`\`hierflow sweep --slurm\` against ${version}, as one node of two cores on the loopback address.`);
        await checkArray(setting);
        report.heading("Slurm's warning");
        report.text(
          "`scancel --batch --signal=USR1` sends a running task the signal that comes before its time limit.",
        );
        await checkRequeue(setting, 3, [], (job) => cluster.ask("scancel", "--batch", "--signal=USR1", job));
        await report.fullOnly("A real time limit", async () => {
          report.text("A run of about a minute, with `--time=1`.");
          await checkRequeue(setting, 60, ["--time=1"]);
        });
      }),
    );
  },
} satisfies Section;
