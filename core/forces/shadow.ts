import { BODIES, type Body } from '../bodies.js';
import { clamp } from '../math/statistics.js';
import { type Vec3Like, angleRad, dot, norm, subtract } from '../math/vec3.js';

/** The area of the part of a disc beyond a chord at `offset` from its centre. */
function segmentArea(radius: number, offset: number): number {
  const angle = Math.acos(clamp(offset / radius, -1, 1));
  return radius * radius * (angle - Math.sin(2 * angle) / 2);
}

/** The share of the Sun's disc that a round body leaves in view: 0 in the umbra. Positions are from that body. */
export function sunlitShare(positionKm: Vec3Like, sunKm: Vec3Like, body: Body = 'earth'): number {
  if (dot(positionKm, sunKm) > 0) return 1;
  const fromSunKm = subtract(positionKm, sunKm);
  const sunRad = Math.asin(BODIES.sun.radiusKm / norm(fromSunKm));
  const bodyRad = Math.asin(Math.min(1, BODIES[body].radiusKm / norm(positionKm)));
  const apartRad = angleRad(positionKm, fromSunKm);
  if (apartRad >= sunRad + bodyRad) return 1;
  if (apartRad <= bodyRad - sunRad) return 0;
  const chordRad = (apartRad ** 2 + sunRad ** 2 - bodyRad ** 2) / (2 * apartRad);
  const hidden = segmentArea(sunRad, chordRad) + segmentArea(bodyRad, apartRad - chordRad);
  return 1 - hidden / (Math.PI * sunRad ** 2);
}
