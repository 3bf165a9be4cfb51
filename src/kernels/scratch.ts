let row = new Float64Array(0);

/** Room for one row, for a CPU loop to use until it returns. It grows to the longest row asked for. */
export function scratchRow(length: number): Float64Array {
  if (row.length < length) row = new Float64Array(length);
  return row;
}
