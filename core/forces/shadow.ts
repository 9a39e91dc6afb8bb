import { EARTH_RADIUS_KM } from '../constants.js';
import { clamp } from '../math/statistics.js';
import { type Vec3Like, angleRad, dot, norm, subtract } from '../math/vec3.js';

const SUN_RADIUS_KM = 695_700;

/** The area of the part of a disc beyond a chord at `offset` from its centre. */
function segmentArea(radius: number, offset: number): number {
  const angle = Math.acos(clamp(offset / radius, -1, 1));
  return radius * radius * (angle - Math.sin(2 * angle) / 2);
}

/** The share of the Sun's disc that a spherical Earth leaves in view: 0 in the umbra, 1 in full light. */
export function sunlitShare(positionKm: Vec3Like, sunKm: Vec3Like): number {
  if (dot(positionKm, sunKm) > 0) return 1;
  const fromSunKm = subtract(positionKm, sunKm);
  const sunRad = Math.asin(SUN_RADIUS_KM / norm(fromSunKm));
  const earthRad = Math.asin(Math.min(1, EARTH_RADIUS_KM / norm(positionKm)));
  const apartRad = angleRad(positionKm, fromSunKm);
  if (apartRad >= sunRad + earthRad) return 1;
  if (apartRad <= earthRad - sunRad) return 0;
  const chordRad = (apartRad ** 2 + sunRad ** 2 - earthRad ** 2) / (2 * apartRad);
  const hidden = segmentArea(sunRad, chordRad) + segmentArea(earthRad, apartRad - chordRad);
  return 1 - hidden / (Math.PI * sunRad ** 2);
}
