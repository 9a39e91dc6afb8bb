// The frames that orbit files come in, and the way from each to the ICRF's axes.
import { DAY_S, RAD_PER_ARCSEC } from '../constants.js';
import { InputError, quote } from '../input/input-error.js';
import { CubicTable } from '../math/cubic-table.js';
import { type Vec3, type Vec3Like, add } from '../math/vec3.js';
import type { Instant } from '../time/instant.js';
import { EARTH_ROTATION_RAD_S, EarthOrientation } from './earth-fixed.js';
import { GCRF_TO_EME2000, gcrfToIntermediate } from './precession-nutation.js';
import { rotateBack, turnAboutZ } from './rotation.js';

export const ORBIT_FRAMES = ['GCRF', 'EME2000', 'TEME', 'ITRF', 'ECLIPJ2000'] as const;
export type OrbitFrame = (typeof ORBIT_FRAMES)[number];

/** The Earth-fixed frames differ among themselves by polar motion, some 10 m, which is not modelled. */
const SPELLINGS: Record<OrbitFrame, RegExp> = {
  GCRF: /^(GCR[FS]|ICR[FS]\d?)$/,
  EME2000: /^(EME2000|M?J2000|MJ2000EQ)$/,
  TEME: /^TEME(OFDATE)?$/,
  ITRF: /^(ITR[FS]\d*|ECE?F|EARTHFIXED|WGS84|IG[SB]\d\d|GRC|TDR|EFG|PEF|GTOD)$/,
  ECLIPJ2000: /^(ECLIPJ2000|MJ2000EC)$/,
};

export function parseOrbitFrame(text: string, place: string): OrbitFrame {
  const name = text.toUpperCase().replace(/[\s_-]/g, '');
  const frame = ORBIT_FRAMES.find((each) => SPELLINGS[each].test(name));
  if (frame) return frame;
  throw new InputError(place, `the frame ${quote(text)} is not supported`, `use one of ${ORBIT_FRAMES.join(', ')}`);
}

/** IAU 1976, by which JPL's Horizons and SPICE define their ecliptic from the ICRF. */
const OBLIQUITY_RAD = 84_381.448 * RAD_PER_ARCSEC;
const [COS, SIN] = [Math.cos(OBLIQUITY_RAD), Math.sin(OBLIQUITY_RAD)];
const FIXED_ROTATIONS = {
  GCRF: [1, 0, 0, 0, 1, 0, 0, 0, 1],
  EME2000: GCRF_TO_EME2000,
  ECLIPJ2000: [1, 0, 0, 0, COS, SIN, 0, -SIN, COS],
};

/**
 * SGP4's frame is the one that the sidereal time of 1982 turns into the Earth's (Vallado and others, AIAA 2006-6753).
 * So its x axis lies GMST − ERA west of the intermediate origin: here in seconds of time, from the two definitions.
 */
export function gcrfToTeme(time: Instant): Float64Array {
  const days = time.roughTtS / DAY_S;
  const centuries = days / 36_525;
  const siderealS = 67_310.54841 + centuries * (8_640_184.812866 + centuries * (0.093104 - 6.2e-6 * centuries));
  const rotationS = DAY_S * (0.779057273264 + 0.00273781191135448 * days);
  return turnAboutZ(gcrfToIntermediate(time), (rotationS - siderealS) * 15 * RAD_PER_ARCSEC);
}

/** Turns a position in km, and any velocity in km/s, at `tS` seconds after an epoch. */
export type ToIcrf = (
  tS: number,
  positionKm: Vec3Like,
  velocityKmS?: Vec3Like,
) => { positionKm: Vec3; velocityKmS?: Vec3 };

export function turnedBy(rotationAt: (tS: number) => ArrayLike<number>, spinRadS: number = 0): ToIcrf {
  return (tS, position, velocity) => {
    const rotation = rotationAt(tS);
    const inertial = velocity && add(velocity, [-spinRadS * position[1], spinRadS * position[0], 0]);
    return { positionKm: rotateBack(rotation, position), velocityKmS: inertial && rotateBack(rotation, inertial) };
  };
}

export function toIcrfFrom(frame: OrbitFrame, epoch: Instant): ToIcrf {
  if (frame === 'ITRF') {
    const earth = new EarthOrientation(epoch);
    return turnedBy((tS) => earth.at(tS), EARTH_ROTATION_RAD_S);
  }
  if (frame !== 'TEME') return turnedBy(() => FIXED_ROTATIONS[frame]);
  const table = new CubicTable(9, DAY_S / 2, (tS) => gcrfToTeme(epoch.plus(tS)));
  return turnedBy((tS) => table.at(tS));
}
