import { EARTH_RADIUS_KM } from '../../core/constants.js';
import { InputError } from '../../core/input/input-error.js';
import { stateToKepler } from '../../core/orbit/kepler.js';

/** A campaign skips the orbits that throw this. */
export class OrbitBelowSurface extends InputError {}

/** Refuses a state that is not on a closed orbit clear of the Earth. */
export function checkOrbit(state: Float64Array, place: string, cure: string): void {
  const { smaKm, ecc } = stateToKepler(state);
  if (smaKm < 0 || smaKm === Infinity) throw new InputError(place, 'this speed escapes the Earth', cure);
  const perigeeKm = Math.max(0, smaKm * (1 - ecc)) || 0;
  if (perigeeKm > EARTH_RADIUS_KM) return;
  throw new OrbitBelowSurface(
    place,
    `perigee is ${Math.round(perigeeKm)} km from Earth's centre, below the surface`,
    cure,
  );
}
