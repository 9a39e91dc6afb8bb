const [SPACE, MINUS, POINT, ZERO] = Buffer.from(' -.0');
/** The whole part and each run of decimals stay below this, and so are worked as 32-bit integers. */
const LIMIT = 1e9;
const MOST_DECIMALS = 12;
const POWERS = Float64Array.from({ length: MOST_DECIMALS + 1 }, (_, power) => Number(`1e${power}`));
const bytes = Buffer.alloc(1024);

/** Writes the last `count` digits of `value`, ending before `end`. */
function writeDigits(value: number, count: number, end: number): void {
  for (let at = end - 1, rest = value | 0; at >= end - count; at--) {
    const tens = (rest / 10) | 0;
    bytes[at] = ZERO + rest - 10 * tens;
    rest = tens;
  }
}

function writeFixed(value: number, decimals: number, at: number): number {
  const size = Math.abs(value);
  if (!(size < LIMIT - 1)) return at + bytes.write(value.toFixed(decimals), at, 'latin1');
  let whole = size | 0;
  let units = Math.floor((size - whole) * POWERS[decimals] + 0.5);
  if (units === POWERS[decimals]) [whole, units] = [whole + 1, 0];
  if (value < 0) bytes[at++] = MINUS;
  let count = 1;
  while (whole >= POWERS[count]) count++;
  writeDigits(whole, count, (at += count));
  bytes[at++] = POINT;
  const upper = Math.floor(units / 1e6);
  writeDigits(upper, decimals - 6, at + decimals - 6);
  writeDigits(units - 1e6 * upper, Math.min(6, decimals), at + decimals);
  return at + decimals;
}

/**
 * Up to 20 numbers, each after a space and with its own count of 1 to 12 decimals. It gives the digits of `toFixed`, but
 * for a last one that falls on a half, and makes one string where that would make many.
 */
export function fixedDigits(values: ArrayLike<number>, decimals: readonly number[]): string {
  let at = 0;
  for (let i = 0; i < decimals.length; i++) {
    bytes[at++] = SPACE;
    at = writeFixed(values[i], decimals[i], at);
  }
  return bytes.toString('latin1', 0, at);
}
