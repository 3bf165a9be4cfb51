// A user's program, written against release 599a799. It names every export, and must keep type-checking against the
// built types, and running. Never edit it to make it pass.
import {
  type Adapter,
  type AdvanceOptions,
  type Backend,
  type BackendChoice,
  type BandedFactors,
  type BandedMatrix,
  type BandedSystems,
  type Basis,
  type BifurcateOptions,
  type Branch,
  bifurcate,
  type Case,
  type CycleRecord,
  cases,
  createBackend,
  createHierarchy,
  createRenderer,
  createSimulation,
  DeviceError,
  type Diagram,
  type DiagramCurve,
  decompose,
  diagramCurves,
  type Field,
  type FieldData,
  type FlowStructure,
  factoriseBanded,
  factoriseLines,
  flowStructure,
  type Hierarchy,
  type HierarchyOptions,
  HierflowError,
  InputError,
  type Legend,
  type Level,
  type LevelNorms,
  type LevelOptions,
  type LineFactors,
  levelNorms,
  pickLevel,
  type Renderer,
  type RenderOptions,
  recompose,
  type Simulation,
  SolutionError,
  type SpecialPoint,
  type Spectrum,
  type SteadyState,
  sample,
  solveBanded,
  threshold,
  type Values,
  type Vortex,
} from "hierflow";
import { type Frame, HierflowSim } from "hierflow/element";

function holds(what: string, ...conditions: boolean[]): void {
  if (conditions.includes(false)) throw new Error(`${what}: condition ${conditions.indexOf(false) + 1} fails`);
}

const near = (a: number, b: number, within = 1e-4): boolean => Math.abs(a - b) <= within;
const allNear = (a: ArrayLike<number>, b: number[]): boolean => b.every((value, k) => near(a[k], value));

async function simulations(backend: Backend): Promise<void> {
  const input: Case = {
    equation: "navier-stokes",
    viscosity: 0.1,
    method: "multilevel",
    grid: { cells: [16, 16], x: [0, "2*pi"], y: [0, "2*pi"], periodic: ["x", "y"] },
    constants: { a: 1 },
    initial: { u: "a*sin(x)*cos(y)", v: "-a*cos(x)*sin(y)" },
    forcing: { u: 0 },
    time: { end: 1, cfl: 0.5, steady: 1e-9, scheme: "rk3" },
    pressure: { tolerance: 1e-5 },
    multilevel: { tolerance: 0.25, depth: 1 },
    output: { every: 0.5, formats: ["netcdf"], probes: [[1, 1]] },
  };
  const simulation: Simulation = await createSimulation(input, backend);
  const cycles: CycleRecord[] = [];
  const options: AdvanceOptions = { signal: new AbortController().signal, onCycle: (cycle) => cycles.push(cycle) };
  await simulation.advanceTo(1, options);
  const { time, steps, settled, diagnostics, method, fields, notices } = simulation;
  const decay = Math.exp(-0.2);
  holds("advanceTo", time === 1, steps > 0, !settled, near(diagnostics.energy, decay ** 2 / 4, 2e-3));
  holds("members", method === "multilevel", simulation.case.time?.end === 1, Array.isArray(notices));
  holds("fields", ...["u", "v", "p", "psi", "omega"].map((name) => fields.includes(name)));
  const span = cycles.reduce((sum, { dt, length }) => sum + dt * length, 0);
  const last = cycles[cycles.length - 1];
  holds("onCycle", near(span, 1), last.time === 1, last.steps.length > last.depth, last.diagnostics.enstrophy > 0);

  const u: FieldData = await simulation.read("u");
  holds("read", `${u.shape}` === "16,16", u.values.length === u.x.length * u.y.length, near(u.period[0], 2 * Math.PI));
  holds("sample", near(sample(u, 1, 0.5), decay * Math.sin(1) * Math.cos(0.5), 1e-2));
  const structure: FlowStructure | undefined = await flowStructure(simulation);
  const [vortex]: readonly Vortex[] = structure?.vortices ?? [];
  const spectrum: Spectrum | undefined = structure?.spectrum;
  holds("vortices", near(Math.abs(Math.sin(vortex.x) * Math.sin(vortex.y)), 1, 1e-2), vortex.psi * vortex.omega > 0);
  holds("spectrum", spectrum !== undefined && spectrum.energy.length === spectrum.wavenumber.length);
  if (backend.kind === "cpu") await rendering(simulation);
  simulation.dispose();

  const refusal = await createSimulation({ ...cases.cavity, reynolds: -1 }, backend).catch((error) => error);
  holds("InputError", refusal instanceof InputError, refusal instanceof HierflowError);
  holds("errors", new SolutionError("") instanceof HierflowError, new DeviceError("") instanceof HierflowError);
}

