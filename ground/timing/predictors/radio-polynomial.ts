import { DAY_S } from '../../../core/constants.js';
import { InputError, quote } from '../../../core/input/input-error.js';
import { type DoubleDouble, ddParse, ddSplit } from '../../../core/math/double-double.js';
import type { DayAndSecond } from '../../../core/time/utc.js';

/** One span of a polyco or Chebyshev predictor as its file states it: for some site, and some radio frequency. */
export interface RadioPolynomial {
  readonly place: string;
  readonly pulsar: string;
  readonly site: string;
  /** UTC at the site. */
  readonly middle: DayAndSecond;
  readonly halfSpanS: number;
  readonly turns: number;
  /** Of powers of seconds from the middle. */
  readonly coefficients: readonly number[];
  /** How much later than X-rays the pulses that it describes arrive. */
  readonly dispersionS: number;
  /** A polyco gives its dispersion only as the delay at the site's own frequency, and the site's speed to three digits. */
  readonly undopplered?: { readonly delayS: number; readonly approach: number };
  /** The RMS error of the fit, where the file gives it. */
  readonly rmsCycles?: number;
}

export const MAX_COEFFICIENTS = 32;

/**
 * Dispersion delays the pulse at the barycentre, at the frequency seen there: f·(1 − β), for a site that approaches at βc.
 * At the site the same stretch of pulses passes in 1/(1 + β) of the time.
 */
export function siteDispersionS(delayS: number, approach: number): number {
  return delayS / ((1 - approach) ** 2 * (1 + approach));
}

export function readPrecise(text: string | undefined, place: string, what: string): DoubleDouble {
  const value = ddParse(text ?? '');
  if (value && Math.abs(value.hi) < 1e18) return value;
  const problem = text === undefined ? `${what} is missing` : `${what} is ${quote(text)}, which is not a usable number`;
  throw new InputError(place, problem, 'check that the file is whole, or make it again');
}

export function readCount(text: string | undefined, place: string, what: string, limit: number): number {
  const count = readPrecise(text, place, what).hi;
  if (Number.isInteger(count) && count >= 1 && count <= limit) return count;
  throw new InputError(place, `${what} is ${count}`, `it must be a whole number from 1 to ${limit}`);
}

/** Pulsar software counts 86,400 s in every day of an MJD, even one with a leap second. */
export function dayAndSecondOf(mjd: DoubleDouble): DayAndSecond {
  const { whole, fraction } = ddSplit(mjd);
  return { mjdDay: whole, secondOfDay: fraction * DAY_S };
}
