// A row of units under a CSV file's header.
import { InputError, quote } from '../input/input-error.js';
import { timeScaleNamed } from '../time/time-scales.js';
import { ENERGY_NAMES, timeColumn, unitSOf, wordsOf } from './csv-columns.js';
import { KEV_IN } from './energy-scales.js';

/** What may stand under the time column, besides a unit or a time scale. */
const TIME_FORM = /^(iso|isot|iso8601|8601|date|yyyy|mm|dd|ddthh|hh|ss+z?|f+z?|mjd|met)$/;
const NO_UNIT = /^[\s[(]*(|-+|none|n\/?a|1)[\s\])]*$/i;
/** A number makes the row one of data, and a column's name makes it a second header. */
const NOT_A_UNIT = /^(\d|(energy|detector|pulsar|target|object|offset)\b)/;

function sizeOf(word: string): number | undefined {
  return KEV_IN.get(word) ?? unitSOf(word);
}

function isTimeUnit(word: string): boolean {
  return unitSOf(word) !== undefined || timeScaleNamed(word) !== undefined || word === 'mjd';
}

/** @param rows the words of each cell */
function areUnits(rows: readonly string[][], timeIndex: number): boolean {
  const ofTime = rows[timeIndex] ?? [];
  // With no unit for the time, only that of another column tells this row from one that has lost its time.
  if (ofTime.length === 0 && !rows.flat().some(sizeOf)) return false;
  const fitsTime = ofTime.every((word) => isTimeUnit(word) || TIME_FORM.test(word));
  return fitsTime && !rows.some((words, i) => i !== timeIndex && NOT_A_UNIT.test(words.join(' ')));
}

/** The units among these words that the heading should gain; undefined if they do not go with it. */
function unitsFor(heading: readonly string[], words: readonly string[], isTime: boolean): string[] | undefined {
  const isEnergy = ENERGY_NAMES.test(heading.join(' '));
  const units = words.filter(isTime ? isTimeUnit : isEnergy ? (word) => KEV_IN.has(word) : unitSOf);
  if (isEnergy && words.length > 0 && units.length === 0) return undefined;
  const differs = [sizeOf, timeScaleNamed].some((meaningOf) => {
    const [stated, given] = [heading, units].map((list) => list.map((word) => meaningOf(word)).findLast(Boolean));
    return stated !== undefined && given !== undefined && stated !== given;
  });
  return differs ? undefined : units.filter((word) => !heading.includes(word));
}

/** The headings, each with its unit from this row, as in `time ms`; undefined if these cells are no row of units. */
export function withUnits(headings: readonly string[], cells: readonly string[], place: string): string[] | undefined {
  const named = headings.map(wordsOf);
  const given = cells.map((cell) => (NO_UNIT.test(cell) ? [] : wordsOf(cell)));
  const { index, dateIndex } = timeColumn(named);
  if (cells.slice(headings.length).some(Boolean) || !areUnits(given, index)) return undefined;
  return headings.map((heading, i) => {
    const units = unitsFor(named[i], given[i] ?? [], i === index || i === dateIndex);
    if (units) return [heading, ...units].join(' ');
    const problem = `the unit ${quote(cells[i])} does not go with ${quote(heading)}`;
    throw new InputError(place, problem, 'correct one of them');
  });
}
