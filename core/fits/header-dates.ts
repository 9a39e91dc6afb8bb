import { DAY_S } from '../constants.js';
import { InputError } from '../input/input-error.js';
import { parseCalendar } from '../time/parse-time.js';
import type { DayAndSecond } from '../time/utc.js';
import type { Header } from './header.js';

/** A date that a header gives for people to read. Its time scale is often UTC, whatever TIMESYS says. */
export interface HeaderDate {
  readonly key: string;
  readonly text: string;
  readonly reading: DayAndSecond;
  /** The true time may be this much later: a date with no time of day stands for the whole day. */
  readonly lastsS: number;
}

/** Before 1999 the standard's form was DD/MM/YY, for the years from 1900. */
function withFullYear(date: string): string {
  return date.replace(
    /^(\d\d)\/(\d\d)\/(\d\d)$/,
    (_, day: string, month: string, year: string) => `${Number(year) < 57 ? 20 : 19}${year}-${month}-${day}`,
  );
}

/** DATE-OBS with any TIME-OBS, or else MJD-OBS; or the same for the end. Undefined if there is none that can be read. */
export function headerDate(header: Header, which: 'OBS' | 'END'): HeaderDate | undefined {
  const given = (stem: string): string | undefined =>
    header.text(`${stem}-${which}`) ?? header.text(`${stem}_${which}`);
  const [date, clock, mjd] = ['DATE', 'TIME', 'MJD'].map(given);
  if (!date) {
    const days = Number(mjd?.replace(/d/i, 'e'));
    if (!mjd || !(days > 0)) return undefined;
    const reading = { mjdDay: Math.floor(days), secondOfDay: (days % 1) * DAY_S };
    return { key: `MJD-${which}`, text: mjd, reading, lastsS: DAY_S / 10 ** (String(days).split('.')[1]?.length ?? 0) };
  }
  const text = clock && !date.includes(':') ? `${withFullYear(date)}T${clock}` : withFullYear(date);
  try {
    const lastsS = /:\d\d:/.test(text) ? 1 : text.includes(':') ? 60 : DAY_S;
    return { key: `DATE-${which}`, text, reading: parseCalendar(text, header.place), lastsS };
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
