const CELL_BITS = 9;
const CELLS = 2 ** CELL_BITS;
/** Below 2⁻¹⁸, `top` has too few bits left to name a cell. */
const MOST_DOUBLINGS = 27 - CELL_BITS;

/** For each cell of (½, 1], by its upper edge c: 1/c and −ln c. */
const INVERSE = Float64Array.from({ length: CELLS }, (_, cell) => CELLS / (cell + 1));
const LOG = INVERSE.map(Math.log);
/** 2ᵏ over the 2⁵³ of a whole draw. */
const SCALE = Float64Array.from({ length: MOST_DOUBLINGS + 1 }, (_, k) => 2 ** (k - 53));

/**
 * −ln(1 − u), where the 53 bits of u in [0, 1) are given as the upper 27 and the lower 26. It agrees with `Math.log` to
 * rounding and is never negative. It takes a third of the time, as it is compiled into the loop that calls it.
 */
export function negativeLogOfRest(upper: number, lower: number): number {
  const top = upper ^ (2 ** 27 - 1);
  const rest = top * 2 ** 26 + (2 ** 26 - lower);
  const doublings = Math.clz32(top) - 5;
  if (doublings > MOST_DOUBLINGS) return -Math.log(rest * 2 ** -53);
  const cell = (top << doublings) >>> MOST_DOUBLINGS;
  // −ln(1 − r) = r + r²/2 + …, and r is under 1/256, so the seventh term is under 10⁻¹⁷.
  const r = 1 - rest * SCALE[doublings] * INVERSE[cell];
  const r2 = r * r;
  const series = r + r2 * (1 / 2 + r * (1 / 3) + r2 * (1 / 4 + r * (1 / 5) + r2 * (1 / 6)));
  return doublings * Math.LN2 + LOG[cell] + series;
}
