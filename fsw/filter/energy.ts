import { dot, norm, vec3 } from '../../core/math/vec3.js';
import { DYNAMIC_STATES } from './belief.js';

function energy(state: Float64Array, gmKm3S2: number): number {
  const velocity = vec3(state, 3);
  return dot(velocity, velocity) / 2 - gmKm3S2 / norm(state);
}

function energyGradient(state: Float64Array, gmKm3S2: number): number[] {
  const pull = gmKm3S2 / norm(state) ** 3;
  return [pull * state[0], pull * state[1], pull * state[2], state[3], state[4], state[5]];
}

/**
 * Makes a correction linear in orbital energy. Energy sets the period, so the filter comes to know it to metres of
 * semi-major axis while position is still kilometres off; a straight step of δ would spoil it by δ²/r, and the
 * covariance's thin direction would no longer lie across the new orbit. This trims the speed of `corrected` to the
 * energy that the linear filter meant, and turns `transition` so that it carries energy's variance over unchanged.
 */
export function keepEnergyLinear(
  reference: Float64Array,
  corrected: Float64Array,
  transition: Float64Array,
  gmKm3S2: number,
): void {
  const before = energyGradient(reference, gmKm3S2);
  const after = energyGradient(corrected, gmKm3S2);
  const meant = before.reduce(
    (sum, slope, i) => sum + slope * (corrected[i] - reference[i]),
    energy(reference, gmKm3S2),
  );
  const velocity = vec3(corrected, 3);
  const perEnergy = 1 / dot(velocity, velocity);
  const shortfall = meant - energy(corrected, gmKm3S2);
  for (let axis = 0; axis < 3; axis++) corrected[axis + 3] += velocity[axis] * perEnergy * shortfall;
  for (let column = 0; column < DYNAMIC_STATES; column++) {
    let change = 0;
    for (let i = 0; i < 6; i++) change += (before[i] - after[i]) * transition[i * DYNAMIC_STATES + column];
    for (let axis = 0; axis < 3; axis++)
      transition[(axis + 3) * DYNAMIC_STATES + column] += velocity[axis] * perEnergy * change;
  }
}
