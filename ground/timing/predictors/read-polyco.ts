// TEMPO's polyco.dat: phase = RPHASE + 60·DT·F0 + c₁ + c₂·DT + c₃·DT² + …, with DT = 1440·(T − TMID) in minutes.
import { InputError } from '../../../core/input/input-error.js';
import { parseNumber } from '../../../core/input/text.js';
import { ddSplit } from '../../../core/math/double-double.js';
import type { Line } from '../model-file.js';
import { dispersionDelayS } from '../model/dispersion.js';
import {
  MAX_COEFFICIENTS,
  type RadioPolynomial,
  dayAndSecondOf,
  readCount,
  readPrecise,
  siteDispersionS,
} from './radio-polynomial.js';

const TMID = /^\d{5}\.\d{3,}$/;
/** RPHASE, F0, site, span, and the rest. A five-letter site touches F0. */
const SECOND_LINE = /^(\S+)\s+(\d+\.\d+(?:[ed][+-]\d+)?)\s*(\S+)\s+([\d.]+)(\s.*)$/i;
const NCOEFF_COLUMNS = 5;
const MAX_SPAN_MINUTES = 14_400;

/** The fields have fixed widths, so a minus sign may be all that parts two of them. */
function fieldsOf(text: string): string[] {
  return text.trim().split(/\s+|(?<=\d|nan)(?=-[\d.]*\.|-nan)/i);
}

function isFirstLine(line: Line | undefined): boolean {
  // The second line starts with RPHASE, and its radio frequency may look like a TMID.
  if (!line || /^[+-]?\d*\.\d/.test(line.text)) return false;
  return fieldsOf(line.text).findLastIndex((field) => TMID.test(field)) >= 2;
}

function readFirstLine({ place, text }: Line): { pulsar: string; numbers: string[] } {
  const fields = fieldsOf(text.replace(/^PSR\s+/i, ''));
  const tmid = fields.findLastIndex((field) => TMID.test(field));
  if (tmid >= 2) return { pulsar: fields[0], numbers: fields.slice(tmid) };
  throw new InputError(place, 'expected a name, date, time and TMID', 'check NCOEFF in the block above');
}

function readSecondLine({ place, text }: Line): string[] {
  const match = SECOND_LINE.exec(text);
  if (!match) throw new InputError(place, 'expected RPHASE, F0, site, span and NCOEFF', 'check that the file is whole');
  const rest = match[5];
  // From 100,000 MHz the frequency touches NCOEFF.
  const touching = /^\s*\d{7,}\./.test(rest);
  const parted = touching ? `${rest.slice(0, NCOEFF_COLUMNS)} ${rest.slice(NCOEFF_COLUMNS)}` : rest;
  return [...match.slice(1, 5), ...fieldsOf(parted)];
}

function readCoefficients(lines: Iterator<Line, undefined>, count: number, place: string): number[] {
  const coefficients: number[] = [];
  while (coefficients.length < count) {
    const line = lines.next().value;
    if (!line) throw new InputError(place, `the file ends before all ${count} coefficients`, 'copy it again, whole');
    for (const field of fieldsOf(line.text)) coefficients.push(readPrecise(field, line.place, 'a coefficient').hi);
  }
  if (coefficients.length === count) return coefficients;
  throw new InputError(place, `NCOEFF is ${count}, but more coefficients follow`, 'make the file again');
}

function readBlock(first: Line, lines: Iterator<Line, undefined>): RadioPolynomial {
  const { pulsar, numbers } = readFirstLine(first);
  const [dm = 0, doppler = 0, logRms] = numbers.slice(1).map(parseNumber);
  const second = lines.next().value ?? { ...first, text: '' };
  const { place } = second;
  const [rphase, f0, site, span, ncoeff, frequency = ''] = readSecondLine(second);
  const { whole, fraction } = ddSplit(readPrecise(rphase, place, 'RPHASE'));
  const perMinute = readCoefficients(lines, readCount(ncoeff, place, 'NCOEFF', MAX_COEFFICIENTS), place);
  const [constant, linear = 0, ...higher] = perMinute.map((coefficient, power) => coefficient / 60 ** power);
  // A frequency of 0 stands for infinity. The Doppler field is the site's speed away from the pulsar, in 10⁻⁴ c.
  const undopplered = { delayS: dispersionDelayS(dm, parseNumber(frequency) || Infinity), approach: -doppler * 1e-4 };
  return {
    place,
    pulsar,
    site,
    middle: dayAndSecondOf(readPrecise(numbers[0], first.place, 'TMID')),
    halfSpanS: 30 * readCount(span, place, 'the span in minutes', MAX_SPAN_MINUTES),
    turns: whole,
    coefficients: [fraction + constant, readPrecise(f0, place, 'F0').hi + linear, ...higher],
    dispersionS: siteDispersionS(undopplered.delayS, undopplered.approach),
    undopplered,
    rmsCycles: logRms !== undefined && logRms < 0 ? 10 ** logRms : undefined,
  };
}

/** Anything above the first block is taken as a title. */
export function readPolyco(lines: readonly Line[]): RadioPolynomial[] {
  // A title may hold an MJD too, but then the true first line follows it.
  const first = lines.findIndex((line, i) => isFirstLine(line) && !isFirstLine(lines[i + 1]));
  const rest = (first < 0 ? [] : lines.slice(first)).values();
  const polynomials: RadioPolynomial[] = [];
  for (const line of rest) polynomials.push(readBlock(line, rest));
  return polynomials;
}
