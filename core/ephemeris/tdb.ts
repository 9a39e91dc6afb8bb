// TDB as a label for an instant. Wherever the spacecraft is, TT and TDB are related as they are at the geocentre.
import { DAY_S } from '../constants.js';
import { InputError, quote } from '../input/input-error.js';
import { type Instant, J2000_MJD } from '../time/instant.js';
import { parseCalendar, parseUtc } from '../time/parse-time.js';
import { fromReading } from '../time/time-scales.js';
import { UNIX_EPOCH_MJD } from '../time/utc.js';
import { bundledEphemeris } from './ephemeris.js';

/** The time scales in which a run is dated, and its orbit files are written. */
export type EpochScale = 'UTC' | 'TDB';

/** TDB − TT swings by ±1.7 ms in a year, so a span differs between the two by no more than this. */
export const GREATEST_TDB_SLIP_S = 0.004;

const TDB_SUFFIX = /\s*\(?TDB\)?$/i;
const J2000_UNIX_S = (J2000_MJD - UNIX_EPOCH_MJD) * DAY_S;

export function epochScaleOf(text: string): EpochScale {
  return TDB_SUFFIX.test(text.trim()) ? 'TDB' : 'UTC';
}

/** A date in UTC, or one that ends in `TDB`. */
export function parseEpoch(text: string, place: string): Instant {
  if (epochScaleOf(text) === 'UTC') return parseUtc(text, place);
  const date = text.trim().replace(TDB_SUFFIX, '');
  if (/(Z|UTC|GMT|:\d\d(\.\d*)? ?[+-]\d\d:?\d*)$/i.test(date))
    throw new InputError(place, `${quote(text)} names both a time zone and TDB`, 'keep one');
  const reading = parseCalendar(date, place);
  if (reading.secondOfDay >= DAY_S)
    throw new InputError(place, `${quote(text)} names a leap second`, 'only UTC has them: check the time');
  const asTt = fromReading(reading, 'TDB');
  return asTt.plus(-bundledEphemeris().tdbMinusTtS(asTt));
}

/** What a TDB clock reads at this time, in seconds since J2000 TDB. */
export function tdbReading(time: Instant): Instant {
  return time.plus(bundledEphemeris().tdbMinusTtS(time));
}

/** `2027-04-05T00:00:00.000`, in TDB. */
export function formatTdb(time: Instant, decimals: number = 3): string {
  const { seconds, fraction } = tdbReading(time).plus(0.5 / 10 ** decimals);
  const whole = new Date((seconds + J2000_UNIX_S) * 1000).toISOString().slice(0, 19);
  return decimals > 0 ? `${whole}.${String(Math.floor(fraction * 10 ** decimals)).padStart(decimals, '0')}` : whole;
}
