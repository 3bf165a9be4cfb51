import { mkdirSync } from "node:fs";
import { dirname, extname } from "node:path";
import { type Command, Option } from "commander";
import { InputError } from "../../errors.js";
import { COLOUR_MAPS, type ColourMap } from "../../view/plot/colours.js";
import { shortNumber } from "../../view/plot/labels.js";
import type { Range } from "../../view/plot/layout.js";
import type { Figure } from "../../view/plot/marks.js";
import { writeAtomically, writing } from "../folder/files.js";
import { readNumber } from "../input/numbers.js";
import { toGif } from "../pictures/gif.js";
import { toPng } from "../pictures/png.js";
import { type Style, sceneOf, seriesOf } from "../pictures/series.js";
import { toSvg } from "../pictures/svg.js";
import { type Domain, describeDomain } from "../run/domain.js";
import { openRun, type StoredRun, type StoredState, stateAt } from "../stored/run.js";
import { Progress, say } from "../terminal.js";

interface Flags {
  readonly out: string;
  readonly field?: string;
  readonly time?: string;
  readonly streamlines?: boolean;
  readonly contours?: boolean;
  readonly levels?: string;
  readonly arrows?: boolean;
  readonly range?: string;
  readonly colormap?: ColourMap;
  readonly size?: string;
  readonly window?: string;
  readonly title?: string;
  readonly fps: string;
}

const [FEWEST_PIXELS, MOST_PIXELS] = [120, 6000];
const DEFAULT_LEVELS = 16;

/** The numbers of a flag, parted by commas, if `isGood` takes them. */
function numbersOf(flag: string, text: string, expected: string, isGood: (numbers: number[]) => boolean): number[] {
  const numbers = text.split(",").map(readNumber);
  if (numbers.every(Number.isFinite) && isGood(numbers)) return numbers;
  throw new InputError(`${flag}: expected ${expected}, got "${text}".`);
}

const isWhole = (least: number, most: number) => (value: number) =>
  Number.isInteger(value) && value >= least && value <= most;
/** Ends that differ in their first 12 digits, so that ticks can lie between them. */
const isRange = (low: number, high: number): boolean =>
  Number.isFinite(high - low) && high - low > Math.max(1e-12 * Math.abs(high), 1e-300);

function styleOf(flags: Flags, field: string): Style {
  const { range, size, levels, contours } = flags;
  const pixels = `a width, or a width and a height as in 1200x800, from ${FEWEST_PIXELS} to ${MOST_PIXELS} pixels`;
  const isSize = (sides: number[]): boolean => sides.length <= 2 && sides.every(isWhole(FEWEST_PIXELS, MOST_PIXELS));
  const sides = size === undefined ? undefined : numbersOf("--size", size.replace(/[x×]/i, ","), pixels, isSize);
  const isPair = (ends: number[]): boolean => ends.length === 2 && isRange(ends[0], ends[1]);
  const ends = range === undefined ? undefined : numbersOf("--range", range, "LOW,HIGH, as in -5,5", isPair);
  const isCount = ([count, ...rest]: number[]): boolean => rest.length === 0 && isWhole(1, 200)(count);
  const [count] =
    levels === undefined
      ? [contours ? DEFAULT_LEVELS : 0]
      : numbersOf("--levels", levels, "a whole number from 1 to 200", isCount);
  return { ...flags, field, size: sides && [sides[0], sides[1]], range: ends && [ends[0], ends[1]], contours: count };
}

function windowOf(text: string, domain: Domain): Range[] {
  const form = domain.length === 2 ? "x0,y0,x1,y1, the lower left corner and the upper right" : "x0,x1";
  const rangesOf = (ends: number[]): Range[] =>
    domain.map(({ extent }, k) => [Math.max(extent[0], ends[k]), Math.min(extent[1], ends[k + domain.length])]);
  const isGood = (ends: number[]): boolean =>
    ends.length === 2 * domain.length && rangesOf(ends).every((range) => isRange(...range));
  return rangesOf(numbersOf("--window", text, `${form}, of a part of ${describeDomain(domain)}`, isGood));
}

