import { DAY_S } from '../constants.js';
import { InputError, quote } from '../input/input-error.js';
import type { Instant } from './instant.js';
import { type DayAndSecond, UNIX_EPOCH_MJD, fromUtc, utcDayLengthS } from './utc.js';

const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const CURE = 'write it as 2017-02-25T00:00:00Z';
const CLOCK = /[T _,]+(\d\d?):(\d\d)(?::(\d\d(?:[.,]\d*)?))? ?([ap]m)? ?(?:Z|UTC|GMT)?(?:([+-])(\d\d):?(\d\d)?)?$/i;

/** Rarer spellings, each with its plain form. */
const RESPELLINGS: readonly (readonly [RegExp, string])[] = [
  [/^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? +/i, ''],
  [/(?<=\d)(?:st|nd|rd|th)\b/i, ''],
  // 25FEB2017
  [/^(\d\d?)([a-z]{3})(?=\d{4})/i, '$1 $2 '],
  // The day of the year as mission operations write it: 2017:056:13:30:00 and 2017/056 13:30.
  [/^(\d{4})[:/](\d{3})(?:[:/T-](?=\d)|\b)/, '$1-$2 '],
  // ISO 8601's basic form, and its whole hours: T133000 and T13.
  [/(?<=\dT)(\d\d)(\d\d)(\d\d)/i, '$1:$2:$3'],
  [/(?<=\dT)(\d\d)(\d\d)(?=Z?$)/i, '$1:$2'],
  [/(?<=\dT)(\d\d)(?=Z?$)/i, '$1:00'],
  // A zone with no time of day.
  [/^([^:]*\d) ?(?:Z|UTC|GMT)$/i, '$1'],
];

function respelled(text: string): string {
  // An orbit or event file holds a great many dates, nearly always in this form.
  if (/^[\d-]+T\d\d:/.test(text)) return text;
  return RESPELLINGS.reduce((plain, [form, replacement]) => plain.replace(form, replacement), text);
}

function mjdOf(year: number, month: number, day: number): number | undefined {
  const date = new Date(Date.UTC(year, month - 1, day));
  const exists = date.getUTCFullYear() === year && date.getUTCMonth() === month - 1 && date.getUTCDate() === day;
  return exists ? date.getTime() / 1000 / DAY_S + UNIX_EPOCH_MJD : undefined;
}

function parseDay(text: string, place: string): number | undefined {
  const parts = /^(\d{4})(\d\d)(\d\d)$/.exec(text)?.slice(1) ?? text.split(/[-/., ]+/);
  const named = parts.findIndex((part) => /^[a-z]{3,}$/i.test(part));
  const numbers = parts.map((part, i) =>
    i === named
      ? MONTHS.findIndex((month) => month.startsWith(part.toLowerCase())) + 1
      : /^\d+$/.test(part)
        ? +part
        : NaN,
  );
  const [a, b, c] = numbers;
  if (parts.length === 2 && /^\d{4}-\d{3}$/.test(text)) {
    const first = mjdOf(a, 1, 1);
    return first !== undefined && b >= 1 && first + b <= (mjdOf(a + 1, 1, 1) ?? 0) ? first + b - 1 : undefined;
  }
  if (parts.length !== 3) return undefined;
  if (parts.every((part, i) => i === named || /^\d\d?$/.test(part))) {
    throw new InputError(place, `${quote(text)} is ambiguous: no year has four digits`, CURE);
  }
  if (/^\d{4}$/.test(parts[0])) return mjdOf(a, b, c);
  if (!/^\d{4}$/.test(parts[2])) return undefined;
  const dayFirst = named === 0 ? undefined : mjdOf(c, b, a);
  const monthFirst = named === 1 ? undefined : mjdOf(c, a, b);
  if (dayFirst !== undefined && monthFirst !== undefined && dayFirst !== monthFirst) {
    throw new InputError(place, `${quote(text)} is ambiguous: it could be day first or month first`, CURE);
  }
  return dayFirst ?? monthFirst;
}

/**
 * Reads a date and optional time of day without assuming a time scale: ISO 8601, day of year (2017-056), month names,
 * and day-first or month-first forms where only one reading is a real date. A zone offset is taken out.
 */
export function parseCalendar(text: string, place: string): DayAndSecond {
  const plain = respelled(text.trim().slice(0, 80));
  const clock = CLOCK.exec(plain);
  const mjdDay = parseDay(plain.slice(0, clock?.index).trim(), place);
  const [, hours = '0', minutes = '0', seconds = '0', half, sign, zoneHours = '0', zoneMinutes = '0'] = clock ?? [];
  const hour = half ? (+hours % 12) + (half.toLowerCase() === 'pm' ? 12 : 0) : +hours;
  const second = Number(seconds.replace(',', '.'));
  const minute = hour * 60 + +minutes - (sign === '-' ? -1 : 1) * (+zoneHours * 60 + +zoneMinutes);
  const carriedDays = Math.floor(minute / 1440);
  const minuteOfDay = minute - carriedDays * 1440;
  const secondLimit = minuteOfDay === 1439 ? 61 : 60;
  if (mjdDay === undefined || +hours > (half ? 12 : 23) || +minutes > 59 || second >= secondLimit) {
    throw new InputError(place, `${quote(text)} is not a date and time`, CURE);
  }
  return { mjdDay: mjdDay + carriedDays, secondOfDay: minuteOfDay * 60 + second };
}

export function parseUtc(text: string, place: string = 'time'): Instant {
  const reading = parseCalendar(text, place);
  if (reading.secondOfDay >= utcDayLengthS(reading.mjdDay)) {
    throw new InputError(place, `${quote(text)} names a leap second, but that day had none`, 'check the date');
  }
  return fromUtc(reading);
}

const SECONDS_IN: Record<string, number> = { ns: 1e-9, us: 1e-6, µs: 1e-6, ms: 1e-3, s: 1, min: 60, h: 3600, d: DAY_S };

/** `1,5 hours` becomes `1.5 h`. A comma before three digits could mark thousands, and is left to be refused. */
function plainDuration(text: string): string {
  return text
    .trim()
    .toLowerCase()
    .replace(/,(?!\d{3}(?!\d))/, '.')
    .replace(/(?<=[\d ])(?:(d)ays?|(h)(?:ou)?rs?|(min)(?:ute)?s?|(s)ec(?:ond)?s?)$/, '$1$2$3$4');
}

/** Reads `90s`, `10 min`, `1.5h` or `3d` as seconds. */
export function parseDurationS(text: string, place: string): number {
  const match = /^(\d+(?:\.\d*)?|\.\d+)\s*(ns|us|µs|ms|s|min|h|d)$/.exec(plainDuration(text));
  if (!match)
    throw new InputError(place, `${quote(text)} is not a duration`, 'give a number and s, min, h or d, as in 3d');
  return Number(match[1]) * SECONDS_IN[match[2]];
}
