/** A number of about 32 digits, as the unevaluated sum hi + lo (Dekker 1971). */
export interface DoubleDouble {
  readonly hi: number;
  readonly lo: number;
}

const SPLITTER = 2 ** 27 + 1;

/** The exact sum of two doubles. */
export function dd(a: number, b: number = 0): DoubleDouble {
  const hi = a + b;
  const fromB = hi - a;
  return { hi, lo: a - (hi - fromB) + (b - fromB) };
}

/** What rounding takes from a·b, so that a·b = (a * b) + productError(a, b) exactly. */
function productError(a: number, b: number): number {
  const aHigh = SPLITTER * a - (SPLITTER * a - a);
  const bHigh = SPLITTER * b - (SPLITTER * b - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - a * b + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

export function ddAdd(a: DoubleDouble, b: DoubleDouble): DoubleDouble {
  const sum = dd(a.hi, b.hi);
  return dd(sum.hi, sum.lo + a.lo + b.lo);
}

export function ddSubtract(a: DoubleDouble, b: DoubleDouble): DoubleDouble {
  return ddAdd(a, { hi: -b.hi, lo: -b.lo });
}

export function ddMultiply(a: DoubleDouble, b: DoubleDouble): DoubleDouble {
  return dd(a.hi * b.hi, productError(a.hi, b.hi) + a.hi * b.lo + a.lo * b.hi);
}

export function ddDivide(a: DoubleDouble, b: DoubleDouble): DoubleDouble {
  const first = a.hi / b.hi;
  return dd(first, ddSubtract(a, ddMultiply(b, dd(first))).hi / b.hi);
}

/** Splits into a whole number and a fraction in [0, 1). */
export function ddSplit(a: DoubleDouble): { whole: number; fraction: number } {
  const whole = Math.floor(a.hi);
  const rest = a.hi - whole + a.lo;
  const carry = Math.floor(rest);
  const fraction = rest - carry;
  return fraction < 1 ? { whole: whole + carry, fraction } : { whole: whole + carry + 1, fraction: 0 };
}

const DECIMAL = /^([+-]?)(\d{0,200})(?:\.(\d{0,200}))?(?:[ed]([+-]?\d{1,3}))?$/i;
const KEPT_DIGITS = 34;

/** Reads decimal text, with an E or Fortran D exponent, to full precision; undefined if it is not a number. */
export function ddParse(text: string): DoubleDouble | undefined {
  const match = DECIMAL.exec(text);
  if (!match) return undefined;
  const [, sign, whole, decimals = '', exponent = '0'] = match;
  if (whole + decimals === '') return undefined;
  const digits = (whole + decimals).replace(/^0+/, '');
  const mantissa = BigInt(digits.slice(0, KEPT_DIGITS)) * (sign === '-' ? -1n : 1n);
  let power = Number(exponent) - decimals.length + Math.max(0, digits.length - KEPT_DIGITS);
  let value = dd(Number(mantissa), Number(mantissa - BigInt(Number(mantissa))));
  while (power !== 0) {
    const step = Math.max(-22, Math.min(22, power)); // 1e22 is the largest power of ten that a double holds exactly.
    const factor = dd(Number(`1e${Math.abs(step)}`));
    value = step > 0 ? ddMultiply(value, factor) : ddDivide(value, factor);
    power -= step;
  }
  return Number.isFinite(value.hi) ? value : undefined;
}
