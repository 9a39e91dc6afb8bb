import { DAY_S } from '../constants.js';
import { type DoubleDouble, ddSplit } from '../math/double-double.js';
import { Instant, J2000_MJD } from './instant.js';
import { TT_MINUS_TAI_S } from './leap-seconds.js';
import { type DayAndSecond, fromUtc } from './utc.js';

export const TIME_SCALES = ['UTC', 'TT', 'TAI', 'GPS', 'TDB'] as const;
export type TimeScale = (typeof TIME_SCALES)[number];

/** In the year 2132. A larger number is some other count, such as a Julian date. */
export const LATEST_MJD = 100_000;

/** A TDB reading is kept as it stands: what it means in TT depends on the place, which only the caller knows. */
const TT_AHEAD_S = { TT: 0, TDB: 0, TAI: TT_MINUS_TAI_S, GPS: TT_MINUS_TAI_S + 19 };

export function timeScaleNamed(name: string): TimeScale | undefined {
  const wanted = name.toUpperCase().replace(/^(TDT|TT\(.*\))$/, 'TT');
  return TIME_SCALES.find((scale) => scale === wanted);
}

export function fromReading(reading: DayAndSecond, scale: TimeScale): Instant {
  if (scale === 'UTC') return fromUtc(reading);
  return Instant.fromTt((reading.mjdDay - J2000_MJD) * DAY_S, TT_AHEAD_S[scale]).plus(reading.secondOfDay);
}

export function fromMjd(mjd: DoubleDouble, scale: TimeScale): Instant {
  const { whole, fraction } = ddSplit(mjd);
  return fromReading({ mjdDay: whole, secondOfDay: fraction * DAY_S }, scale);
}