/** Node has no canvas. One of no size is never drawn on, and the rest of a renderer works. */
async function rendering(simulation: Simulation): Promise<void> {
  class Sheet {
    getContext = (): object => ({});
  }
  Object.assign(globalThis, { OffscreenCanvas: Sheet });
  const canvas = { width: 0, height: 0, getContext: () => ({}) } as unknown as HTMLCanvasElement;
  const options: Partial<RenderOptions> = { field: "u", colormap: "viridis", streamlines: true, range: [-2, 2] };
  const renderer: Renderer = createRenderer(simulation, canvas, options);
  renderer.set({ scales: "all", levels: 1, centre: [0.5, 0.5], zoom: 1, surface: false, turn: 0, tilt: 1 });
  await renderer.draw();
  const { field, colours, low, high, least, greatest }: Legend = await renderer.legend();
  holds("legend", field === "u", colours.length > 1, low === -2, high === 2, least < 0, greatest > 0);
  Object.assign(canvas, { width: 10, height: 10 });
  const { x, y, inside } = renderer.locate(0.5, 0.5);
  holds("renderer", renderer.fields.includes("speed"), renderer.options.zoom === 1, inside, near(x + y, 2 * Math.PI));
  renderer.dispose();
}

async function banded(backend: Backend): Promise<void> {
  const bands = [1, 4, 1].map((entry) => [entry, entry, entry]);
  const matrix: BandedMatrix = { bands, periodic: false, algorithm: "cyclic-reduction" };
  const systems: BandedSystems = { ...matrix, rhs: [6, 12, 14], batch: 1 };
  const solution: Values = await solveBanded(backend, systems);
  holds("solveBanded", allNear(solution, [1, 2, 3]));
  const factors: BandedFactors = await factoriseBanded(backend, { bands, length: 3, batch: 2, algorithm: "thomas" });
  holds("factoriseBanded", allNear(await factors.solve([5, 6, 5, 4, 2, 4]), [1, 1, 1, 1, 0, 1]));
  factors.dispose();
  const field: Field = backend.field([2, 3]);
  const columns: LineFactors = await factoriseLines(backend, field, { bands, along: "y" });
  backend.write(field, [6, 5, 12, 6, 14, 5]);
  columns.solve();
  holds("factoriseLines", allNear(await backend.read(field), [1, 1, 2, 1, 3, 1]), field.length === 3 * field.shape[0]);
  columns.dispose();
  backend.release(field);
}

