import { EARTH_GM_KM3_S2, EARTH_RADIUS_KM } from '../../core/constants.js';
import { InputError } from '../../core/input/input-error.js';
import { cross, dot, norm, vec3 } from '../../core/math/vec3.js';

/** A campaign skips the orbits that throw this. */
export class OrbitBelowSurface extends InputError {}

/** Refuses a state that is not on a closed orbit clear of the Earth. */
export function checkOrbit(state: Float64Array, place: string, cure: string): void {
  const velocity = vec3(state, 3);
  const energy = dot(velocity, velocity) / 2 - EARTH_GM_KM3_S2 / norm(state);
  if (energy >= 0) throw new InputError(place, 'this speed escapes the Earth', cure);
  const semiLatusKm = norm(cross(state, velocity)) ** 2 / EARTH_GM_KM3_S2;
  const ecc = Math.sqrt(Math.max(0, 1 + (2 * energy * semiLatusKm) / EARTH_GM_KM3_S2));
  const perigeeKm = semiLatusKm / (1 + ecc) || 0;
  if (perigeeKm > EARTH_RADIUS_KM) return;
  throw new OrbitBelowSurface(
    place,
    `perigee is ${Math.round(perigeeKm)} km from Earth's centre, below the surface`,
    cure,
  );
}
