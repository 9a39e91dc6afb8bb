import { DAY_S } from '../constants.js';
import { InputError, quote } from '../input/input-error.js';
import { type TimeScale, timeScaleNamed } from '../time/time-scales.js';
import { type EnergyScale, KEV_IN, piScale } from './energy-scales.js';

export interface TimeColumn {
  readonly index: number;
  /** Seconds in one unit, if the cells turn out to be numbers. */
  readonly unitS: number;
  readonly isMjd: boolean;
  readonly scale?: TimeScale;
  /** A separate column with the day, when this one has the time of day. */
  readonly dateIndex?: number;
}

/** Which cell of a row is which. */
export interface CsvColumns {
  readonly count: number;
  readonly time: TimeColumn;
  readonly energy?: EnergyScale & { readonly index: number };
  readonly detector?: number;
  readonly target?: number;
  readonly weight?: number;
  /** A column of channels that cannot be turned into energies. */
  readonly unscaledChannel?: string;
}

const TIME_NAMES = /^(t|time|times|timestamp|timetag|datetime|toa|met|mjd|utc|tt|tai|gps|tdb|seconds)$/;
const FILLER = /^(event|photon|arrival|mission|elapsed|tag|stamp|in|of|id|number|no|name)$/;
export const ENERGY_NAMES = /^((energy|e)( [kmg]?ev)?|[kmg]?ev)$/;
const TIME_UNITS: readonly (readonly [RegExp, number])[] = [
  [/^(s|secs?|seconds?)$/, 1],
  [/^(ms|milliseconds?)$/, 1e-3],
  [/^([uµμ]s|microseconds?)$/, 1e-6],
  [/^(ns|nanoseconds?)$/, 1e-9],
  [/^(d|days?)$/, DAY_S],
];

/** `Time (ms)`, `time_ms` and `timeMs` are all [time, ms]. */
export function wordsOf(heading: string): string[] {
  const spaced = heading.replace(/([kmg]?)ev\b/i, ' $1ev').replace(/([a-z])([A-Z])/g, '$1 $2');
  return (spaced.toLowerCase().match(/[\p{L}\d]+/gu) ?? []).filter((word) => !FILLER.test(word));
}

export function unitSOf(word: string): number | undefined {
  return TIME_UNITS.find(([pattern]) => pattern.test(word))?.[1];
}

function isTimeHeading(words: readonly string[]): boolean {
  return TIME_NAMES.test(words[0]) && words.every((word) => TIME_NAMES.test(word) || unitSOf(word));
}

function isDateHeading(words: readonly string[]): boolean {
  return words[0] === 'date' && words.slice(1).every((word) => TIME_NAMES.test(word));
}

/** Whether these cells name a time column, as the header does and a title above it does not. */
export function isHeader(cells: readonly string[]): boolean {
  return cells.map(wordsOf).some((words) => isTimeHeading(words) || isDateHeading(words));
}

export function timeColumn(headings: readonly string[][]): TimeColumn {
  const [timeIndex, dateIndex] = [headings.findIndex(isTimeHeading), headings.findIndex(isDateHeading)];
  const index = timeIndex >= 0 ? timeIndex : dateIndex;
  const words = headings[index];
  return {
    index,
    unitS: words.map(unitSOf).findLast(Boolean) ?? 1,
    isMjd: words.includes('mjd'),
    scale: words.map(timeScaleNamed).find(Boolean),
    dateIndex: timeIndex >= 0 && dateIndex >= 0 ? dateIndex : undefined,
  };
}

/** @param telescope gives the scale of a PI column */
export function columnsOf(cells: readonly string[], telescope: string, place: string): CsvColumns {
  const headings = cells.map(wordsOf);
  const find = (pattern: RegExp): number | undefined => {
    const index = headings.findIndex((words) => pattern.test(words.join(' ')));
    return index >= 0 ? index : undefined;
  };
  const names = headings.map((words) => words.join(' '));
  const time = timeColumn(headings);
  if (names.lastIndexOf(names[time.index]) !== time.index) {
    throw new InputError(place, `two columns are named ${quote(cells[time.index])}`, 'rename or remove one');
  }
  const shared = {
    count: cells.length,
    time,
    detector: find(/^(det|detector)$/),
    target: find(/^(target|object|pulsar|source|psr)$/),
  };
  const energy = find(ENERGY_NAMES);
  if (energy !== undefined) {
    const kevPerUnit = KEV_IN.get(headings[energy].at(-1) ?? '') ?? 1;
    return { ...shared, energy: { index: energy, kevPerUnit, kevAtZero: 0 } };
  }
  const [pi, channel] = [find(/^pi( chan)?$/), find(/^(pi|pha|channel|adc)( chan)?$/)];
  const scale = piScale(telescope, '');
  if (pi !== undefined && scale) return { ...shared, energy: { index: pi, ...scale } };
  return { ...shared, unscaledChannel: channel === undefined ? undefined : cells[channel] };
}
