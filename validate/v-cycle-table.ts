/** Calgaro 1996, part I, table 1.3, at t = 1 to 4: the V-cycles' rms error in u and v, then their largest. */
export const V_CYCLE_TABLE = [
  [0.00304, 0.00187, 0.07633, 0.02263],
  [0.00239, 0.00159, 0.05672, 0.01489],
  [0.00264, 0.00158, 0.05556, 0.02255],
  [0.00387, 0.00299, 0.09615, 0.09304],
];
