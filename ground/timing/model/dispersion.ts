// X-rays are not dispersed. This matters only to place a phase zero, or a predictor, that was stated in the radio.
import { polynomialAt, taylorAt } from '../../../core/math/polynomial.js';
import type { Instant } from '../../../core/time/instant.js';
import type { ParFile } from '../par/par-file.js';
import { JULIAN_YEAR_S } from './units.js';

/** By convention exactly this, in pc·cm⁻³·MHz⁻²·s⁻¹. */
const DISPERSION_CONSTANT = 2.41e-4;
const MAX_ORDER = 30;
const MAX_RANGES = 9999;

export function dispersionDelayS(dm: number, frequencyMhz: number): number {
  return dm / (DISPERSION_CONSTANT * frequencyMhz ** 2);
}

/** DM with its derivatives, and the DMX offset of any range that holds the date. */
function dispersionMeasure(par: ParFile, time: Instant): number {
  const terms = [par.number('DM'), ...par.series('DM', MAX_ORDER).slice(1)];
  const years = terms.length > 1 ? time.secondsSince(par.epoch('DMEPOCH', par.epoch('PEPOCH'))) / JULIAN_YEAR_S : 0;
  let dm = par.word('DM_SERIES') === 'POLY' ? polynomialAt(terms, years) : taylorAt(terms, years);
  const mjd = par.number('TZRMJD');
  for (const index of par.indices('DMX_', MAX_RANGES)) {
    if (mjd >= par.number(`DMXR1_${index}`) && mjd <= par.number(`DMXR2_${index}`)) dm += par.number(`DMX_${index}`);
  }
  return dm;
}

/** Dispersion, plus the profile's drift with frequency, Σ FDₖ·lnᵏ(f/1 GHz), at a barycentric frequency. */
export function radioDelayS(par: ParFile, time: Instant, frequencyMhz: number): number {
  const profileDriftS = polynomialAt(par.series('FD', MAX_ORDER), Math.log(frequencyMhz / 1000));
  return dispersionDelayS(dispersionMeasure(par, time), frequencyMhz) + profileDriftS;
}
