// What every binary model shares: the orbit's clock and size, and the Keplerian Roemer delay.
import { DAY_S, TWO_PI } from '../../../core/constants.js';
import { taylorAt } from '../../../core/math/polynomial.js';
import type { Vec3Like } from '../../../core/math/vec3.js';
import type { Instant } from '../../../core/time/instant.js';
import type { ParFile } from '../par/par-file.js';

/** Seconds from emission to arrival at the binary's barycentre, given the time of that arrival. */
export type BinaryDelay = (time: Instant, observerKm: Vec3Like) => number;

/** A delay with its first and second time derivatives. */
export interface Roemer {
  readonly delayS: number;
  readonly rate: number;
  readonly accelerationPerS: number;
}

const MAX_FREQUENCY_ORDER = 40;
const MIN_PERIOD_S = 60;

/** The orbital frequency and its derivatives, from FBn or from PB and PBDOT. */
function readFrequencies(par: ParFile): number[] {
  const [fb0, fb1, ...higher] = par.series('FB', MAX_FREQUENCY_ORDER);
  if (fb0) par.pass('PB');
  else par.require('PB');
  const frequencyHz = fb0
    ? par.number('FB0', [1e-12, 1 / MIN_PERIOD_S])
    : 1 / (par.number('PB', [MIN_PERIOD_S / DAY_S, 1e7]) * DAY_S);
  const periodRate = par.rate('PBDOT') + par.rate('XPBDOT');
  return [frequencyHz, fb1 || -periodRate * frequencyHz ** 2, ...higher];
}

export class Orbit {
  readonly epoch: Instant;
  readonly meanMotionRadS: number;
  private readonly orbits: number[];
  private readonly axisS: number;
  private readonly axisRate: number;

  /** @param epochName T0 counts the angle from periastron, TASC from the ascending node */
  constructor(par: ParFile, epochName: 'T0' | 'TASC') {
    par.require('A1');
    this.epoch = par.epoch(epochName);
    this.orbits = [0, ...readFrequencies(par)];
    this.meanMotionRadS = TWO_PI * this.orbits[1];
    this.axisS = par.number('A1', [0, 1e6]);
    this.axisRate = par.rate('A1DOT');
  }

  /** The mean angle, whole orbits included. */
  angleRad(elapsedS: number): number {
    return TWO_PI * taylorAt(this.orbits, elapsedS);
  }

  /** x = a·sin i, in light seconds. */
  projectedAxisS(elapsedS: number): number {
    return this.axisS + this.axisRate * elapsedS;
  }
}

/**
 * α·(cos u − e_r) + β·sin u along a Keplerian orbit (Damour and Deruelle 1986, equations 48 to 51).
 * @param u the eccentric anomaly
 */
export function keplerRoemer(alphaS: number, betaS: number, ecc: number, u: number, meanMotionRadS: number): Roemer {
  const [sin, cos] = [Math.sin(u), Math.cos(u)];
  const uRate = meanMotionRadS / (1 - ecc * cos);
  const slopeS = betaS * cos - alphaS * sin;
  return {
    delayS: alphaS * (cos - ecc) + betaS * sin,
    rate: uRate * slopeS,
    accelerationPerS: -uRate * uRate * (alphaS * cos + betaS * sin + (ecc * sin * slopeS) / (1 - ecc * cos)),
  };
}

/** The delay depends on the time of emission; this solves for it from arrival (Damour and Deruelle 1986, eq. 52). */
export function delayAtEmissionS({ delayS, rate, accelerationPerS }: Roemer): number {
  return delayS * (1 - rate + rate * rate + 0.5 * delayS * accelerationPerS);
}

/** Solves Kepler's equation, M = u − e·sin u, keeping the whole orbits of M. */
export function eccentricAnomaly(meanRad: number, ecc: number): number {
  const wholeRad = TWO_PI * Math.round(meanRad / TWO_PI);
  const reduced = meanRad - wholeRad;
  // Newton's method converges from here at any eccentricity (Danby 1987).
  let u = reduced + 0.85 * ecc * Math.sign(reduced);
  for (let pass = 0, step = 1; pass < 40 && Math.abs(step) > 1e-10; pass++) {
    step = (reduced - u + ecc * Math.sin(u)) / (1 - ecc * Math.cos(u));
    u += step;
  }
  return u + wholeRad;
}
