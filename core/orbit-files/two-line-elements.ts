import { DAY_S } from '../constants.js';
import { InputError, quote } from '../input/input-error.js';
import { parseCalendar } from '../time/parse-time.js';
import { formatUtc, fromUtc } from '../time/utc.js';
import type { ElementSet } from './element-sets.js';

/** Fields are told apart by their form, not their columns, since mail and web pages squeeze runs of spaces. */
const FIRST =
  /^1 +([A-Z]?\d{1,5})[A-Z]? +(?:\S{1,8} +)?(\d\d)([ \d]{2}\d)(\.\d+) +[+-]?\d?\.\d+ +(?:\S+ +)?([+-]?)(\d{1,5})([ +-]\d) +(\d)(?: +\d+)?$/;
const SECOND = /^2 +([A-Z]?\d{1,5}) +(\d+\.\d+) +(\d+\.\d+) +(\d{7}) +(\d+\.\d+) +(\d+\.\d+) +(\d\d?\.\d{8})[ \d]*$/;
const LINE_START = /^[ \t"]*([12])\s+[A-Z]?\d{1,5}[A-Z]?\s+\S/;
const LINE_CHARACTERS = 69;
const CURE = 'copy both lines again, unchanged';

export function hasTwoLineElements(head: string): boolean {
  return /^[ \t"]*(1\s+[A-Z]?\d{1,5}[A-Z]?\s.{0,12}\d{2}[ \d]{3}\.\d{4}|2\s+[A-Z]?\d{1,5}\s+\d+\.\d{4}\s)/m.test(head);
}

/** The last character is the sum of the other digits, with 1 for a minus sign, modulo 10. Some writers leave it out. */
function checkSum(line: string, place: string): void {
  if (line.length === LINE_CHARACTERS - 1) return;
  const sum = [...line.slice(0, -1)].reduce((total, mark) => total + (mark === '-' ? 1 : Number(mark) || 0), 0) % 10;
  if (String(sum) === line.at(-1)) return;
  const cure = `${CURE}; after a change of your own, end the line with ${sum}`;
  throw new InputError(place, `the line ends with the checksum ${line.at(-1)}, but adds up to ${sum}`, cure);
}

function fieldsIn(line: string, form: RegExp, place: string): string[] {
  const fields = line.length <= 2 * LINE_CHARACTERS ? form.exec(line)?.slice(1) : undefined;
  if (!fields) throw new InputError(place, `${quote(line)} is not a line of an element set`, CURE);
  checkSum(line, place);
  return fields;
}

function elementSetOf(first: readonly string[], second: readonly string[], place: string): ElementSet {
  const [number, year, day, dayFraction, dragSign, drag, dragExponent, type] = first;
  const [sameNumber, INCLINATION, RA_OF_ASC_NODE, eccentricity, ARG_OF_PERICENTER, MEAN_ANOMALY, MEAN_MOTION] = second;
  const [NORAD_CAT_ID, other] = [number, sameNumber].map((text) => text.replace(/^0+/, ''));
  if (NORAD_CAT_ID !== other) throw new InputError(place, `its lines are of ${number} and ${sameNumber}`, CURE);
  // Two-digit years run from the first satellite's, 1957.
  const { mjdDay } = parseCalendar(`${Number(year) < 57 ? 20 : 19}${year}-${day.replaceAll(' ', '0')}`, place);
  const fields = {
    NORAD_CAT_ID,
    EPOCH: formatUtc(fromUtc({ mjdDay, secondOfDay: Number(dayFraction) * DAY_S }), 6),
    EPHEMERIS_TYPE: type,
    BSTAR: `${dragSign}0.${drag.padStart(5, '0')}e${dragExponent.trim()}`,
    ECCENTRICITY: `0.${eccentricity}`,
    ...{ INCLINATION, RA_OF_ASC_NODE, ARG_OF_PERICENTER, MEAN_ANOMALY, MEAN_MOTION },
  };
  return { place, fields: new Map(Object.entries(fields)) };
}

/** Any other line, such as a name above a set, is passed over. */
export function parseTwoLineElements(text: string, source: string): ElementSet[] {
  const sets: ElementSet[] = [];
  let first: { fields: string[]; place: string } | undefined;
  for (const [i, raw] of text.split('\n').entries()) {
    const kind = LINE_START.exec(raw)?.[1];
    if (!kind) continue;
    const place = `${source}:${i + 1}`;
    const line = raw
      .slice(0, 300)
      .replace(/#.*|[";,]/g, '')
      .replaceAll('\t', ' ')
      .trim();
    if ((kind === '2') !== (first !== undefined))
      throw new InputError(first?.place ?? place, 'this line of an element set lacks its other line', CURE);
    if (first) sets.push(elementSetOf(first.fields, fieldsIn(line, SECOND, place), first.place));
    first = first ? undefined : { fields: fieldsIn(line, FIRST, place), place };
  }
  if (first) throw new InputError(first.place, 'this line of an element set lacks its other line', CURE);
  return sets;
}
