import { BODIES, type Centre } from '../bodies.js';
import { AU_KM } from '../constants.js';
import { norm, vec3 } from '../math/vec3.js';
import { periapsisKm, stateToKepler } from './kepler.js';

/** Above the 192 km/s of the closest pass of the Sun yet flown, and below any orbital speed in m/s. */
export const GREATEST_SPEED_KM_S = 300;

/** How far out a flight may start: past the Earth's Lagrange points, but short of a low orbit given in metres. */
export const GREATEST_START_KM: Record<Centre, number> = { earth: 3e6, moon: 1.5e6, sun: 1000 * AU_KM };

/** An orbit that stays within this is a conic, near enough, whatever else pulls on it. */
const UNDISTURBED_KM: Record<Centre, number> = { earth: 100_000, moon: 10_000, sun: Infinity };

export const PERIAPSIS: Record<Centre, string> = { earth: 'perigee', moon: 'perilune', sun: 'perihelion' };

/** Why no flight about this centre could be in this state, if none could. */
export function scaleProblem(state: ArrayLike<number>, centre: Centre): string | undefined {
  const [radiusKm, speedKmS] = [norm(state), norm(vec3(state, 3))];
  // Elements in AU or in radii give a wild speed, but it is their size that is wrong.
  const isOutside = radiusKm > BODIES[centre].radiusKm;
  if (isOutside && speedKmS > GREATEST_SPEED_KM_S) return `no spacecraft flies at ${speedKmS.toPrecision(4)} km/s`;
  if (radiusKm <= GREATEST_START_KM[centre]) return undefined;
  return `${radiusKm.toPrecision(4)} km is too far from ${BODIES[centre].label} to have it as the centre`;
}

/** Whether an estimate may be some hundred kilometres off within minutes, so that its own lowest point means little. */
export function isWideState({ sigmaKm = 0, sigmaKmS = 0 }: { sigmaKm?: number; sigmaKmS?: number }): boolean {
  return Math.hypot(sigmaKm, 1000 * sigmaKmS) > 105;
}

/**
 * Why this state is inside the centre, or bound to meet it. An open orbit may be on its way out, another body may bend
 * a wide one, and a burn or a correction any, so only flying those can tell.
 */
export function surfaceProblem(
  state: ArrayLike<number>,
  centre: Centre,
  hasThirdBodies: boolean,
  mayChange: boolean,
): string | undefined {
  const { radiusKm, name, label } = BODIES[centre];
  const { smaKm, ecc } = stateToKepler(state, centre);
  const isClosed = smaKm > 0 && smaKm < Infinity;
  const isConic = isClosed && !mayChange && (!hasThirdBodies || smaKm * (1 + ecc) < UNDISTURBED_KM[centre]);
  const lowestKm = isConic ? periapsisKm(state, centre) : norm(state);
  if (lowestKm > radiusKm) return undefined;
  const from = `${Math.round(lowestKm)} km from ${centre === 'earth' ? name : label}'s centre`;
  return `${isConic ? PERIAPSIS[centre] : 'the position'} is ${from}, below the surface`;
}
