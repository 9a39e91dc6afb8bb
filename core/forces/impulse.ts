import { RAD_PER_DEG } from '../constants.js';
import { ricAxes } from '../frames/ric.js';
import { type Vec3, add, dot, scale, vec3 } from '../math/vec3.js';

/** A change of velocity at once. The state at `atS` itself is the one just before it. */
export interface Impulse {
  readonly atS: number;
  /** Radial, in-track and cross-track about the centre, or x, y and z. */
  readonly axes: 'ric' | 'icrf';
  readonly deltaVKmS: readonly number[];
}

/** A planned impulse, with the 1σ errors of its execution (the proportional terms of Gates 1963). */
export interface Burn extends Impulse {
  /** As a share of its size. */
  readonly sizeError: number;
  /** About each of the two axes across it. */
  readonly pointingErrorDeg: number;
}

/** Stand-ins, of the order of a small chemical thruster's. */
export const USUAL_BURN_ERRORS = { sizeError: 0.01, pointingErrorDeg: 0.5 };
/** The largest of each. The errors are small enough to be taken as linear. */
export const BURN_LIMITS = { count: 1000, deltaVKmS: 20, sizeError: 0.2, pointingErrorDeg: 10 };

/** An impulse follows its stated time by this, so that no rounding can put that time on its far side. */
export const IMPULSE_DELAY_S = 1e-5;

export function hasFired({ atS }: Impulse, tS: number): boolean {
  return tS > atS + IMPULSE_DELAY_S;
}

/** On ICRF axes, for a spacecraft in this state. */
export function deltaVOf({ axes, deltaVKmS }: Impulse, state: ArrayLike<number>): Vec3 {
  if (axes === 'icrf') return vec3(deltaVKmS);
  return ricAxes(state)
    .map((axis, i) => scale(axis, deltaVKmS[i]))
    .reduce(add);
}

/** The 3×3 covariance that a burn's execution error adds to velocity: s²·Δv·Δvᵀ + p²·(|Δv|²·I − Δv·Δvᵀ). */
export function burnCovariance(burn: Burn, stateBefore: ArrayLike<number>): Float64Array {
  const deltaV = deltaVOf(burn, stateBefore);
  const across = (burn.pointingErrorDeg * RAD_PER_DEG) ** 2;
  return new Float64Array(9).map((_, k) => {
    const [i, j] = [Math.floor(k / 3), k % 3];
    return (burn.sizeError ** 2 - across) * deltaV[i] * deltaV[j] + (i === j ? across * dot(deltaV, deltaV) : 0);
  });
}
