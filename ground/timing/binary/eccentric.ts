// The binary models that count from periastron: BT and DD.
import { RAD_PER_DEG } from '../../../core/constants.js';
import { JULIAN_YEAR_S } from '../model/units.js';
import type { ParFile } from '../par/par-file.js';
import type { OrbitView } from './kopeikin.js';
import { type BinaryDelay, Orbit, delayAtEmissionS, eccentricAnomaly, keplerRoemer } from './orbit.js';
import type { RangeAndShape } from './shapiro.js';

class EccentricOrbit extends Orbit {
  readonly periastronRad: number;
  readonly periastronRadS: number;
  /** The amplitude of the Einstein delay. */
  readonly gammaS: number;
  private readonly ecc: number;
  private readonly eccRate: number;

  constructor(par: ParFile) {
    super(par, 'T0');
    this.periastronRad = par.number('OM') * RAD_PER_DEG;
    this.periastronRadS = (par.number('OMDOT') * RAD_PER_DEG) / JULIAN_YEAR_S;
    this.gammaS = par.number('GAMMA');
    this.ecc = par.number('ECC', [0, 0.9999]);
    this.eccRate = par.rate('EDOT');
    if (par.has('ECC')) par.pass('TASC', 'EPS1', 'EPS2');
  }

  eccAt(elapsedS: number): number {
    return this.ecc + this.eccRate * elapsedS;
  }
}

/** Blandford and Teukolsky (1976). Its parameters are fitted with emission time solved to first order only. */
export function readBt(par: ParFile): BinaryDelay {
  const orbit = new EccentricOrbit(par);
  return (time) => {
    const elapsedS = time.secondsSince(orbit.epoch);
    const [ecc, axisS] = [orbit.eccAt(elapsedS), orbit.projectedAxisS(elapsedS)];
    const omega = orbit.periastronRad + orbit.periastronRadS * elapsedS;
    const u = eccentricAnomaly(orbit.angleRad(elapsedS), ecc);
    const betaS = axisS * Math.sqrt(1 - ecc * ecc) * Math.cos(omega);
    const { delayS, rate } = keplerRoemer(axisS * Math.sin(omega), betaS, ecc, u, orbit.meanMotionRadS);
    return (delayS + orbit.gammaS * Math.sin(u)) * (1 - rate);
  };
}

/** With the whole orbits of u. */
function trueAnomaly(u: number, ecc: number): number {
  const ratio = ecc / (1 + Math.sqrt(1 - ecc * ecc));
  return u + 2 * Math.atan2(ratio * Math.sin(u), 1 - ratio * Math.cos(u));
}

/** DR, DTH, A0 and B0 are all below 10⁻⁴, so a larger value is in TEMPO's units of 10⁻⁶. */
function readSmall(par: ParFile, name: string): number {
  const value = par.number(name, [-1000, 1000]);
  return Math.abs(value) > 1e-3 ? value * 1e-6 : value;
}

/** Damour and Deruelle (1986): the Roemer and Einstein delays (eq. 52), Shapiro (26) and aberration (27). */
export function readDd(par: ParFile, view: OrbitView, { rangeS, shape }: RangeAndShape): BinaryDelay {
  const orbit = new EccentricOrbit(par);
  const [radialShape, angularShape, a0S, b0S] = ['DR', 'DTH', 'A0', 'B0'].map((name) => readSmall(par, name));
  return (time, observerKm) => {
    const elapsedS = time.secondsSince(orbit.epoch);
    const { axisFactor, turnRad } = view(elapsedS, observerKm);
    const [ecc, axisS] = [orbit.eccAt(elapsedS), orbit.projectedAxisS(elapsedS) * axisFactor];
    const u = eccentricAnomaly(orbit.angleRad(elapsedS), ecc);
    const anomaly = trueAnomaly(u, ecc);
    const omega = orbit.periastronRad + (orbit.periastronRadS / orbit.meanMotionRadS) * anomaly + turnRad;
    const [sinOmega, cosOmega] = [Math.sin(omega), Math.cos(omega)];
    const [sinLatitude, cosLatitude] = [Math.sin(omega + anomaly), Math.cos(omega + anomaly)];

    const betaS = axisS * Math.sqrt(1 - (ecc * (1 + angularShape)) ** 2) * cosOmega + orbit.gammaS;
    const roemer = keplerRoemer(axisS * sinOmega, betaS, ecc, u, orbit.meanMotionRadS);
    const delayS = roemer.delayS - axisS * sinOmega * ecc * radialShape;
    const shapiroS = -2 * rangeS * Math.log((1 - ecc * Math.cos(u)) * (1 - shape * sinLatitude));
    const aberrationS = a0S * (sinLatitude + ecc * sinOmega) + b0S * (cosLatitude + ecc * cosOmega);
    return delayAtEmissionS({ ...roemer, delayS }) + shapiroS + aberrationS;
  };
}
