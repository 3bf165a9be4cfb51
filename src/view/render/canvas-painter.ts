import type { Backend, Values } from "../../backend/backend.js";
import type { Axis } from "../../grid/axis.js";
import type { Grid } from "../../grid/grid.js";
import { SHADES } from "../plot/colours.js";
import { bodySheet, type Pen, paintBodies, WHOLE, type Window, windowOf } from "./bodies.js";
import { proportionsOf } from "./camera.js";
import {
  type Canvas,
  CURVE_MARGIN,
  lineWidthOf,
  type Painter,
  penOf,
  type Scene,
  streamlineLevels,
} from "./painter.js";
import { light, paintRelief, type Skin } from "./relief.js";

/** A larger picture is painted at this many pixels, and scaled up. */
const MOST_PIXELS = 400_000;
/** Of the flat picture that is laid over a surface. */
const SKIN_PIXELS = 120_000;

const saturate = (value: number): number => Math.min(1, Math.max(0, value));

/** For each pixel between two places, where it lies among an axis's corners; NaN outside the domain. */
function positions({ cells, stretch }: Axis, from: number, to: number, pixels: number): Float64Array {
  return Float64Array.from({ length: pixels }, (_, k) => {
    const place = from + ((to - from) * (k + 0.5)) / pixels;
    if (place < 0 || place >= 1) return Number.NaN;
    return cells * (stretch ? (1 + Math.atanh((2 * place - 1) * Math.tanh(stretch)) / stretch) / 2 : place);
  });
}

/** Values on the corners, interpolated bilinearly at every pixel. */
function atPixels(values: Values, nx: number, columns: Float64Array, rows: Float64Array): Float32Array {
  const result = new Float32Array(columns.length * rows.length);
  for (let j = 0, to = 0; j < rows.length; j++) {
    const row = rows[j] | 0;
    const up = rows[j] - row;
    for (let i = 0; i < columns.length; i++) {
      const right = columns[i] - (columns[i] | 0);
      const k = row * nx + (columns[i] | 0);
      const lower = values[k] + right * (values[k + 1] - values[k]);
      result[to++] =
        up === 0 ? lower : lower + up * (values[k + nx] + right * (values[k + nx + 1] - values[k + nx]) - lower);
    }
  }
  return result;
}

/** Draws for the CPU backend, with a 2D context: what shaders/view/render/field.wgsl does. */
export class CanvasPainter implements Painter {
  private readonly context: Pen;
  private readonly sheet = new OffscreenCanvas(1, 1);

  constructor(
    private readonly backend: Backend,
    private readonly grid: Grid,
    private readonly canvas: Canvas,
  ) {
    this.context = penOf(canvas);
  }

  async paint(scene: Scene): Promise<void> {
    const { grid, canvas, context, sheet } = this;
    const { bodies, camera, surface } = scene;
    const isCurve = grid.dimensions === 1;
    const scale = isCurve ? 1 : Math.min(1, Math.sqrt(MOST_PIXELS / (canvas.width * canvas.height)));
    const [width, height] = [Math.ceil(canvas.width * scale), isCurve ? 1 : Math.ceil(canvas.height * scale)];
    const flat = surface ? undefined : await this.flat(scene, windowOf(camera), [width, height]);
    const image = flat?.image ?? new ImageData(width, height);
    if (surface) paintRelief(image, await this.skin(scene), camera);
    Object.assign(sheet, { width, height });
    sheet.getContext("2d")?.putImageData(image, 0, 0);
    context.clearRect(0, 0, canvas.width, canvas.height);
    if (flat && isCurve) this.drawCurve(flat.heights);
    else context.drawImage(sheet, 0, 0, canvas.width, canvas.height);
    if (flat && bodies.length > 0) paintBodies(context, bodies, grid, windowOf(camera), lineWidthOf(canvas));
  }

  dispose(): void {}

