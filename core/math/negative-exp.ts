const CELLS_PER_UNIT = 32;
/** e⁻⁴⁰ is lost in rounding beside 1. */
const REACH = 40;
const TABLE = Float64Array.from({ length: REACH * CELLS_PER_UNIT + 1 }, (_, cell) => Math.exp(-cell / CELLS_PER_UNIT));

/** e⁻ˣ, for x of 0 or more. It agrees with `Math.exp` to rounding, and is compiled into the loop that calls it. */
export function negativeExp(x: number): number {
  if (!(x >= 0 && x < REACH)) return Math.exp(-x);
  const cell = (x * CELLS_PER_UNIT + 0.5) | 0;
  // r is within ±1/64, so the series' next term is under 10⁻¹⁶.
  const r = cell / CELLS_PER_UNIT - x;
  const r2 = r * r;
  return TABLE[cell] * (1 + (r + r2 * (1 / 2 + r * (1 / 6) + r2 * (1 / 24 + r * (1 / 120) + r2 * (1 / 720)))));
}
