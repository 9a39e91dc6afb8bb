// Signs in an event file's header that its times are not what they seem.
import { DAY_S } from '../constants.js';
import type { HeaderDate } from '../fits/header-dates.js';
import type { TimeKeywords } from '../fits/time-keywords.js';
import { quote } from '../input/input-error.js';
import { parseNumber } from '../input/text.js';
import type { Instant } from '../time/instant.js';
import { LATEST_MJD, fromReading } from '../time/time-scales.js';
import { formatUtc } from '../time/utc.js';

/** Dates are rounded or cut to the second. */
const DATE_SLACK_S = 1.5;
/** Barycentring moves the times by up to this, and some tools leave the dates as they were. */
const LIGHT_TIME_S = 520;
/** Events stray this far outside an observation's dates, in a slew; and with no end date, none lasts longer. */
const EVENT_SLACK_S = 600;
const LONGEST_OBSERVATION_S = 30 * DAY_S;
/** These keep GPS time on board, so there is nothing to correct. GLAST is Fermi. */
const NEEDS_NO_CORRECTION = /^(GLAST|FERMI|NICER)/;

/** How far a time lies after the header's date, or before it; 0 if it is within it. Missions date in UTC or in TIMESYS. */
function aheadS(time: Instant, { reading, lastsS }: HeaderDate, keywords: TimeKeywords): number {
  const [inUtc, inOwn] = (['UTC', keywords.scale()] as const).map((scale) => {
    const sinceS = time.secondsSince(fromReading(reading, scale));
    return sinceS < 0 ? sinceS : Math.max(0, sinceS - lastsS);
  });
  return Math.abs(inUtc) <= Math.abs(inOwn) ? inUtc : inOwn;
}

/** @param firstS the first event's time since `zero`; undefined if there is none */
export function dateDoubts(keywords: TimeKeywords, place: string, firstS: number | undefined): string[] {
  const [start, end] = (['OBS', 'END'] as const).map((which) => keywords.date(which));
  const leapsAt = keywords.skipsLeapSeconds() ? keywords.leapSecondCounter() : (): number => 0;
  const timeAt = (countS: number): Instant => keywords.zero().plus(countS + leapsAt(countS));
  const disagreement = (what: string, time: Instant, { key, text }: HeaderDate): string[] => [
    `${place}: ${what} is at ${formatUtc(time, 0)}Z, but its ${key} says ${quote(text)}; check MJDREF, TIMEZERO and TIMESYS`,
  ];
  const dated = start?.countS === undefined ? end : start;
  if (dated?.countS !== undefined && Math.abs(dated.countS) < LATEST_MJD * DAY_S) {
    const time = timeAt(dated.countS);
    // A date may leave out TIMEZERO, and Swift's includes its clock correction.
    const byS = Math.min(
      ...[0, keywords.offsetS()].map((offsetS) => Math.abs(aheadS(time.plus(-offsetS), dated, keywords))),
    );
    const correctionS = Math.abs(parseNumber(keywords.word('UTCFINIT')) ?? 0);
    const slackS = DATE_SLACK_S + correctionS + (keywords.scale() === 'TDB' ? LIGHT_TIME_S : 0);
    if (byS > slackS) return disagreement(dated === start ? 'its TSTART' : 'its TSTOP', time, dated);
  }
  if (firstS === undefined) return [];
  const first = timeAt(firstS);
  if (end && aheadS(first, end, keywords) > EVENT_SLACK_S) return disagreement('its first event', first, end);
  const sinceStartS = start ? aheadS(first, start, keywords) : 0;
  const isOutside = sinceStartS < -EVENT_SLACK_S || (!end && sinceStartS > LONGEST_OBSERVATION_S);
  return start && isOutside ? disagreement('its first event', first, start) : [];
}

/** @param willCorrect whether a table of corrections is about to be applied */
export function clockDoubts(keywords: TimeKeywords, place: string, firstS: number, willCorrect: boolean): string[] {
  const [telescope, applied] = [keywords.word('TELESCOP'), keywords.word('CLOCKAPP')];
  if (willCorrect) {
    const isTwice = applied.startsWith('T') && /^(NUSTAR|SWIFT)/.test(telescope);
    return isTwice
      ? [`${place}: CLOCKAPP = T says that its clock is corrected already, and the table corrects it again`]
      : [];
  }
  if (NEEDS_NO_CORRECTION.test(telescope) || applied.startsWith('T')) return [];
  const cure = 'give a table of corrections with --clock-file';
  const factorS = parseNumber(keywords.word('UTCFINIT'));
  if (factorS && telescope.startsWith('SWIFT')) {
    // UTCFINIT leads to a UTC that skips leap seconds (the Guide to Times in Swift FITS Files); the tags are in TT.
    const offsetS = Number((factorS + keywords.leapSecondCounter()(firstS)).toFixed(6));
    return [
      `${place}: Swift's clock is not corrected, and with UTCFINIT = ${factorS} s its tags need about ${offsetS} s added; ${cure}`,
    ];
  }
  if (!applied.startsWith('F')) return [];
  const size = telescope.startsWith('NUSTAR')
    ? ", and NuSTAR's is off by milliseconds"
    : telescope.startsWith('SWIFT')
      ? ", and Swift's is off by seconds (UTCFINIT)"
      : '';
  return [`${place}: CLOCKAPP = F says that its clock is not corrected${size}; ${cure}`];
}
