import { DAY_S } from '../constants.js';
import { Instant, J2000_MJD } from './instant.js';
import { LEAP_SECONDS_EXPIRE_MJD, TT_MINUS_TAI_S, taiMinusUtcS } from './leap-seconds.js';

export const UNIX_EPOCH_MJD = 40_587;

/** A clock reading in some time scale. On a UTC day with a leap second, `secondOfDay` reaches 86,401. */
export interface DayAndSecond {
  readonly mjdDay: number;
  readonly secondOfDay: number;
}

export function fromUtc({ mjdDay, secondOfDay }: DayAndSecond): Instant {
  return Instant.fromTt((mjdDay - J2000_MJD) * DAY_S + taiMinusUtcS(mjdDay), TT_MINUS_TAI_S).plus(secondOfDay);
}

export function toUtc(time: Instant): DayAndSecond {
  // TT runs ahead of UTC, so the UTC day is the TT day or the one before.
  for (let mjdDay = Math.floor(time.roughTtS / DAY_S + J2000_MJD); ; mjdDay--) {
    const secondOfDay = time.secondsSince(fromUtc({ mjdDay, secondOfDay: 0 }));
    if (!(secondOfDay < 0)) return { mjdDay, secondOfDay };
  }
}

export function utcDayLengthS(mjdDay: number): number {
  return DAY_S + taiMinusUtcS(mjdDay + 1) - taiMinusUtcS(mjdDay);
}

/** A warning if UTC is used, at this latest time, past the day to which the table of leap seconds is known to hold. */
export function leapSecondWarnings(latest: Instant): string[] {
  const expiry = fromUtc({ mjdDay: LEAP_SECONDS_EXPIRE_MJD, secondOfDay: 0 });
  if (latest.secondsSince(expiry) <= 0) return [];
  const problem = `the table of leap seconds expires on ${formatUtc(expiry).slice(0, 10)}, and later UTC dates assume no new one`;
  return [`${problem}; if one has been announced, they are a second off: upgrade xnav, or use TT or TDB`];
}

/** From a system clock's reading, as `Date.now()` gives it. */
export function fromUnixMs(unixMs: number): Instant {
  const days = Math.floor(unixMs / 1000 / DAY_S);
  return fromUtc({ mjdDay: UNIX_EPOCH_MJD + days, secondOfDay: (unixMs - days * DAY_S * 1000) / 1000 });
}

const TWO_DIGITS = Array.from({ length: 60 }, (_, value) => String(value).padStart(2, '0'));
/** A file's rows come in order, so most share the last one's date. */
let lastDay = { mjdDay: NaN, text: '' };

function dateText(mjdDay: number): string {
  if (mjdDay !== lastDay.mjdDay)
    lastDay = { mjdDay, text: new Date((mjdDay - UNIX_EPOCH_MJD) * DAY_S * 1000).toISOString().slice(0, -13) };
  return lastDay.text;
}

/** `2017-02-25T00:00:00.000`, with no zone letter, as CCSDS files want it. */
export function formatUtc(time: Instant, decimals: number = 3): string {
  const perSecond = 10 ** decimals;
  const { mjdDay, secondOfDay } = toUtc(time.plus(0.5 / perSecond));
  const units = Math.floor(secondOfDay * perSecond);
  const minuteOfDay = Math.min(1439, Math.floor(units / perSecond / 60));
  const upToMinute = `${dateText(mjdDay)}${TWO_DIGITS[Math.floor(minuteOfDay / 60)]}:${TWO_DIGITS[minuteOfDay % 60]}:`;
  const second = (units - minuteOfDay * 60 * perSecond) / perSecond;
  if (second === 0 && decimals > 0) return `${upToMinute}00.${'0'.repeat(decimals)}`;
  return upToMinute + second.toFixed(decimals).padStart(decimals > 0 ? decimals + 3 : 2, '0');
}
