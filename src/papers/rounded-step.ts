/** A step that follows the solution is a power of this, so that it changes seldom: each change costs a factorisation. */
const RATIO = 2 ** (1 / 4);

export function roundedStep(dt: number, round = Math.floor): number {
  return RATIO ** round(Math.log(dt) / Math.log(RATIO));
}
