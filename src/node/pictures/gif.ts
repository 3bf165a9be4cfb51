import type { ColourMap } from "../../view/plot/colours.js";
import { FIGURE_SHADES, type Figure } from "../../view/plot/marks.js";
import { blend, rasterOf, shadesOf, WHITE } from "../../view/plot/raster.js";
import { channelsOf, indexed } from "./png.js";

/** The map's shades, greys for text and bodies, and some shades half covered by a dark or a white line. */
function paletteOf(map: ColourMap): number[][] {
  const shades = shadesOf(map);
  const greys = Array.from({ length: 16 }, (_, k) => blend(WHITE, 0x222222, k / 15));
  const some = Array.from({ length: 8 }, (_, k) => shades[Math.floor(((k + 0.5) * FIGURE_SHADES) / 8)]);
  const covered = [0x222222, WHITE].flatMap((line) =>
    [1, 2].flatMap((k) => some.map((one) => blend(one, line, k / 3))),
  );
  return [...shades, ...greys, ...covered].map(channelsOf);
}

/** Figures of one size and one colour map as a GIF that loops. They are painted one at a time. */
export async function toGif(figures: Iterable<Figure>, map: ColourMap, perSecond: number): Promise<Uint8Array> {
  // Node takes the package for CommonJS, and finds its functions under `default`.
  const loaded = await import("gifenc");
  const { GIFEncoder, nearestColorIndex } = "GIFEncoder" in loaded ? loaded : (loaded as { default: never }).default;
  const [encoder, palette] = [GIFEncoder(), paletteOf(map)];
  let isFirst = true;
  for (const figure of figures) {
    const indices = indexed(rasterOf(figure), (colour) => nearestColorIndex(palette, channelsOf(colour))) as Uint8Array;
    const options = { palette: isFirst ? palette : undefined, delay: 1000 / perSecond };
    encoder.writeFrame(indices, figure.width, figure.height, options);
    isFirst = false;
  }
  encoder.finish();
  return encoder.bytes();
}
