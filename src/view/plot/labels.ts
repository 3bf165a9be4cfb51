/** A number in few characters: `digits` significant ones at most, with an exponent if it is very large or small. */
export function shortNumber(value: number, digits = 4): string {
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  return size !== 0 && (size < 1e-3 || size >= 1e6) ? rounded.toExponential().replace("e+", "e") : String(rounded);
}

/** The label of a tick, which is a round number up to rounding. */
export function tickLabel(value: number): string {
  return shortNumber(value, 14);
}
