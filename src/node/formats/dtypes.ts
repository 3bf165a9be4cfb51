// The types of number that NumPy saves, each read as float64.

type Reader = (view: DataView, at: number, little: boolean) => number;

function half(view: DataView, at: number, little: boolean): number {
  const bits = view.getUint16(at, little);
  const [sign, exponent, fraction] = [bits >> 15 ? -1 : 1, (bits >> 10) & 31, (bits & 1023) / 1024];
  if (exponent === 31) return fraction === 0 ? sign * Number.POSITIVE_INFINITY : Number.NaN;
  return sign * (exponent === 0 ? fraction * 2 ** -14 : (1 + fraction) * 2 ** (exponent - 15));
}

/** `significand` lies in [1, 2). Both kinds of long double have a sign and 15 bits of exponent. */
function longDouble(head: number, significand: number): number {
  return (head >> 15 ? -1 : 1) * significand * 2 ** ((head & 0x7fff) - 16383);
}

/** The long double of x86: 64 bits of significand, the sign and exponent, and padding of any value. */
function extended(size: number): Reader {
  return (view, at, little) => {
    const significand = Number(view.getBigUint64(at + (little ? 0 : size - 8), little)) / 2 ** 63;
    return longDouble(view.getUint16(at + (little ? 8 : size - 10), little), significand);
  };
}

/** The long double of ARM and RISC-V: IEEE's binary128. */
function quadruple(view: DataView, at: number, little: boolean): number {
  const fraction = Number(view.getBigUint64(at + (little ? 6 : 2), little)) / 2 ** 64;
  return longDouble(view.getUint16(at + (little ? 14 : 0), little), 1 + fraction);
}

/** How to read one value of each type, at a byte offset. */
export const READERS = new Map<string, Reader>([
  ["f2", half],
  ["f4", (view, at, little) => view.getFloat32(at, little)],
  ["f8", (view, at, little) => view.getFloat64(at, little)],
  ["f12", extended(12)],
  ["f16", extended(16)],
  ["i1", (view, at) => view.getInt8(at)],
  ["i2", (view, at, little) => view.getInt16(at, little)],
  ["i4", (view, at, little) => view.getInt32(at, little)],
  ["i8", (view, at, little) => Number(view.getBigInt64(at, little))],
  ["b1", (view, at) => view.getUint8(at)],
  ["u1", (view, at) => view.getUint8(at)],
  ["u2", (view, at, little) => view.getUint16(at, little)],
  ["u4", (view, at, little) => view.getUint32(at, little)],
  ["u8", (view, at, little) => Number(view.getBigUint64(at, little))],
]);

/**
 * NumPy calls both kinds of long double f16. The right reader is the one under which the values have ordinary sizes:
 * under the other nearly all of them overflow or vanish.
 */
export function longDoubleReader(view: DataView, count: number, little: boolean): Reader {
  const ordinary = (read: Reader): number => {
    let found = 0;
    for (let k = 0; k < count; k++) if (Math.abs(Math.log2(Math.abs(read(view, 16 * k, little)))) < 300) found++;
    return found;
  };
  return ordinary(quadruple) > ordinary(extended(16)) ? quadruple : extended(16);
}
