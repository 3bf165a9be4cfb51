// Random flows, each of which follows from its seed alone.
import type { Case } from "../../src/index.js";
import { hashToUnit } from "../../src/math/random.js";

export interface RandomFlow {
  readonly seed: number;
  /** Its `title` lists what was drawn. */
  readonly case: Case;
  /** The times at which it is judged. The last is its end. */
  readonly times: readonly number[];
}

const rounded = (value: number): number => Number(value.toPrecision(3));

class Dice {
  /** The names of the choices so far. */
  readonly drawn: string[] = [];
  private count = 0;

  constructor(private readonly seed: number) {}

  between(low: number, high: number): number {
    return rounded(low + (high - low) * hashToUnit(this.seed, this.count++));
  }

  pick<T>(options: readonly T[]): T {
    return options[Math.floor(options.length * hashToUnit(this.seed, this.count++))];
  }

  choose<T>(options: Record<string, () => T>): T {
    const name = this.pick(Object.keys(options));
    this.drawn.push(name);
    return options[name]();
  }
}

type Velocity = { u?: string; v?: string };

/** A factor in time. */
function law(dice: Dice): string {
  return dice.choose({
    steady: () => "1",
    ramped: () => `tanh(${dice.between(1.5, 8)}*t)`,
    reversing: () => `cos(${dice.between(1, 7)}*t)`,
    pulsing: () => `(0.7 + 0.4*sin(${dice.between(2, 10)}*t))`,
  });
}

/** A plane wave that fits a periodic domain. W is its width; its height is 1. */
function wave(dice: Dice, size: number): string {
  const phase = `2*pi*(${dice.pick([1, 1, 2, 3])}*x/W + ${dice.pick([-2, -1, 1, 2, 3])}*y) + ${dice.between(0, 6)}`;
  return `${dice.between(size / 3, size)}*sin(${phase})`;
}

function forcing(dice: Dice): Velocity {
  const spot = (x: string, y: string): string => `exp(-${dice.between(50, 200)}*((x - ${x})^2 + (y - ${y})^2))`;
  return dice.choose<Velocity>({
    "waves of force": () => {
      const factor = law(dice);
      return { u: `${factor}*${wave(dice, 1.5)}`, v: `${factor}*${wave(dice, 1.5)}` };
    },
    "local force": () => {
      const shape = `${law(dice)}*${spot(`${dice.between(0.35, 0.65)}*W`, `${dice.between(0.35, 0.65)}`)}`;
      return { u: `${dice.between(2, 5)}*${shape}`, v: `${dice.between(-3, 3)}*${shape}` };
    },
    "wandering force": () => {
      const angle = `${dice.between(1, 6)}*t`;
      const shape = `${dice.between(2, 5)}*${spot(`W/2 - 0.15*cos(${angle})`, `0.5 - 0.15*sin(${angle})`)}`;
      return { u: `-sin(${angle})*${shape}`, v: `cos(${angle})*${shape}` };
    },
  });
}

interface Setting extends Pick<Case, "boundary" | "initial"> {
  readonly periodic?: ("x" | "y")[];
  /** Nothing but a forcing would move it. */
  readonly still?: boolean;
}

function burgers(dice: Dice): Setting {
  const waves = (size: number): Required<Velocity> => ({
    u: `${dice.between(-0.6, 0.9)} + ${wave(dice, size)}`,
    v: `${dice.between(-0.5, 0.5)} + ${wave(dice, size)}`,
  });
  return dice.choose<Setting>({
    periodic: () => ({ periodic: ["x", "y"], initial: waves(dice.pick([0.05, 0.2, 0.5])) }),
    box: () => ({ still: true }),
    "given sides": () => {
      const [initial, factor] = [waves(0.25), law(dice)];
      const scaled = (by: string): Velocity => ({ u: `${by}*(${initial.u})`, v: `${by}*(${initial.v})` });
      return { initial: scaled(factor.replace("*t)", "*0)")), boundary: { all: scaled(factor) } };
    },
    inflow: () => ({ boundary: { left: { u: `${law(dice)}*sin(pi*y)^2` } } }),
  });
}

function navierStokes(dice: Dice): Setting {
  const wall = (): { type: "velocity" | "slip" } => ({ type: dice.pick(["velocity", "velocity", "slip"] as const) });
  const random = (): Case["initial"] => ({
    random: { seed: dice.pick([1, 2, 3, 4, 5, 6]), peak: dice.pick([2, 3]), speed: dice.between(0.15, 0.4) },
  });
  const channel = (profile: string): Setting => ({
    boundary: { left: { u: `${law(dice)}*${profile}` }, right: { type: "outflow" }, top: wall(), bottom: wall() },
  });
  return dice.choose<Setting>({
    lid: () => ({ boundary: { top: { u: law(dice) }, bottom: wall() } }),
    "smooth lid": () => ({ boundary: { top: { u: `${law(dice)}*sin(pi*x/W)^2` }, left: wall() } }),
    channel: () => channel("4*y*(1 - y)"),
    jet: () => channel(`exp(-${dice.between(30, 120)}*(y - ${dice.between(0.4, 0.6)})^2)`),
    "moving wall": () => ({
      periodic: ["x"],
      boundary: { bottom: { u: `${law(dice)}*(0.6 + 0.4*sin(2*pi*x/W))` }, top: wall() },
    }),
    box: () => ({ still: true, boundary: { left: wall(), top: wall() } }),
    eddies: () => ({ periodic: ["x", "y"], initial: random() }),
    "shear layers": () => ({
      periodic: ["x", "y"],
      initial: { u: `tanh(${dice.between(2, 5)}*sin(2*pi*y))`, v: `${dice.between(0.03, 0.15)}*sin(2*pi*x/W)` },
    }),
  });
}