async function hierarchies(backend: Backend): Promise<void> {
  const basis: Basis = "incremental";
  const levels: LevelOptions = { basis, levels: 1, periodic: false };
  const options: HierarchyOptions = { ...levels, shape: [5] };
  const values = [0, 1, 4, 9, 16];
  const split = await decompose(backend, values, options);
  holds("decompose", allNear(split, [0, -1, 4, -1, 16]), allNear(await recompose(backend, split, options), values));
  holds("threshold", allNear(await threshold(backend, split, { ...options, epsilon: 2 }), [0, 0, 4, 0, 16]));
  const [, { count, rms, max }]: LevelNorms[] = await levelNorms(backend, split, options);
  const level: Level = pickLevel(split, { ...options, level: 1 });
  holds("levels", allNear([count, rms, max], [2, 1, 1]), `${level.indices}` === "1,3", near(level.values[0], -1));
  const field = backend.field([5, 1]);
  const hierarchy: Hierarchy = createHierarchy(backend, field, levels);
  backend.write(field, values);
  hierarchy.decompose();
  holds("norms", near((await hierarchy.norms())[1].max, 1));
  hierarchy.threshold(2);
  hierarchy.recompose();
  holds("createHierarchy", allNear(await backend.read(field), [0, 2, 4, 10, 16]));
  hierarchy.dispose();
  backend.release(field);
}

async function diagrams(): Promise<void> {
  const seen: Branch[] = [];
  const options: BifurcateOptions = { signal: new AbortController().signal, onBranch: (branch) => seen.push(branch) };
  const model = cases["chafee-infante"];
  const input: Case = { ...model, grid: { ...model.grid, cells: 8 }, bifurcation: { range: [0, 3] } };
  const diagram: Diagram = await bifurcate(input, options);
  const [point]: readonly SpecialPoint[] = diagram.points;
  const [state]: readonly SteadyState[] = diagram.branches[0].solutions;
  const curves: DiagramCurve[] = diagramCurves(diagram);
  holds("bifurcate", point.type === "branch", near(point.parameter, 0.9872), seen.length === diagram.branches.length);
  holds("diagram", diagram.unknowns === 7, state.u.length === diagram.x.length, state.norm + state.unstable === 0);
  holds("diagramCurves", ...[true, false].map((kind) => curves.some(({ stable }) => stable === kind)));
}

/** What a page does. Here it is only type-checked. */
export async function inPage(device: GPUDevice): Promise<unknown[]> {
  const sim: HierflowSim = document.createElement("hierflow-sim");
  sim.case = cases.cavity;
  sim.case = "cavity";
  const frames: [number, number, readonly CycleRecord[]][] = [];
  sim.addEventListener("frame", (event) => {
    const { time, steps, cycles } = (event as CustomEvent<Frame>).detail;
    frames.push([time, steps, cycles]);
  });
  await sim.ready;
  sim.play();
  sim.pause();
  sim.reset();
  const state: [number, boolean, Error | undefined] = [sim.time, sim.paused, sim.error];
  const parts: [Simulation | undefined, Renderer | undefined] = [sim.simulation, sim.renderer];
  return [state, parts, await createBackend({ device }), await createBackend("auto"), await createBackend()];
}

const choices: BackendChoice[] = ["cpu", "gpu"];
for (const choice of choices) {
  const backend: Backend = await createBackend(choice);
  try {
    const { name, software }: Adapter = backend.adapter;
    const kind: "cpu" | "gpu" = backend.kind;
    holds("backend", kind === choice, name.length > 0, typeof software === "boolean", backend.limits.fieldBytes > 0);
    for (const part of [simulations, banded, hierarchies]) await part(backend);
    await backend.finish();
    holds("counters", backend.counters.dispatches > 0, backend.counters.bytesHeld === 0, backend.precision >= 4);
  } finally {
    backend.dispose();
  }
}
await diagrams();
const names: (keyof typeof cases)[] = ["burgers-forced","cavity","cavity-regularised","taylor-green","shear-layer","turbulence","step","allen-cahn","kdv-soliton","ks-flame","ks-2d","chafee-infante","ks-odd"];
holds("cases", ...names.map((name) => cases[name].equation.length > 0));
const attributes = ["case","backend","cells","reynolds","method","field","colormap","streamlines","colorbar","controls","speed","batch","autoplay"];
holds("attributes", ...attributes.map((name) => HierflowSim.observedAttributes.includes(name)));
console.log("Everything holds.");
