// X-rays are not dispersed. This matters only to place a phase zero, or a predictor, that was stated in the radio.
import { polynomialAt, taylorAt } from '../../../core/math/polynomial.js';
import type { Instant } from '../../../core/time/instant.js';
import type { ParFile } from '../par/par-file.js';
import { JULIAN_YEAR_S } from './units.js';

/** By convention exactly this, in pc·cm⁻³·MHz⁻²·s⁻¹. */
const DISPERSION_CONSTANT = 2.41e-4;
const MAX_ORDER = 30;

export function dispersionDelayS(dm: number, frequencyMhz: number): number {
  return dm / (DISPERSION_CONSTANT * frequencyMhz ** 2);
}

/** DM with its derivatives, which are by the year. */
export function dispersionMeasure(par: ParFile, time: Instant): number {
  const terms = [par.number('DM'), ...par.series('DM', MAX_ORDER).slice(1)];
  const years = terms.length > 1 ? time.secondsSince(par.epoch('DMEPOCH', par.epoch('PEPOCH'))) / JULIAN_YEAR_S : 0;
  return par.word('DM_SERIES') === 'POLY' ? polynomialAt(terms, years) : taylorAt(terms, years);
}
