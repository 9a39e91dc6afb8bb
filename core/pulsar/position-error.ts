// An error δn in a pulsar's position moves its pulses by δn·r/c, with r from the barycentre: 0.725 km a milliarcsecond at 1 AU.
import { RAD_PER_DEG } from '../constants.js';
import { type Vec3, type Vec3Like, cross, norm, unit } from '../math/vec3.js';

const OBLIQUITY_RAD = 23.4393 * RAD_PER_DEG;
const ECLIPTIC_POLE: Vec3 = [0, -Math.sin(OBLIQUITY_RAD), Math.cos(OBLIQUITY_RAD)];

/** As angles on the sky, towards rising ecliptic longitude and latitude. */
export interface PositionUncertainty {
  readonly longitudeSigmaRad: number;
  readonly latitudeSigmaRad: number;
}

export interface ErrorAxis {
  /** A unit vector across the line of sight. */
  readonly axis: Vec3;
  readonly sigmaRad: number;
}

/** The two independent parts of the error: in longitude, then in latitude. */
export function errorAxes(
  direction: Vec3Like,
  { longitudeSigmaRad, latitudeSigmaRad }: PositionUncertainty,
): ErrorAxis[] {
  const across = cross(ECLIPTIC_POLE, direction);
  const east: Vec3 = norm(across) > 0 ? unit(across) : [1, 0, 0];
  return [
    { axis: east, sigmaRad: longitudeSigmaRad },
    { axis: cross(direction, east), sigmaRad: latitudeSigmaRad },
  ];
}
