import { chmodSync, existsSync, readdirSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import Papa from "papaparse";
import { afterEach, describe, expect, test, vi } from "vitest";
import { caseOf, countOf, folderOf, labelsOf, planOf } from "../../src/node/sweep/plan.js";
import { settings, useCli } from "../support/cli.js";

const cli = useCli();
afterEach(() => vi.unstubAllEnvs());

/** u = a e^(−νt) sin y, whose energy is a² e^(−2νt) / 4. */
const DECAY = {
  equation: "burgers",
  method: "classical",
  viscosity: 0.5,
  constants: { a: 1 },
  grid: { cells: [4, 32], x: [0, 40], y: [0, "2*pi"], periodic: ["x", "y"] },
  initial: { u: "a * sin(y)" },
  time: { end: 1, dt: 0.05 },
};

function sweep(lists, ...more) {
  cli.write("case.json", JSON.stringify(DECAY));
  return [
    "sweep",
    "case.json",
    "--backend",
    "cpu",
    "--out",
    "s",
    ...lists.flatMap((list) => ["--vary", list]),
    ...more,
  ];
}

const table = () => Papa.parse(cli.read("s/sweep.csv").trim(), { header: true, dynamicTyping: true }).data;
const writtenAt = (folder) => statSync(join("s", folder, "run.json")).mtimeMs;

describe("the plan", () => {
  test("has every combination, with the last list varying fastest", () => {
    const plan = planOf({}, ["Grid.Cells=8,[16, 4]", "constants.A=-1..1,max(1,2),'a,b'"], []);
    expect(countOf(plan)).toBe(10);
    expect([0, 3, 4, 7].map((run) => labelsOf(plan, run))).toEqual([
      [8, -1],
      [8, "max(1,2)"],
      [8, "a,b"],
      ["[16, 4]", 1],
    ]);
    expect(caseOf(plan, 7)).toEqual({ grid: { cells: [16, 4] }, constants: { A: 1 } });
    expect(folderOf(plan, 7)).toBe("08_cells=_16_4__A=1");
  });

  test("keeps any text as a value, and out of the folder's name", () => {
    const text = fc.string({ unit: fc.constantFrom(..."../\\$`'\"; \n%*é,(CON"), minLength: 1, maxLength: 200 });
    const property = fc.property(text, (title) => {
      const plan = planOf({}, [`title=${JSON.stringify(title)},other`], []);
      expect(caseOf(plan, 0)).toEqual({ title });
      expect(folderOf(plan, 0)).toMatch(/^1_title=[\w.+-]{0,20}(?<!\.)$/);
    });
    fc.assert(property, { seed: 1, numRuns: 100 });
  });
});

test.each([
  [["viscosity=1,2", "constants.a=1..50001"], /100002 runs, and a sweep may have 100000/],
  [["constants.a=1..1000000000000"], /a sweep may have 100000/],
  [["viscosity=0.1..0.5"], /whole numbers/],
  [["viscosity=3..1"], /goes up/],
  [["viscosity=1,,2"], /a value is empty/],
  [["viscosity=1..3,2.0"], /2 is in the list twice/],
  [["viscosity"], /expected key=list/],
  [["viscosity=1,2", "reynolds=1,2"], /--vary viscosity: a later --vary replaces/],
  [["viscosity=1", "Viscosity=1,2"], /a later --vary replaces/],
  [["viscosty=1,2"], /Did you mean "viscosity"/],
  [["constants.a=1..500", "viscosity=1,-1"], /run with constants\.a = 1, viscosity = -1: viscosity: expected/],
  [["constants.a=1..500", "initial.u=x,(x,y"], /cannot read the expression "\(x,y"/],
  [["constants.a=-1..1", "initial.u=1/a"], /run with constants\.a = 0.*Infinity/],
  [["grid.cells=8,10000000"], /of memory/],
])("--vary %j is refused before anything is written", async (lists, message) => {
  expect(await cli.run(...sweep(lists))).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  expect(existsSync("s")).toBe(false);
});

test("a run that fails stops no other, and nothing is repeated or replaced unasked", async () => {
  const lists = ["initial.u=a*sin(y),-9*sin(pi*x/20)*(1+sin(y))*1e3", "viscosity=0.25,0.5"];
  const { status, stdout } = await cli.run(...sweep(lists, "--jobs", "2", "--json"));
  expect([status, JSON.parse(stdout)]).toMatchObject([3, { finished: 2, failed: 2, unfinished: 0 }]);
  const rows = table();
  const failed = {
    status: "failed",
    "initial.u": expect.stringMatching(/^'-9/),
    message: expect.stringMatching(/blew up/),
  };
  expect(rows).toMatchObject([
    ...[0.25, 0.5].map((viscosity) => ({
      status: "finished",
      viscosity,
      energy: expect.closeTo(Math.exp(-2 * viscosity) / 4, 3),
    })),
    failed,
    failed,
  ]);
  expect(cli.read("s/report.html")).toMatch(/Against initial\.u.*<svg.*Against viscosity.*<svg/s);

  const before = rows.map(({ folder }) => writtenAt(folder));
  expect(await cli.run(...sweep(lists))).toMatchObject({
    status: 3,
    stderr: expect.stringMatching(/none is repeated/),
  });
  expect((await cli.run(...sweep(lists, "--set", "time.end=2"))).stderr).toMatch(/holds a sweep of another case/);
  expect([table(), rows.map(({ folder }) => writtenAt(folder))]).toEqual([rows, before]);

  cli.write(`s/${rows[0].folder}/notes.txt`, "mine");
  await cli.ok(...sweep(["viscosity=1"], "--overwrite"));
  expect(readdirSync("s").filter((name) => /^\d/.test(name))).toEqual([rows[0].folder, "1_viscosity=1"]);
  expect(readdirSync(`s/${rows[0].folder}`)).toEqual(["notes.txt"]);
});

test("the same command finishes a sweep that was stopped, and then killed, on the bits of a plain run", async () => {
  const more = settings({ "time.dt": 2e-4, "output.average": true, "output.fields": ["u"] });
  const command = sweep(["time.end=0,1"], ...more, "--jobs", "1", "--checkpoint-every", "0.05");
  const stopped = cli.start(command);
  while (!existsSync("s/2_end=1/checkpoint-previous.bin")) await sleep(5);
  stopped.child.kill("SIGTERM");
  expect((await stopped.ended).status).toBe(143);
  expect(table().map(({ status }) => status)).toEqual(["finished", "stopped"]);
  const first = writtenAt("1_end=0");

  const killed = cli.start(command);
  while (cli.read("s/2_end=1/run.json").includes('"result"')) await sleep(5);
  killed.child.kill("SIGKILL");
  await killed.ended;
  expect((await cli.run(...command)).stderr).toMatch(/1 of 2 runs to do.*2 finished/s);
  expect(writtenAt("1_end=0")).toBe(first);
  await cli.ok("run", "case.json", ...more, "--backend", "cpu", "--out", "plain");
  const { fields } = JSON.parse(await cli.ok("diff", "plain", "s/2_end=1", "--json"));
  expect([fields.u.max, fields.u_mean.max]).toEqual([0, 0]);
});

/** Stand-ins for Slurm's commands, and no others on the PATH. `npm run validate -- slurm` uses a real one. */
function fakeSlurm(commands) {
  for (const [name, body] of Object.entries(commands))
    chmodSync(cli.write(`bin/${name}`, `#!/bin/sh\n${body}\n`), 0o755);
  vi.stubEnv("PATH", resolve("bin"));
}

describe("--slurm", () => {
  test("says so if there is no sbatch, and passes on what sbatch says", async () => {
    fakeSlurm({});
    const command = sweep(["viscosity=1,2"], "--slurm");
    expect(await cli.run(...command)).toMatchObject({ status: 2, stderr: expect.stringMatching(/no sbatch.*--jobs/) });
    expect(existsSync("s")).toBe(false);
    fakeSlurm({ sbatch: "echo 'invalid partition' >&2; exit 1" });
    expect(await cli.run(...command)).toMatchObject({ status: 2, stderr: expect.stringMatching(/invalid partition/) });
    expect((await cli.run(...command, "--", "--array=5-9")).stderr).toMatch(/--array: expected 0-N/);
  });

  test("keeps to the cluster's limit, and submits nothing while its job lives", async () => {
    fakeSlurm({
      sbatch: '[ "$1" = --version ] || { printf "%s\\n" "$@" >> ../words; echo 41; }',
      scontrol: "echo 'MaxArraySize            = 7'",
      squeue: "echo 41",
    });
    const command = sweep(["constants.a=1..20"], "--slurm", "--json", "--", "--comment=a b; $c", "-a", "%2");
    for (let k = 0; k < 2; k++)
      expect(JSON.parse(await cli.ok(...command))).toMatchObject({ job: "41", unfinished: 20 });
    expect(cli.read("words")).toMatch(/^--parsable\n--output=.*\n--comment=a b; \$c\nslurm\/job.sh\n$/);
    expect(cli.read("s/slurm/job.sh")).toContain("#SBATCH --array=0-6%2\n");
    expect((await cli.run(...sweep(["constants.a=1..20"]))).stderr).toMatch(/job 41 is still working/);
  });

  test("has a script that does the runs, in a folder with any name, and requeues a task that ran out of time", async () => {
    fakeSlurm({
      sbatch: `[ "$1" = --version ] && exit
        echo 41
        export SLURM_ARRAY_JOB_ID=41 SLURM_ARRAY_TASK_ID=0
        /bin/sh slurm/job.sh`,
      scontrol: '[ "$1" = requeue ] && echo "$2" >> ../requeued',
    });
    const out = "it's $(echo a) `b`";
    const command = (...more) =>
      sweep(["title=$(echo c),`d`"], "--slurm", "--out", out, "--json", ...more, "--", "--array=0-0");
    expect(JSON.parse(await cli.ok(...command("--wall-time", "0")))).toMatchObject({ unfinished: 2 });
    expect(cli.read("requeued")).toBe("41_0\n");
    const { runs } = JSON.parse(await cli.ok(...command()));
    expect(runs).toMatchObject(["$(echo c)", "`d`"].map((title) => ({ status: "finished", values: { title } })));
    expect([cli.read("requeued"), cli.read(`${out}/slurm/job.sh`).includes("echo c")]).toEqual(["41_0\n", false]);
  });
});
