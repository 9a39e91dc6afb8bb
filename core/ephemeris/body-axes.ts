import type { Centre } from '../bodies.js';
import { bundledPath } from '../bundled.js';
import { DAY_S, RAD_PER_DEG } from '../constants.js';
import { EARTH_ROTATION_RAD_S, EarthOrientation } from '../frames/earth-fixed.js';
import { turnAboutZ } from '../frames/rotation.js';
import { CubicTable } from '../math/cubic-table.js';
import type { Instant } from '../time/instant.js';
import { bundledEphemeris, kernelSource } from './ephemeris.js';
import { type SpkSegment, readPck } from './spk.js';

/** The axes that turn with a body, on which its gravity field is given. */
export interface BodyAxes {
  readonly spinRadS: number;
  /** The row-major rotation from ICRF, at TT seconds since the epoch. It is overwritten by the next call. */
  at(tS: number): Float64Array;
}

/** Rz(ψ)·Rx(θ)·Rz(φ). */
function eulerRotation(phiRad: number, thetaRad: number, psiRad: number): Float64Array {
  const [cosPhi, sinPhi, cos, sin] = [Math.cos(phiRad), Math.sin(phiRad), Math.cos(thetaRad), Math.sin(thetaRad)];
  return turnAboutZ([cosPhi, sinPhi, 0, -cos * sinPhi, cos * cosPhi, sin, sin * sinPhi, -sin * cosPhi, cos], psiRad);
}

let librations: SpkSegment | undefined;

/** The Moon's principal axes, from DE405's libration angles. */
function icrfToMoonFixed(time: Instant): Float64Array {
  librations ??= readPck(kernelSource(bundledPath('configs', 'data', 'moon-pa-de405-1995-2040.bpc')))[0];
  const angles = new Float64Array(3);
  librations.addTo(angles, 3, 1, time.seconds, time.fraction + bundledEphemeris().tdbMinusTtS(time));
  return eulerRotation(angles[0], angles[1], angles[2]);
}

/** The IAU's solar pole, at right ascension 286.13° and declination 63.87°, and its prime meridian. */
function icrfToSunFixed(time: Instant): Float64Array {
  const meridianDeg = 84.176 + (14.1844 * time.roughTtS) / DAY_S;
  return eulerRotation((90 + 286.13) * RAD_PER_DEG, (90 - 63.87) * RAD_PER_DEG, meridianDeg * RAD_PER_DEG);
}

/** The Moon and the Sun each turn in about 26 days, which a cubic over three hours follows to a part in 10⁹. */
const SLOW_SPIN_RAD_S = 2.8e-6;
const CELL_S = 3 * 3600;

export function bodyAxes(centre: Centre, epoch: Instant): BodyAxes {
  if (centre === 'earth') {
    const earth = new EarthOrientation(epoch);
    return { spinRadS: EARTH_ROTATION_RAD_S, at: (tS) => earth.at(tS) };
  }
  const rotation = centre === 'moon' ? icrfToMoonFixed : icrfToSunFixed;
  const table = new CubicTable(9, CELL_S, (tS) => rotation(epoch.plus(tS)));
  return { spinRadS: SLOW_SPIN_RAD_S, at: (tS) => table.at(tS) };
}
