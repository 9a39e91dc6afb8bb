// TEMPO2's t2pred.dat: phase = ΣΣ wᵢ·wⱼ·cᵢⱼ·Tᵢ(time)·Tⱼ(frequency) + DISPERSION_CONSTANT/f², with w₀ = ½.
import { DAY_S } from '../../../core/constants.js';
import { InputError, quote } from '../../../core/input/input-error.js';
import { suggest } from '../../../core/input/nearest.js';
import { chebyshevToPowers } from '../../../core/math/chebyshev.js';
import { type DoubleDouble, dd, ddAdd, ddMultiply, ddSplit, ddSubtract } from '../../../core/math/double-double.js';
import type { Line } from '../model-file.js';
import { MAX_COEFFICIENTS, type RadioPolynomial, dayAndSecondOf, readCount, readPrecise } from './radio-polynomial.js';

const KEYS = 'PSRNAME SITENAME TIME_RANGE FREQ_RANGE DISPERSION_CONSTANT NCOEFF_TIME NCOEFF_FREQ COEFFS'.split(' ');
const MAX_SPAN_DAYS = 10;

type Fields = Map<string, string[]>;

/** The fields after each key of one segment. Rows of COEFFS, and the lines that continue them, are joined. */
function collectFields(begin: Line, lines: Iterable<Line>): Fields {
  const fields: Fields = new Map(KEYS.map((key) => [key, []]));
  for (const { place, text } of lines) {
    if (/^ChebyModel\s+END$/i.test(text)) return fields;
    const words = text.split(/\s+/);
    const key = /^[\d.+-]/.test(text) ? 'COEFFS' : (words.shift() ?? '').toUpperCase();
    const values = fields.get(key);
    if (!values) throw new InputError(place, `${quote(key)} does not belong in a segment`, suggest(key, KEYS));
    if (values.push(...words) > MAX_COEFFICIENTS ** 2) {
      throw new InputError(place, `more than ${MAX_COEFFICIENTS ** 2} values in one segment`, 'use fewer coefficients');
    }
  }
  throw new InputError(begin.place, 'the file ends inside this segment', 'copy it again, whole');
}

/** The series in time at the middle of the band, where Tⱼ is 1, 0, −1, 0, … */
function seriesAtMidBand(fields: Fields, place: string): DoubleDouble[] {
  const [rows, columns] = ['NCOEFF_TIME', 'NCOEFF_FREQ'].map((key) =>
    readCount(fields.get(key)?.[0], place, key, MAX_COEFFICIENTS),
  );
  const values = fields.get('COEFFS') ?? [];
  if (values.length !== rows * columns) {
    throw new InputError(place, `expected ${rows * columns} coefficients, not ${values.length}`, 'make the file again');
  }
  return Array.from({ length: rows }, (_, i) => {
    let sum = dd(0);
    for (let j = 0; j < columns; j += 2) {
      const weight = (i === 0 ? 0.5 : 1) * (j === 0 ? 0.5 : (-1) ** (j / 2));
      sum = ddAdd(sum, ddMultiply(readPrecise(values[i * columns + j], place, 'a coefficient'), dd(weight)));
    }
    return sum;
  });
}

/** Undefined for the empty segment with which TEMPO2 often ends a file. */
function readSegment(fields: Fields, place: string): RadioPolynomial | undefined {
  const precise = (key: string, index = 0): DoubleDouble => readPrecise(fields.get(key)?.[index], place, key);
  const [start, end] = [precise('TIME_RANGE'), precise('TIME_RANGE', 1)];
  const spanDays = ddSubtract(end, start).hi;
  if (Math.abs(spanDays) * DAY_S < 0.01) return undefined;
  if (spanDays < 0 || spanDays > MAX_SPAN_DAYS) {
    throw new InputError(place, `TIME_RANGE spans ${spanDays} days`, `it must rise, by at most ${MAX_SPAN_DAYS} days`);
  }
  const halfSpanS = (spanDays * DAY_S) / 2;
  const midBandMhz = (precise('FREQ_RANGE').hi + precise('FREQ_RANGE', 1).hi) / 2;
  const dispersionCycles = midBandMhz === 0 ? 0 : precise('DISPERSION_CONSTANT').hi / midBandMhz ** 2;
  const [constant, ...higher] = seriesAtMidBand(fields, place);
  const { whole, fraction } = ddSplit(ddAdd(constant, dd(dispersionCycles)));
  const coefficients = chebyshevToPowers([fraction, ...higher.map(({ hi }) => hi)], halfSpanS);
  return {
    place,
    pulsar: fields.get('PSRNAME')?.join(' ') ?? '',
    site: fields.get('SITENAME')?.join(' ') ?? '',
    middle: dayAndSecondOf(ddMultiply(ddAdd(start, end), dd(0.5))),
    halfSpanS,
    turns: whole,
    coefficients,
    dispersionS: -dispersionCycles / coefficients[1],
  };
}

export function readChebyshev(lines: readonly Line[]): RadioPolynomial[] {
  const segments: (RadioPolynomial | undefined)[] = [];
  const rest = lines.values();
  let promised = 0;
  for (const line of rest) {
    promised += Number(/^ChebyModelSet\s+(\d+)/i.exec(line.text)?.[1] ?? 0);
    if (/^ChebyModel\s+BEGIN$/i.test(line.text)) segments.push(readSegment(collectFields(line, rest), line.place));
  }
  if (segments.length >= promised) return segments.filter((segment) => segment !== undefined);
  const problem = `the file promises ${promised} segments, but holds ${segments.length}`;
  throw new InputError(lines[lines.length - 1].place, problem, 'copy it again, whole');
}
