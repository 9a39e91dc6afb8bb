// The companion's Shapiro delay, in each way that par files state it.
import { RAD_PER_DEG, SOLAR_MASS_S } from '../../../core/constants.js';
import type { ParFile } from '../par/par-file.js';

/** The range r and shape s of the delay −2r·ln(1 − s·sin Φ). */
export interface RangeAndShape {
  readonly rangeS: number;
  readonly shape: number;
}

const MAX_HARMONICS = 100;

function readShape(par: ParFile): number {
  const model = par.word('BINARY');
  const fromKin = model === 'DDK' || (model !== 'DDS' && par.word('SINI') === 'KIN');
  if (fromKin) par.require('KIN');
  if (fromKin) return Math.sin(par.number('KIN') * RAD_PER_DEG);
  if (model === 'DDS' || (model === 'T2' && par.has('SHAPMAX'))) return -Math.expm1(-par.number('SHAPMAX', [-1, 30]));
  // A fit can wander past 1, and TEMPO2 then takes 1.
  return Math.min(1 - 1e-12, par.number('SINI', [-1, 1.1]));
}

/** From M2, with SINI, KIN or SHAPMAX. */
export function readRangeAndShape(par: ParFile): RangeAndShape {
  return { rangeS: par.number('M2', [-100, 1e7]) * SOLAR_MASS_S, shape: readShape(par) };
}

/** From H3 and STIG: r = h₃/ς³ and s = 2ς/(1 + ς²) (Freire and Wex 2010, equations 20 and 22). */
export function readOrthometric(par: ParFile): RangeAndShape {
  par.require('H3', 'STIG');
  par.pass('M2', 'SINI');
  const ratio = par.number('STIG', [1e-3, 10]);
  return { rangeS: par.number('H3') / ratio ** 3, shape: Math.min(1 - 1e-12, (2 * ratio) / (1 + ratio * ratio)) };
}

/** Harmonic k of the delay, for unit ς and r (Freire and Wex 2010, equations 10 and 11). */
function harmonic(k: number, angleRad: number): number {
  return (4 / k) * Math.cos(k * (angleRad - Math.PI / 2));
}

/** Harmonics 3 to NHARM, each H4/H3 times the one before. With H3 alone, only the third. */
function readHarmonics(par: ParFile): (angleRad: number) => number {
  par.pass('M2', 'SINI', 'STIG');
  const [h3S, h4S] = [par.number('H3'), par.number('H4')];
  const stated = par.number('NHARM', [0, MAX_HARMONICS]);
  const last = h3S === 0 ? 4 : Math.max(stated, par.fitter.program === 'PINT' ? 7 : 4);
  return (angleRad) => {
    let delayS = h3S * harmonic(3, angleRad);
    for (let k = 4, amplitudeS = h4S; k <= last; k++, amplitudeS *= h4S / h3S)
      delayS += amplitudeS * harmonic(k, angleRad);
    return delayS;
  };
}

/** For a near-circular orbit, as a function of the angle Φ from the ascending node. */
export function readCircularShapiro(par: ParFile): (angleRad: number) => number {
  // Only TEMPO's plain ELL1 knows of H3.
  const hasH3 = par.has('H3') && (par.word('BINARY') !== 'ELL1' || par.fitter.program === 'TEMPO');
  if (hasH3 && (par.has('H4') || !par.has('STIG'))) return readHarmonics(par);
  const { rangeS, shape } = hasH3 ? readOrthometric(par) : readRangeAndShape(par);
  const wholeS = (angleRad: number): number => -2 * rangeS * Math.log(1 - shape * Math.sin(angleRad));
  if (!hasH3) return wholeS;
  par.pass('NHARM');
  const ratio = par.number('STIG');
  const meanS = 2 * rangeS * Math.log(1 + ratio * ratio);
  if (par.fitter.program === 'PINT') return (angleRad) => wholeS(angleRad) - meanS;
  // TEMPO2 leaves the first two harmonics to be absorbed by A1, EPS1 and EPS2.
  return (angleRad) =>
    wholeS(angleRad) - meanS - rangeS * ratio * (harmonic(1, angleRad) + ratio * harmonic(2, angleRad));
}
