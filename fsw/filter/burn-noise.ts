import { type Burn, burnCovariance, hasFired } from '../../core/forces/impulse.js';
import { sandwich } from '../../core/math/matrix.js';
import type { Propagator } from '../../core/orbit/propagator.js';
import { type Belief, DYNAMIC_STATES } from './belief.js';
import { reversed } from './transition.js';

const NONE: readonly Burn[] = [];

export function burnsBetween(burns: readonly Burn[], fromS: number, toS: number): readonly Burn[] {
  return burns.length === 0 ? NONE : burns.filter((burn) => hasFired(burn, toS) && !hasFired(burn, fromS));
}

/**
 * Widens a belief about the start of `orbit` by a later burn's execution error, carried back there: Φ⁻¹·Q·Φ⁻ᵀ. The
 * result holds for times after the burn only, so it is to be propagated past the burn at once.
 */
export function addBurnNoise(belief: Belief, orbit: Propagator, burn: Burn): void {
  const fromVelocity = reversed(orbit.transitionAt(burn.atS)).filter((_, k) => [3, 4, 5].includes(k % DYNAMIC_STATES));
  belief.addToOrbit(sandwich(fromVelocity, burnCovariance(burn, orbit.stateAt(burn.atS)), 3));
}
