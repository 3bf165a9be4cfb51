// Figures of a run's states. The states of one series share their scales.
import type { Case } from "../../case/schema/index.js";
import { outlinesOf } from "../../flow/bodies/outline.js";
import type { FieldData } from "../../grid/grid.js";
import type { ColourMap, ColourScale } from "../../view/plot/colours.js";
import { type Drawing, fieldFigure } from "../../view/plot/figure.js";
import { shortNumber } from "../../view/plot/labels.js";
import type { Range } from "../../view/plot/layout.js";
import type { Figure } from "../../view/plot/marks.js";
import { joined, type Scene, type Spread, scaleFor, spreadIn } from "../../view/plot/spread.js";
import type { Domain } from "../run/domain.js";

export interface State {
  readonly time: number;
  read(name: string): FieldData;
}

export interface Style extends Pick<Drawing, "size" | "contours" | "streamlines"> {
  readonly field: string;
  readonly title?: string;
  readonly range?: Range;
  readonly colormap?: ColourMap;
  readonly arrows?: boolean;
}

/** The whole domain of a case, with its bodies. */
export function sceneOf(input: Case, domain: Domain): Scene {
  return { ranges: domain.map(({ extent }) => extent), bodies: outlinesOf(input).map(({ rings }) => rings) };
}

/** The nearest number of two digits. */
const rounded = (value: number): number => Number(value.toPrecision(2));

export interface Series {
  readonly scale: ColourScale;
  draw(state: State): Figure;
}

/** Reads each state once, to find the scales. */
export function seriesOf(states: readonly State[], scene: Scene, style: Style): Series {
  const { field, title, range, colormap } = style;
  const spreadOf = spreadIn(scene);
  const spreadOver = (name: string): Spread => joined(states.map((state) => spreadOf(state.read(name))));
  const spread = spreadOver(field);
  const fitted = range ? scaleFor({ whole: range, interior: range }) : scaleFor(spread);
  // A diverging map has its white at zero only if the range is even about it.
  const isUneven = range && Math.abs(range[0] + range[1]) > 1e-9 * (range[1] - range[0]);
  const [low, high] = range ?? [fitted.low, fitted.high];
  const scale = { map: colormap ?? (isUneven ? "viridis" : fitted.map), low, high };
  // Arrows suit the interior, unless that would make some of them long enough to hide it.
  const fastest = (): number => {
    const speeds = ["u", "v"]
      .map(spreadOver)
      .flatMap(({ whole, interior }) => [...whole.map((end) => end / 2), ...interior]);
    return rounded(Math.max(...speeds.filter(Number.isFinite).map(Math.abs)));
  };
  const drawing = {
    ...scene,
    ...style,
    label: field,
    scale,
    extremes: spread.whole,
    arrows: style.arrows ? fastest() : 0,
  };
  return {
    scale,
    draw(state) {
      const time = shortNumber(state.time, 7);
      const velocity = style.streamlines || style.arrows ? [state.read("u"), state.read("v")] : undefined;
      return fieldFigure(state.read(field), {
        ...drawing,
        velocity,
        title: (title ?? "t = {t}").replaceAll("{t}", time),
      });
    },
  };
}

/** One field at one time, on its own scale. */
export function figureOf(field: FieldData, name: string, time: number, scene: Scene): Figure {
  const state = { time, read: () => field };
  return seriesOf([state], scene, { field: name }).draw(state);
}
