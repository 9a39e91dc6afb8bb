import { EARTH_RADIUS_KM, RAD_PER_DEG } from '../constants.js';
import type { Vec3Like } from '../math/vec3.js';

/** WGS-84. */
const EARTH_FLATTENING = 1 / 298.257223563;
const ECCENTRICITY_SQUARED = EARTH_FLATTENING * (2 - EARTH_FLATTENING);

export interface Geodetic {
  readonly latitudeDeg: number;
  /** East of Greenwich, from −180 to 180. */
  readonly longitudeDeg: number;
  readonly altitudeKm: number;
}

function normalRadiusKm(sinLatitude: number): number {
  return EARTH_RADIUS_KM / Math.sqrt(1 - ECCENTRICITY_SQUARED * sinLatitude * sinLatitude);
}

export function earthFixedToGeodetic(positionKm: Vec3Like): Geodetic {
  const fromAxisKm = Math.sqrt(positionKm[0] * positionKm[0] + positionKm[1] * positionKm[1]);
  // Height above the point where the local vertical meets the axis. Each pass cuts its error 150-fold, even at a pole.
  let heightKm = positionKm[2];
  let slantKm = 0;
  let normalKm = 0;
  for (let pass = 0; pass < 6; pass++) {
    slantKm = Math.sqrt(fromAxisKm * fromAxisKm + heightKm * heightKm);
    const sinLatitude = heightKm / slantKm;
    normalKm = normalRadiusKm(sinLatitude);
    heightKm = positionKm[2] + normalKm * ECCENTRICITY_SQUARED * sinLatitude;
  }
  return {
    latitudeDeg: Math.atan2(heightKm, fromAxisKm) / RAD_PER_DEG,
    longitudeDeg: Math.atan2(positionKm[1], positionKm[0]) / RAD_PER_DEG,
    altitudeKm: slantKm - normalKm,
  };
}