  /** The colours and the streamlines of a window. */
  private async flat({ picture, stream, colours }: Scene, window: Window, [width, height]: number[]): Promise<Skin> {
    const { backend, grid } = this;
    const fields = [picture, stream ?? []].flat().flatMap(({ values, range }) => [values, range]);
    const [values, [low, high], psi, psiRange] = await Promise.all(fields.map((field) => backend.read(field)));
    const columns = positions(grid.x, ...window[0], width);
    const rows = grid.dimensions === 1 ? Float64Array.of(0) : positions(grid.y, ...window[1], height);
    const [nx] = picture.layout.shape;
    const heights = atPixels(values, nx, columns, rows);
    const image = new ImageData(width, height);
    const [pixels, shades] = [new Uint32Array(image.data.buffer), new Uint32Array(colours.buffer)];
    for (let k = 0; k < pixels.length; k++) {
      heights[k] = saturate((heights[k] - low) / (high - low));
      if (!Number.isNaN(heights[k])) pixels[k] = shades[Math.round(heights[k] * (SHADES - 1))];
    }
    if (psi) this.addStreamlines(image, atPixels(psi, nx, columns, rows), Math.max(1e-30, -psiRange[2], psiRange[3]));
    return { image, heights };
  }

  /** The whole domain with its bodies, lit. */
  private async skin(scene: Scene): Promise<Skin> {
    const proportions = proportionsOf(this.grid);
    const scale = Math.min(2048, Math.sqrt(SKIN_PIXELS / (proportions[0] * proportions[1])));
    const size = proportions.slice(0, 2).map((length) => Math.max(2, Math.round(scale * length)));
    const skin = await this.flat(scene, WHOLE, size);
    const solid = scene.bodies.length > 0 ? bodySheet(scene.bodies, this.grid, WHOLE, size).data : [];
    const { data } = skin.image;
    for (let k = 0; k < solid.length; k += 4) {
      for (let at = k; at < k + 3; at++) data[at] += (solid[k + 3] / 255) * (solid[at] - data[at]);
    }
    light(skin, proportions);
    return skin;
  }

  private addStreamlines({ data, width }: ImageData, psi: Float32Array, largest: number): void {
    const { lines, eddyLines, eddyShare } = streamlineLevels(this.grid);
    const levels = new Float32Array(psi.length);
    for (let k = 0; k < levels.length; k++) {
      const share = psi[k] / largest;
      levels[k] = lines * share + eddyLines * Math.sign(share) * Math.log(1 + Math.abs(share) / eddyShare);
    }
    for (let k = width; k < levels.length; k++) {
      const across = levels[k] - levels[k % width ? k - 1 : k + 1];
      const down = levels[k] - levels[k - width];
      const slope = Math.sqrt(across * across + down * down);
      const offset = Math.abs(levels[k] - Math.floor(levels[k]) - 0.5);
      const ink = 0.45 * saturate(1 - offset / slope) * saturate(1.5 - 4 * slope);
      if (!(ink > 0)) continue;
      const pen = 0.3 * data[4 * k] + 0.6 * data[4 * k + 1] + 0.1 * data[4 * k + 2] > 127 ? 0 : 255;
      for (let at = 4 * k; at < 4 * k + 3; at++) data[at] += ink * (pen - data[at]);
    }
  }

  /** The sheet holds one row of colours, which fills the area under the curve. */
  private drawCurve(shares: Float32Array): void {
    const { context, canvas } = this;
    const curve = new Path2D();
    // A path skips the points that are NaN.
    for (const [i, share] of shares.entries()) {
      curve.lineTo(i + 0.5, canvas.height * (1 - CURVE_MARGIN - (1 - 2 * CURVE_MARGIN) * share));
    }
    const area = new Path2D(curve);
    area.lineTo(canvas.width, canvas.height);
    area.lineTo(0, canvas.height);
    context.save();
    context.clip(area);
    context.drawImage(this.sheet, 0, 0, canvas.width, canvas.height);
    context.restore();
    Object.assign(context, { strokeStyle: "rgb(128 140 153)", lineWidth: 2 * lineWidthOf(canvas) });
    context.stroke(curve);
  }
}
