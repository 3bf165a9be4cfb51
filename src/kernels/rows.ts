// What the CPU loops share. They take four points a turn, since V8 looks up each array's length and address anew in
// every turn of a loop. The odd points come first, and there is always one: V8 throws compiled code away when it
// reaches a line that has not run before.

let row = new Float64Array(0);

/** Room for one row, for a CPU loop to use until it returns. It grows to the longest row asked for. */
export function scratchRow(length: number): Float64Array {
  if (row.length < length) row = new Float64Array(length);
  return row;
}

/** result[to + i] += a values[from + i], for `count` points. */
export function addRow(
  result: Float64Array,
  to: number,
  count: number,
  values: Float64Array,
  from: number,
  a: number,
): void {
  const end = to + count;
  let k = to;
  let m = from;
  for (; k < end && (k === to || (end - k) % 4 > 0); k++, m++) result[k] += a * values[m];
  for (; k < end; k += 4, m += 4) {
    result[k] += a * values[m];
    result[k + 1] += a * values[m + 1];
    result[k + 2] += a * values[m + 2];
    result[k + 3] += a * values[m + 3];
  }
}

/** result[to + i] += a values[fromA + i] + b values[fromB + i], for `count` points. */
export function addRows(
  result: Float64Array,
  to: number,
  count: number,
  values: Float64Array,
  fromA: number,
  a: number,
  fromB: number,
  b: number,
): void {
  const end = to + count;
  let k = to;
  let m = fromA;
  let n = fromB;
  for (; k < end && (k === to || (end - k) % 4 > 0); k++, m++, n++) result[k] += a * values[m] + b * values[n];
  for (; k < end; k += 4, m += 4, n += 4) {
    result[k] += a * values[m] + b * values[n];
    result[k + 1] += a * values[m + 1] + b * values[n + 1];
    result[k + 2] += a * values[m + 2] + b * values[n + 2];
    result[k + 3] += a * values[m + 3] + b * values[n + 3];
  }
}
