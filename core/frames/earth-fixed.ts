import { DAY_S, TWO_PI } from '../constants.js';
import { CubicTable } from '../math/cubic-table.js';
import { type Instant, J2000_MJD } from '../time/instant.js';
import { toUtc } from '../time/utc.js';
import { gcrfToIntermediate } from './precession-nutation.js';
import { turnAboutZ } from './rotation.js';

const EXTRA_TURNS_PER_DAY = 0.00273781191135448;
export const EARTH_ROTATION_RAD_S = (TWO_PI * (1 + EXTRA_TURNS_PER_DAY)) / DAY_S;

/** IERS Conventions (2010), equation 5.15, with UT1 = UTC. */
function earthRotationAngleRad(time: Instant): number {
  const { mjdDay, secondOfDay } = toUtc(time);
  const dayFraction = secondOfDay / DAY_S;
  const days = mjdDay - J2000_MJD + dayFraction;
  return TWO_PI * ((dayFraction + 0.5 + 0.779057273264 + EXTRA_TURNS_PER_DAY * days) % 1);
}

/** The row-major rotation from GCRF to Earth-fixed axes, with UT1 = UTC and no polar motion. */
export function gcrfToEarthFixed(time: Instant): Float64Array {
  return turnAboutZ(gcrfToIntermediate(time), earthRotationAngleRad(time));
}

/** `gcrfToEarthFixed` for inner loops. UT1 equals UTC at the epoch, and runs on smoothly through a leap second. */
export class EarthOrientation {
  private readonly intermediate: CubicTable;
  private readonly epochAngleRad: number;
  private readonly rotation = new Float64Array(9);

  constructor(epoch: Instant) {
    this.intermediate = new CubicTable(9, DAY_S / 2, (tS) => gcrfToIntermediate(epoch.plus(tS)));
    this.epochAngleRad = earthRotationAngleRad(epoch);
  }

  /** The result is overwritten by the next call. */
  at(tS: number): Float64Array {
    return turnAboutZ(this.intermediate.at(tS), this.epochAngleRad + EARTH_ROTATION_RAD_S * tS, this.rotation);
  }
}
