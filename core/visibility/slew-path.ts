import { RAD_PER_DEG } from '../constants.js';
import { clamp } from '../math/statistics.js';
import { type Vec3, add, angleRad, cross, dot, norm, scale, subtract, unit } from '../math/vec3.js';

/** The Sun moves 1° a day, and may have moved since the path was planned. */
const MARGIN_RAD = 0.25 * RAD_PER_DEG;
/** The most that one leg of a detour turns about the Sun. */
const LEG_RAD = 30 * RAD_PER_DEG;
/** Between nearly opposite directions the great circle is ill defined, so a waypoint fixes it. */
const NEARLY_OPPOSITE_RAD = 179 * RAD_PER_DEG;

/** The unit vector at right angles to `axis` that lies nearest `toward`; any such vector if the two are parallel. */
function perpendicular(axis: Vec3, toward: Vec3): Vec3 {
  const part = subtract(toward, scale(axis, dot(toward, axis)));
  return unit(norm(part) > 1e-9 ? part : cross(axis, Math.abs(axis[0]) < 0.5 ? [1, 0, 0] : [0, 1, 0]));
}

function between(a: Vec3, b: Vec3, rad: number): Vec3 {
  return add(scale(a, Math.cos(rad)), scale(b, Math.sin(rad)));
}

/** How far round the Sun a great circle from a point `fromSunRad` away gets before it touches the cone. */
function tangentTurnRad(fromSunRad: number, coneRad: number): number {
  return fromSunRad <= coneRad ? 0 : Math.acos(clamp(Math.tan(coneRad) / Math.tan(fromSunRad), -1, 1));
}

/** The corners of a polygon drawn round the cone, between the tangents from the two ends; none if the way is clear. */
function corners(from: Vec3, to: Vec3, sun: Vec3, coneRad: number): Vec3[] {
  const startSide = perpendicular(sun, from);
  const endSide = perpendicular(sun, to);
  const firstTouchRad = tangentTurnRad(angleRad(from, sun), coneRad);
  const wrapRad = angleRad(startSide, endSide) - firstTouchRad - tangentTurnRad(angleRad(to, sun), coneRad);
  if (wrapRad <= 1e-9) return [];
  const onward = unit(cross(sun, startSide));
  const sense = dot(onward, endSide) < 0 ? -1 : 1;
  const count = Math.ceil(wrapRad / LEG_RAD);
  const cornerRad = Math.atan(Math.tan(coneRad) / Math.cos(wrapRad / count / 2));
  return Array.from({ length: count }, (_, i) => {
    const side = between(startSide, onward, sense * (firstTouchRad + ((i + 0.5) * wrapRad) / count));
    return between(sun, side, cornerRad);
  });
}

/**
 * Unit waypoints from one direction to another, the last being the target, whose great-circle legs stay out of the Sun's
 * keep-out. From a start inside it, the first leg leads straight away from the Sun.
 */
export function slewPath(from: Vec3, to: Vec3, sunDirection: Vec3, keepOutDeg: number): Vec3[] {
  const keepOutRad = keepOutDeg * RAD_PER_DEG;
  const coneRad = keepOutRad + MARGIN_RAD;
  if (keepOutDeg === 0) return [to];
  const outside = (direction: Vec3): Vec3 => between(sunDirection, perpendicular(sunDirection, direction), coneRad);
  if (angleRad(from, sunDirection) < keepOutRad)
    return [outside(from), ...slewPath(outside(from), to, sunDirection, keepOutDeg)];
  if (angleRad(from, to) > NEARLY_OPPOSITE_RAD) {
    const halfway = perpendicular(from, scale(sunDirection, -1));
    return [halfway, ...slewPath(halfway, to, sunDirection, keepOutDeg)];
  }
  // Beyond 90° the allowed sky is a convex cap, which no great circle between two of its points leaves.
  if (coneRad >= Math.PI / 2) return [to];
  // The margin gives way to an end that lies within it.
  const nearestEndRad = Math.min(angleRad(from, sunDirection), angleRad(to, sunDirection));
  return [...corners(from, to, sunDirection, clamp(nearestEndRad, keepOutRad, coneRad)), to];
}

export function pathLengthRad(from: Vec3, path: readonly Vec3[]): number {
  return path.reduce((sum, waypoint, i) => sum + angleRad(i === 0 ? from : path[i - 1], waypoint), 0);
}