function statesOf(run: StoredRun, { time }: Flags, isFilm: boolean): readonly StoredState[] {
  const wanted = time === undefined ? undefined : readNumber(time);
  if (wanted !== undefined && !Number.isFinite(wanted))
    throw new InputError(`--time: expected a number, got "${time}".`);
  if (!isFilm || wanted !== undefined) return [stateAt(run, wanted)];
  if (run.frames.length > 1) return run.frames;
  const only = stateAt(run);
  say(
    `note: ${run.folder} holds only t = ${shortNumber(only.time, 7)}. For a film, run it with --set output.every=TIME.`,
  );
  return [only];
}

/** What a flow is best known by: its first scalar, or else its vorticity. */
function defaultField({ case: input }: StoredRun, { fields }: StoredState): string {
  const scalars = Object.keys(input.scalars ?? {});
  return [...scalars, "omega"].find((name) => fields.includes(name)) ?? fields[0];
}

function checkLines({ streamlines, arrows, contours }: Style, { folder, domain }: StoredRun, state: StoredState): void {
  const flag = streamlines ? "--streamlines" : arrows ? "--arrows" : contours ? "--contours" : undefined;
  if (flag && domain.length === 1)
    throw new InputError(`${flag}: the run in ${folder} is one-dimensional, and is drawn as a curve.`);
  if ((streamlines || arrows) && !(state.fields.includes("u") && state.fields.includes("v"))) {
    const held = `${folder} holds ${state.fields.join(", ")} at t = ${shortNumber(state.time, 7)}`;
    throw new InputError(`${flag} needs the velocity, u and v, and ${held}.`);
  }
}

async function plot(folder: string, flags: Flags): Promise<void> {
  const { out } = flags;
  const format = extname(out).toLowerCase();
  if (![".png", ".svg", ".gif"].includes(format)) {
    throw new InputError(`--out: expected a name that ends in .png, .svg or .gif, got "${out}".`);
  }
  const isRate = ([rate, ...rest]: number[]): boolean => rest.length === 0 && rate >= 0.1 && rate <= 50;
  const [perSecond] = numbersOf("--fps", flags.fps, "a number from 0.1 to 50", isRate);
  const run = openRun(folder, true);
  const states = statesOf(run, flags, format === ".gif");
  const style = styleOf(flags, flags.field ?? defaultField(run, states[0]));
  checkLines(style, run, states[0]);
  const whole = sceneOf(run.case, run.domain);
  const scene = flags.window === undefined ? whole : { ...whole, ranges: windowOf(flags.window, run.domain) };
  const { scale, draw } = seriesOf(states, scene, style);

  function* film(): Iterable<Figure> {
    const progress = new Progress();
    try {
      for (const [k, state] of states.entries()) {
        progress.update(k / states.length, `frame ${k + 1} of ${states.length}`);
        yield draw(state);
      }
    } finally {
      progress.stop();
    }
  }
  const contents =
    format === ".gif"
      ? await toGif(film(), scale.map, perSecond)
      : (format === ".svg" ? toSvg : toPng)(draw(states[0]));
  writing(out, () => mkdirSync(dirname(out), { recursive: true }));
  writeAtomically(out, contents);
  const when = states.length > 1 ? `in ${states.length} frames` : `at t = ${shortNumber(states[0].time, 7)}`;
  say(`Wrote ${out}: ${style.field} ${when}, from ${shortNumber(scale.low)} to ${shortNumber(scale.high)}.`);
}

export function register(program: Command): void {
  program
    .command("plot")
    .description("draw a field of a run: a picture at one time, or a film of all its frames")
    .argument("<dir>", "the run's folder")
    .requiredOption("--out <file>", "a .png or .svg picture, or a .gif film")
    .option("--field <name>", "a stored field, or speed (default: the first scalar, else omega, else u)")
    .option("--time <t>", "a stored time (default: the last; for a film, all)")
    .option("--streamlines", "draw lines along the velocity")
    .option("--contours", "draw contours of the field")
    .option("--levels <n>", `draw about this many contours (${DEFAULT_LEVELS} with --contours)`)
    .option("--arrows", "draw the velocity as arrows")
    .option("--range <low,high>", "the values at the ends of the colour map")
    .addOption(new Option("--colormap <name>", "the colour map").choices(COLOUR_MAPS))
    .option("--size <width[xheight]>", "of the whole picture, in pixels")
    .option("--window <x0,y0,x1,y1>", "the part of the domain to show")
    .option("--title <text>", 'the title, in which {t} stands for the time (default: "t = {t}")')
    .option("--fps <n>", "frames a second of a film", "12")
    .action(plot);
}
