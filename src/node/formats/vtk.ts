// VTK's XML formats: a rectilinear grid (.vtr) with raw binary arrays, and ParaView's collection of them (.pvd).
// Lengths are 64-bit, so an array may pass 4 GiB.
import type { Values } from "../../backend/backend.js";
import { type Markup, markup } from "../../view/plot/html.js";
import type { Chunk } from "../folder/files.js";
import type { Frame, FrameLayout } from "./frame.js";

const FLAT = Float64Array.of(0);

/** VTK's vectors have three components, point after point. */
function vectorOf(u: Values, v: Values): Values {
  const vectors = u instanceof Float32Array ? new Float32Array(3 * u.length) : new Float64Array(3 * u.length);
  for (let k = 0; k < u.length; k++) {
    vectors[3 * k] = u[k];
    vectors[3 * k + 1] = v[k];
  }
  return vectors;
}

export function encodeVtr({ x, y = FLAT, names }: FrameLayout, { time, fields }: Frame): Chunk[] {
  const appended: Chunk[] = [];
  let offset = 0;
  const array = (name: string, values: Values, components = 1): Markup => {
    const width = components > 1 && markup` NumberOfComponents="${components}"`;
    const tag = markup`<DataArray Name="${name}"${width} type="Float${8 * values.BYTES_PER_ELEMENT}" NumberOfTuples="${values.length / components}" format="appended" offset="${offset}"/>\n`;
    appended.push(BigUint64Array.of(BigInt(values.byteLength)), values);
    offset += 8 + values.byteLength;
    return tag;
  };
  const [u, v] = ["u", "v"].map((name) => fields[names.indexOf(name)]);
  const velocity = u && v && vectorOf(u, v);
  // A scalar of the case may have taken the name.
  const vector = names.includes("velocity") ? "velocity vector" : "velocity";
  const extent = `0 ${x.length - 1} 0 ${y.length - 1} 0 0`;
  const head = markup`<?xml version="1.0"?>
<VTKFile type="RectilinearGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64">
<RectilinearGrid WholeExtent="${extent}">
<FieldData>\n${array("TimeValue", Float64Array.of(time))}</FieldData>
<Piece Extent="${extent}">
<PointData Scalars="${names[0]}"${velocity && markup` Vectors="${vector}"`}>
${names.map((name, k) => array(name, fields[k]))}${velocity && array(vector, velocity, 3)}</PointData>
<Coordinates>\n${[array("x", x), array("y", y), array("z", FLAT)]}</Coordinates>
</Piece>
</RectilinearGrid>
<AppendedData encoding="raw">_`;
  return [head.text, ...appended, "\n</AppendedData>\n</VTKFile>\n"];
}

export const PVD = {
  head: '<?xml version="1.0"?>\n<VTKFile type="Collection" version="1.0">\n<Collection>\n',
  entry: (time: number, file: string): string => markup`<DataSet timestep="${time}" part="0" file="${file}"/>\n`.text,
  tail: "</Collection>\n</VTKFile>\n",
};
