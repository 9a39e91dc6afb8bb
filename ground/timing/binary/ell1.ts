import { RAD_PER_DEG } from '../../../core/constants.js';
import { JULIAN_YEAR_S } from '../model/units.js';
import type { ParFile } from '../par/par-file.js';
import type { OrbitView } from './kopeikin.js';
import { type BinaryDelay, Orbit, type Roemer, delayAtEmissionS, eccentricAnomaly, keplerRoemer } from './orbit.js';
import { readCircularShapiro } from './shapiro.js';

type RoemerForm = (axisS: number, eps1: number, eps2: number, angleRad: number, meanMotionRadS: number) => Roemer;

/** x·(sin Φ + (ε₂/2)·sin 2Φ − (ε₁/2)·cos 2Φ) (Lange et al. 2001, appendix A), as TEMPO2 has it. */
const firstOrder: RoemerForm = (axisS, eps1, eps2, angleRad, meanMotionRadS) => {
  const [sin, cos] = [Math.sin(angleRad), Math.cos(angleRad)];
  return {
    delayS: axisS * (sin + eps2 * sin * cos - eps1 * (0.5 - sin * sin)),
    rate: meanMotionRadS * axisS * cos,
    accelerationPerS: -(meanMotionRadS ** 2) * axisS * sin,
  };
};

/** The whole Keplerian delay less its mean, −3xε₁/2. PINT carries its series to third order, and TEMPO to second. */
const allOrders: RoemerForm = (axisS, eps1, eps2, angleRad, meanMotionRadS) => {
  const [ecc, periastron] = [Math.hypot(eps1, eps2), Math.atan2(eps1, eps2)];
  const betaS = axisS * Math.sqrt(1 - ecc * ecc) * Math.cos(periastron);
  const u = eccentricAnomaly(angleRad - periastron, ecc);
  const roemer = keplerRoemer(axisS * Math.sin(periastron), betaS, ecc, u, meanMotionRadS);
  return { ...roemer, delayS: roemer.delayS + 1.5 * axisS * eps1 };
};

/** TEMPO's ELL1 has been of second order since about this day, in August 2019. */
const TEMPO_SECOND_ORDER_MJD = 58_700;

/** A file does not say when it was fitted, but one whose data end earlier may be of the first order. */
function warnOfOldTempo(par: ParFile, secondOrderS: number): void {
  const finishMjd = par.number('FINISH');
  if (par.fitter.program !== 'TEMPO' || !finishMjd || finishMjd > TEMPO_SECOND_ORDER_MJD || secondOrderS < 1e-7) return;
  const effect = `ELL1 is read to second order, as by TEMPO since 2019, which is worth ${(secondOrderS * 1e6).toFixed(1)} µs`;
  par.warnings.push(`${par.path}: ${effect}; if it was fitted before then, add "EPHVER 2" for the first order`);
}

/** ε₁ and ε₂ against time. TEMPO alone lets OMDOT and EDOT move them. */
function readLaplaceParameters(par: ParFile): (elapsedS: number) => [number, number] {
  const [eps1, eps2] = ['EPS1', 'EPS2'].map((name) => par.number(name, [-0.5, 0.5]));
  const [eps1Rate, eps2Rate] = ['EPS1DOT', 'EPS2DOT'].map((name) => par.rate(name));
  if (par.fitter.program !== 'TEMPO' || eps1Rate !== 0 || eps2Rate !== 0) {
    return (elapsedS) => [eps1 + eps1Rate * elapsedS, eps2 + eps2Rate * elapsedS];
  }
  const [eccRate, periastronRadS] = [par.rate('EDOT'), (par.number('OMDOT') * RAD_PER_DEG) / JULIAN_YEAR_S];
  return (elapsedS) => {
    const ecc = Math.hypot(eps1, eps2) + eccRate * elapsedS;
    const periastron = Math.atan2(eps1, eps2) + periastronRadS * elapsedS;
    return [ecc * Math.sin(periastron), ecc * Math.cos(periastron)];
  };
}

/** ELL1 and ELL1H: a near-circular orbit, with ε₁ = e·sin ω and ε₂ = e·cos ω. */
export function readEll1(par: ParFile, view: OrbitView): BinaryDelay {
  const orbit = new Orbit(par, 'TASC');
  const epsAt = readLaplaceParameters(par);
  const shapiroS = readCircularShapiro(par);
  const roemerOf = par.fitter.program === 'TEMPO2' ? firstOrder : allOrders;
  warnOfOldTempo(par, orbit.projectedAxisS(0) * Math.hypot(...epsAt(0)) ** 2);
  if (par.has('EPS1')) par.pass('ECC', 'OM', 'T0');
  return (time, observerKm) => {
    const elapsedS = time.secondsSince(orbit.epoch);
    const { axisFactor, turnRad } = view(elapsedS, observerKm);
    const angleRad = orbit.angleRad(elapsedS) + turnRad;
    const axisS = orbit.projectedAxisS(elapsedS) * axisFactor;
    const [e1, e2] = epsAt(elapsedS);
    return delayAtEmissionS(roemerOf(axisS, e1, e2, angleRad, orbit.meanMotionRadS)) + shapiroS(angleRad);
  };
}