/** A body in the way of the flow. */
function body(dice: Dice, width: number): Case["bodies"] {
  const [x, y, size] = [rounded(width * dice.between(0.35, 0.65)), dice.between(0.4, 0.6), dice.between(0.08, 0.14)];
  const spin = (): Velocity => {
    const rate = `${dice.between(1, 4)}*${law(dice)}`;
    return { u: `-${rate}*(y - ${y})`, v: `${rate}*(x - ${x})` };
  };
  const shape = `hypot(x - ${x}, y - ${y}) - ${size}`;
  const corners = [
    [-1, -0.6],
    [1, -0.6],
    [1, 0.6],
    [-1, 0.6],
  ];
  const rod = dice.choose<object>({
    rod: () => ({ shape }),
    "spinning rod": () => ({ shape, ...spin() }),
    block: () => ({ points: corners, scale: size, rotate: dice.between(0, 90), position: [x, y] }),
  });
  return { rod };
}

/** A dye from a spot, or heat from a wall, which may lift the fluid. */
function scalar(dice: Dice, { reynolds = 1, grid }: Case): Case["scalars"] {
  const spot = `exp(-${dice.between(20, 80)}*((x - ${dice.between(0.3, 0.7)}*W)^2 + (y - ${dice.between(0.3, 0.7)})^2))`;
  const diffusivity = rounded(dice.between(0.3, 3) / reynolds);
  const c = dice.choose<object>({
    dye: () => ({ diffusivity: 0, initial: spot }),
    source: () => ({ diffusivity, source: `${law(dice)}*${spot}` }),
    heat: () => ({
      diffusivity,
      initial: spot,
      buoyancy: [0, dice.between(0.2, 2)],
      ...(!grid.periodic?.includes("y") && { boundary: { bottom: { value: `${law(dice)}*sin(pi*x/W)^2` } } }),
    }),
  });
  return { c };
}

/** What is added to the plain flow of a seed. */
export const VARIANTS = {
  plain: (): object => ({}),
  "order 4": (): object => ({ space: { order: 4 } }),
  bodies: (dice: Dice, input: Case): object => ({ bodies: body(dice, Number(input.constants?.W)) }),
  scalars: (dice: Dice, input: Case): object => ({ scalars: scalar(dice, input) }),
};
export type Variant = keyof typeof VARIANTS;

/** The flow of a seed, with about as many cells as the square of one of `sizes`, which are multiples of 32. */
export function randomFlow(seed: number, sizes: readonly number[], variant: Variant = "plain"): RandomFlow {
  const dice = new Dice(seed);
  const drawn = dice.pick(["burgers", "navier-stokes", "navier-stokes"] as const);
  const equation = variant === "bodies" || variant === "scalars" ? "navier-stokes" : drawn;
  const reynolds = rounded(10 ** dice.between(1, 4));
  const [size, width] = [dice.pick(sizes), dice.pick([1, 1, 1, 2])];
  const { periodic = [], still, ...setting } = equation === "burgers" ? burgers(dice) : navierStokes(dice);
  const isForced = dice.between(0, 1) < 0.35 || still;
  const beta = dice.pick([0, 0, dice.between(0.6, 1.4)]);
  const isStretched = equation === "navier-stokes" && beta > 0 && periodic.length < 2;
  const [end, outputs] = [dice.between(0.5, 2), dice.pick([1, 2, 3, 4])];
  const input: Case = {
    equation,
    reynolds,
    constants: { W: width },
    grid: {
      cells: width === 1 ? [size, size] : [1.5 * size, 0.75 * size],
      x: [0, width],
      periodic,
      ...(isStretched && { stretch: [periodic.length > 0 ? 0 : dice.pick([0, beta]), beta] }),
    },
    ...setting,
    ...(isForced && { forcing: forcing(dice) }),
    time: { end },
  };
  const added = VARIANTS[variant](dice, input);
  const title = [...dice.drawn, ...(isStretched ? ["stretched"] : [])].join(", ");
  const times = Array.from({ length: outputs }, (_, k) => (k + 1 < outputs ? (end * (k + 1)) / outputs : end));
  return { seed, case: { title, ...input, ...added }, times };
}
