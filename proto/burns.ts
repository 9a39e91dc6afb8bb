import type { Burn } from '../core/forces/impulse.js';
import type { BurnPlan, PlannedBurn } from './messages.js';

export function plannedBurnOf({ atS, axes, deltaVKmS, sizeError, pointingErrorDeg }: Burn): PlannedBurn {
  return { atS, inertial: axes === 'icrf', deltaVKmS: [...deltaVKmS], sizeError, pointingErrorDeg };
}

/** Those that are whole: a plan may come from a user's own flight software. */
export function burnsOf({ burns }: Pick<BurnPlan, 'burns'>): Burn[] {
  return burns
    .filter(({ deltaVKmS }) => deltaVKmS.length === 3)
    .filter((burn) => [burn.atS, ...burn.deltaVKmS, burn.sizeError, burn.pointingErrorDeg].every(Number.isFinite))
    .map(({ atS, inertial, deltaVKmS, sizeError, pointingErrorDeg }) => ({
      atS,
      axes: inertial ? 'icrf' : 'ric',
      deltaVKmS,
      sizeError,
      pointingErrorDeg,
    }));
}
