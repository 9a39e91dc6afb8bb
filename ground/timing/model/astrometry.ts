import { AU_KM, RAD_PER_DEG } from '../../../core/constants.js';
import { quote } from '../../../core/input/input-error.js';
import { suggest } from '../../../core/input/nearest.js';
import { type Vec3, type Vec3Like, dot, unit } from '../../../core/math/vec3.js';
import type { Instant } from '../../../core/time/instant.js';
import type { ParFile } from '../par/par-file.js';
import { JULIAN_YEAR_S, RAD_PER_MAS } from './units.js';

const OBLIQUITY_ARCSEC = new Map(
  Object.entries({
    IAU1976: 84_381.448,
    IERS1992: 84_381.412,
    DE403: 84_381.412,
    IERS2003: 84_381.4059,
    IERS2010: 84_381.406,
    IAU2005: 84_381.406,
    IAU2006: 84_381.406,
    DEFAULT: 84_381.406,
  }),
);
/** What TEMPO2 uses when there is no ECL line. */
const UNNAMED_OBLIQUITY = 'IERS2003';

/** Reads `19:39:38.56`, `19:39` or `19h39m38.56s` as a number of the first unit. */
function readSexagesimal(par: ParFile, name: string, limit: number): number {
  par.require(name);
  const text = par.word(name) ?? '';
  const match = /^([+-]?)(\d{1,2})[:HD°](\d{1,2}(?:\.\d*)?)(?:[:M'](\d{1,2}(?:\.\d*)?))?S?$/.exec(text);
  const [whole, minutes, seconds] = [2, 3, 4].map((group) => Number(match?.[group] ?? 0));
  const value = whole + minutes / 60 + seconds / 3600;
  if (match && minutes < 60 && seconds <= 60 && value <= limit) return match[1] === '-' ? -value : value;
  const example = name === 'RAJ' ? 'hours as 19:39:38.56' : 'degrees as +21:34:59.1';
  throw par.error(name, `${quote(text)} is not an angle`, `write ${example}`);
}

function readObliquityRad(par: ParFile): number {
  const name = par.word('ECL') ?? UNNAMED_OBLIQUITY;
  const arcsec = OBLIQUITY_ARCSEC.get(name);
  if (arcsec) return (arcsec / 3600) * RAD_PER_DEG;
  throw par.error('ECL', `${quote(name)} is not a known obliquity`, suggest(name, [...OBLIQUITY_ARCSEC.keys()]));
}

function readCoordinatesDeg(par: ParFile, isEcliptic: boolean): [longitude: number, latitude: number] {
  if (!isEcliptic) return [15 * readSexagesimal(par, 'RAJ', 24), readSexagesimal(par, 'DECJ', 90)];
  par.require('ELONG', 'ELAT');
  return [par.number('ELONG', [-360, 360]), par.number('ELAT', [-90, 90])];
}

/** Where the pulsar is: position, proper motion and parallax, from equatorial or ecliptic parameters. */
export class Astrometry {
  /** The unit vector towards the pulsar at POSEPOCH, on ICRF axes. */
  readonly direction: Vec3;
  /** 1/d. It is 0 without PX, and may be negative, since it is fitted. */
  readonly inverseDistancePerKm: number;
  private readonly epoch: Instant;
  /** Towards rising longitude and latitude, in the file's own coordinates. */
  private readonly east: Vec3;
  private readonly north: Vec3;
  private readonly eastRadS: number;
  private readonly northRadS: number;

  constructor(par: ParFile, spinEpoch: Instant) {
    // Catalogues list both kinds of position. The proper motion shows which was fitted.
    const isEcliptic =
      par.has('ELONG') && (!par.has('RAJ') || par.has('PMELONG')) && !(par.has('RAJ') && par.has('PMRA'));
    const [longitude, latitude] = readCoordinatesDeg(par, isEcliptic).map((degrees) => degrees * RAD_PER_DEG);
    const tilt = isEcliptic ? readObliquityRad(par) : 0;
    const [cosTilt, sinTilt] = [Math.cos(tilt), Math.sin(tilt)];
    const toIcrf = (x: number, y: number, z: number): Vec3 => [x, cosTilt * y - sinTilt * z, sinTilt * y + cosTilt * z];
    const [cosLon, sinLon, cosLat, sinLat] = [longitude, latitude].flatMap((angle) => [
      Math.cos(angle),
      Math.sin(angle),
    ]);
    this.direction = toIcrf(cosLat * cosLon, cosLat * sinLon, sinLat);
    this.east = toIcrf(-sinLon, cosLon, 0);
    this.north = toIcrf(-sinLat * cosLon, -sinLat * sinLon, cosLat);

    const motions = isEcliptic ? ['PMELONG', 'PMELAT'] : ['PMRA', 'PMDEC'];
    [this.eastRadS, this.northRadS] = motions.map(
      (name) => (par.number(name, [-1e5, 1e5]) * RAD_PER_MAS) / JULIAN_YEAR_S,
    );
    this.inverseDistancePerKm = (par.number('PX', [-1e3, 1e3]) * RAD_PER_MAS) / AU_KM;
    this.epoch = par.epoch('POSEPOCH', spinEpoch);
    par.pass('RAJ', 'DECJ', 'ELONG', 'ELAT', 'ECL');
    if (!isEcliptic && par.has('PMRA')) par.pass('PMELONG', 'PMELAT');
  }

  /** The unit vector n from the barycentre, after proper motion. */
  directionAt(time: Instant): Vec3 {
    const { direction: n, east, north } = this;
    const elapsedS = time.secondsSince(this.epoch);
    const e = this.eastRadS * elapsedS;
    const u = this.northRadS * elapsedS;
    return unit([
      n[0] + e * east[0] + u * north[0],
      n[1] + e * east[1] + u * north[1],
      n[2] + e * east[2] + u * north[2],
    ]);
  }

  /** How far the line of sight has turned after `elapsedS` of proper motion, seen from a barycentric position. */
  shiftRad(elapsedS: number, observerKm: Vec3Like): { east: number; north: number } {
    return {
      east: this.eastRadS * elapsedS - this.inverseDistancePerKm * dot(observerKm, this.east),
      north: this.northRadS * elapsedS - this.inverseDistancePerKm * dot(observerKm, this.north),
    };
  }
}
