import { AU_KM, RAD_PER_DEG } from '../../../core/constants.js';
import { quote } from '../../../core/input/input-error.js';
import { suggest } from '../../../core/input/nearest.js';
import { type Vec3, type Vec3Like, add, cross, dot, scale, unit } from '../../../core/math/vec3.js';
import type { Instant } from '../../../core/time/instant.js';
import type { Fitter } from '../par/fitter.js';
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

/** TEMPO has written an ECL line since it left the 1992 value, in 2014. TEMPO2 keeps that value when it imitates TEMPO. */
function unnamedObliquity({ program, mode }: Fitter): string {
  if (mode === 'tempo1' || program === 'TEMPO') return 'IERS1992';
  return program === 'PINT' ? 'IERS2010' : 'IERS2003';
}

const EQUATORIAL_MOTION = ['PMRA', 'PMDEC'];
const ECLIPTIC_MOTION = ['PMELONG', 'PMELAT'];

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
  const name = par.word('ECL') ?? unnamedObliquity(par.fitter);
  const arcsec = OBLIQUITY_ARCSEC.get(name);
  if (arcsec) return (arcsec / 3600) * RAD_PER_DEG;
  throw par.error('ECL', `${quote(name)} is not a known obliquity`, suggest(name, [...OBLIQUITY_ARCSEC.keys()]));
}

function readCoordinatesDeg(par: ParFile, isEcliptic: boolean): [longitude: number, latitude: number] {
  if (!isEcliptic) return [15 * readSexagesimal(par, 'RAJ', 24), readSexagesimal(par, 'DECJ', 90)];
  par.require('ELONG', 'ELAT');
  return [par.number('ELONG', [-360, 360]), par.number('ELAT', [-90, 90])];
}

/** The unit vectors towards rising longitude and latitude at a point, about the pole of some frame. */
function eastAndNorth(direction: Vec3, pole: Vec3): [east: Vec3, north: Vec3] {
  const east = unit(cross(pole, direction));
  return [east, cross(direction, east)];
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

  constructor(par: ParFile) {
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

    const hasMotion = (names: string[]): boolean => names.some((name) => par.has(name));
    const [own, other] = isEcliptic ? [ECLIPTIC_MOTION, EQUATORIAL_MOTION] : [EQUATORIAL_MOTION, ECLIPTIC_MOTION];
    const motions = hasMotion(own) || !hasMotion(other) ? own : other;
    const [eastRadS, northRadS] = motions.map((name) => (par.number(name, [-1e5, 1e5]) * RAD_PER_MAS) / JULIAN_YEAR_S);
    if (motions === own) [this.eastRadS, this.northRadS] = [eastRadS, northRadS];
    else {
      // Catalogues take the position from one paper, and the proper motion from another.
      const poleTilt = isEcliptic ? 0 : readObliquityRad(par);
      const [east, north] = eastAndNorth(this.direction, [0, -Math.sin(poleTilt), Math.cos(poleTilt)]);
      const motionRadS = add(scale(east, eastRadS), scale(north, northRadS));
      [this.eastRadS, this.northRadS] = [dot(motionRadS, this.east), dot(motionRadS, this.north)];
    }
    this.inverseDistancePerKm = (par.number('PX', [-1e3, 1e3]) * RAD_PER_MAS) / AU_KM;
    this.epoch = par.epoch('POSEPOCH', par.epoch('PEPOCH'));
    par.pass('RAJ', 'DECJ', 'ELONG', 'ELAT', 'ECL');
    if (hasMotion(own)) par.pass(...other.filter((_, i) => par.has(own[i])));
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
