// What the filter takes the clock and each timing model to be worth before any photon has come.
import { AU_KM, SPEED_OF_LIGHT_KM_S } from '../../core/constants.js';
import type { Vec3, Vec3Like } from '../../core/math/vec3.js';
import { type PositionUncertainty, errorAxes } from '../../core/pulsar/position-error.js';
import { type TimingUncertainty, offsetCovariance, wanderDensity } from '../../core/pulsar/wander.js';
import { OSCILLATORS } from '../../core/time/oscillators.js';
import { instantOf } from '../../proto/messages.js';
import type { FlightConfig } from '../settings.js';

/** The σ that stands for a pulse that could be anywhere in its cycle. */
export const UNKNOWN_PHASE_CYCLES = 0.25;

/** Variances at the epoch, and the densities of the random walks, all in seconds. */
export interface ClockPrior {
  readonly offsetVariance: number;
  readonly driftVariance: number;
  readonly ageingVariance: number;
  readonly offsetDensity: number;
  readonly driftDensity: number;
}

/** The covariance of a pulsar's offset and rate, in cycles and Hz. */
export interface PulsarPrior {
  readonly offsetVariance: number;
  readonly covariance: number;
  readonly rateVariance: number;
  readonly wander?: { readonly density: number; readonly fromS: number };
}

/** What the flight software is told of its clock and of every timing model. */
export type Declared = Pick<FlightConfig, 'epoch' | 'oscillator' | 'settings'>;

const PERFECT = { offsetSigmaS: 0, rateSigma: 0, ageingSigmaPerS: 0, white: 0, walk: 0 };

/** The named oscillator's errors, and on top of them those that the settings declare. */
export function clockPriorOf({ oscillator, settings }: Declared): ClockPrior {
  const { offsetSigmaS, rateSigma, ageingSigmaPerS, white, walk } = oscillator ? OSCILLATORS[oscillator] : PERFECT;
  return {
    offsetVariance: offsetSigmaS ** 2 + settings.clockSigmaS ** 2,
    driftVariance: rateSigma ** 2 + settings.clockDriftSigma ** 2,
    ageingVariance: ageingSigmaPerS ** 2,
    offsetDensity: white ** 2 + settings.clockNoise ** 2,
    // The Allan variance walk²·τ is that of a drift which diffuses by 3·walk² a second.
    driftDensity: 3 * walk ** 2,
  };
}

/** At mission time `tS`. A model that states no uncertainty is exact, but for `phaseBiasSigmaS`. */
export function pulsarPriorOf(
  config: Declared,
  spinHz: number,
  uncertainty: TimingUncertainty | undefined,
  tS: number,
): PulsarPrior {
  const epoch = instantOf(config.epoch);
  const stated = uncertainty ? offsetCovariance(uncertainty, epoch.plus(tS)) : { offset: 0, cross: 0, rate: 0 };
  const scale = spinHz ** 2;
  const offsetVariance = scale * (stated.offset + config.settings.phaseBiasSigmaS ** 2);
  // Past a cycle, the offset tells nothing of the rate that led to it.
  const isUnknown = offsetVariance > UNKNOWN_PHASE_CYCLES ** 2;
  return {
    offsetVariance: isUnknown ? UNKNOWN_PHASE_CYCLES ** 2 : offsetVariance,
    covariance: isUnknown ? 0 : scale * stated.cross,
    rateVariance: scale * stated.rate,
    ...(uncertainty &&
      uncertainty.wanderS > 0 && {
        wander: {
          density: scale * wanderDensity(uncertainty.wanderS),
          fromS: instantOf(uncertainty.fittedUntil).secondsSince(epoch),
        },
      }),
  };
}

/** One axis of the error in a pulsar's position, as cycles of phase for each AU that the spacecraft lies along it. */
export interface PositionPrior {
  readonly axis: Vec3;
  readonly variance: number;
  /** Nearer the barycentre than this, it is too small beside the phase zero's error to be worth a state. */
  readonly fromKm: number;
}

/** Below this share of the phase zero's σ, an error adds under 7% to that variance. */
const NEGLIGIBLE_SHARE = 0.25;

export function positionPriorsOf(
  { direction, spinHz }: { readonly direction: Vec3Like; readonly spinHz: number },
  uncertainty: TimingUncertainty & PositionUncertainty,
): PositionPrior[] {
  return errorAxes(direction, uncertainty).map(({ axis, sigmaRad }) => ({
    axis,
    variance: ((spinHz * sigmaRad * AU_KM) / SPEED_OF_LIGHT_KM_S) ** 2,
    fromKm: sigmaRad > 0 ? (NEGLIGIBLE_SHARE * uncertainty.phaseZeroSigmaS * SPEED_OF_LIGHT_KM_S) / sigmaRad : Infinity,
  }));
}
