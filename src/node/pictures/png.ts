// PNG, as the W3C's specification gives it, deflated by Node's own zlib: a run writes several, however short it is.
import { deflateSync, gzipSync } from "node:zlib";
import type { Figure } from "../../view/plot/marks.js";
import { type Raster, rasterOf } from "../../view/plot/raster.js";

const SIGNATURE = Buffer.from("\x89PNG\r\n\x1a\n", "latin1");
const [TRUE_COLOUR, INDEXED] = [2, 3];

export const channelsOf = (colour: number): number[] => [colour >> 16, (colour >> 8) & 255, colour & 255];

/** Each pixel's place in a palette, which `place` gives once for each colour. Nothing, once that passes 255. */
export function indexed({ pixels }: Raster, place: (colour: number) => number): Uint8Array | undefined {
  const [data, known] = [new Uint8Array(pixels.length), new Map<number, number>()];
  for (let k = 0, colour = -1, index = 0; k < pixels.length; k++) {
    if (pixels[k] !== colour) {
      colour = pixels[k];
      const found = known.get(colour);
      index = found ?? place(colour);
      if (index > 255) return undefined;
      if (found === undefined) known.set(colour, index);
    }
    data[k] = index;
  }
  return data;
}

function chunk(type: string, data: Uint8Array): Buffer {
  const bytes = Buffer.concat([Buffer.alloc(4), Buffer.from(type), data, Buffer.alloc(4)]);
  // Node 20.0 has no crc32, but a gzip stream ends with that of its contents, and then their length.
  const wrapped = gzipSync(bytes.subarray(4, -4), { level: 0 });
  bytes.writeUInt32BE(data.length, 0);
  bytes.writeUInt32BE(wrapped.readUInt32LE(wrapped.length - 8), bytes.length - 4);
  return bytes;
}

function trueColours({ pixels }: Raster): Uint8Array {
  const data = new Uint8Array(3 * pixels.length);
  for (let k = 0; k < pixels.length; k++) {
    data[3 * k] = pixels[k] >> 16;
    data[3 * k + 1] = pixels[k] >> 8;
    data[3 * k + 2] = pixels[k];
  }
  return data;
}

/** With a palette, if the colours fit in one. */
export function encodeRaster(raster: Raster): Uint8Array {
  const { width, height } = raster;
  const palette: number[][] = [];
  const indices = indexed(raster, (colour) => palette.push(channelsOf(colour)) - 1);
  const data = indices ?? trueColours(raster);
  // Each row starts with its filter, which is none.
  const [rows, length] = [new Uint8Array(data.length + height), data.length / height];
  for (let j = 0; j < height; j++) rows.set(data.subarray(j * length, (j + 1) * length), j * (length + 1) + 1);
  const header = Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, 8, indices ? INDEXED : TRUE_COLOUR, 0, 0, 0]);
  header.writeUInt32BE(width, 0);
  header.writeUInt32BE(height, 4);
  return Buffer.concat([
    SIGNATURE,
    chunk("IHDR", header),
    ...(indices ? [chunk("PLTE", Uint8Array.from(palette.flat()))] : []),
    chunk("IDAT", deflateSync(rows, { level: 4 })),
    chunk("IEND", new Uint8Array(0)),
  ]);
}

export function toPng(figure: Figure): Uint8Array {
  return encodeRaster(rasterOf(figure));
}
