// The numbers and dates in the columns of a line.
import { DAY_S } from '../../core/constants.js';
import type { Instant } from '../../core/time/instant.js';
import { UNIX_EPOCH_MJD, formatUtc, fromUtc } from '../../core/time/utc.js';

const DECIMAL = /^\+?(\d{0,24})(?:[.,](\d{0,40}))?(?:[ed]([+-]?\d{1,2}))?$/i;
const INTEGERS: Record<number, { prefix: string; pattern: RegExp }> = {
  2: { prefix: '0b', pattern: /^(?:0b)?([01]{1,64})$/i },
  8: { prefix: '0o', pattern: /^(?:0o)?([0-7]{1,22})$/i },
  16: { prefix: '0x', pattern: /^(?:0x)?([0-9a-f]{1,16})$/i },
};

/** A cell that is not negative, times `scale`, to the nearest whole number. Exact: no digit passes through a double. */
export function scaledCell(cell: string | undefined, radix: number, scale: bigint = 1n): bigint | undefined {
  if (cell === undefined) return undefined;
  if (radix !== 10) {
    const { prefix, pattern } = INTEGERS[radix];
    const digits = pattern.exec(cell)?.[1];
    return digits === undefined ? undefined : BigInt(prefix + digits) * scale;
  }
  const [, whole = '', decimals = '', exponent = '0'] = DECIMAL.exec(cell) ?? [];
  if (whole + decimals === '') return undefined;
  const scaled = BigInt(whole + decimals) * scale;
  const shift = Number(exponent) - decimals.length;
  const power = 10n ** BigInt(Math.abs(shift));
  return shift >= 0 ? scaled * power : (scaled + power / 2n) / power;
}

/** A cell that fits in 32 bits without a sign. */
export function wordCell(cell: string | undefined, radix: number): number | undefined {
  const value = Number(scaledCell(cell, radix));
  return value < 2 ** 32 ? value : undefined;
}

/** The inverse of `scaledCell`, laid out like `example` where the radix is not 10. */
export function formatScaled(value: bigint, radix: number, scale: bigint, example: string = ''): string {
  if (radix !== 10) return (value / scale).toString(radix).toUpperCase().padStart(example.length, '0');
  if (scale === 1n) return String(value);
  const decimals = String(scale - 1n).length;
  const fraction = ((value % scale) * 10n ** BigInt(decimals) + scale / 2n) / scale;
  return `${value / scale}.${String(fraction).padStart(decimals, '0')}`;
}

/** The second named by an NMEA `HHMMSS.mmm` and `ddmmyy`, once a delay is added; undefined if they name none. */
export function gpsSecond(clock: string = '', date: string = '', delayMs: number): Instant | undefined {
  const [, hours, minutes, seconds] = (/^([01]\d|2[0-3])([0-5]\d)([0-6]\d(?:\.\d+)?)$/.exec(clock) ?? []).map(Number);
  const [, day, month, year] = (/^(0[1-9]|[12]\d|3[01])(0[1-9]|1[0-2])(\d\d)$/.exec(date) ?? []).map(Number);
  const mjdDay = Date.UTC(2000 + year, month - 1, day) / 1000 / DAY_S + UNIX_EPOCH_MJD;
  const secondOfDay = Math.round(3600 * hours + 60 * minutes + seconds + delayMs / 1000);
  return Number.isFinite(mjdDay + secondOfDay) && Math.abs(delayMs) < 1e4
    ? fromUtc({ mjdDay, secondOfDay })
    : undefined;
}

export function formatGpsSecond(time: Instant): { clock: string; date: string } {
  const [year, month, day, ...clock] = formatUtc(time).split(/[-T:]/);
  return { clock: clock.join(''), date: day + month + year.slice(2) };
}
