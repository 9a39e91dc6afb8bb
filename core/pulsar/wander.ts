// Timing noise as a random walk of spin frequency, which is red noise of spectral index 4.
import { DAY_S } from '../constants.js';
import type { Instant } from '../time/instant.js';

const YEAR_S = 365.25 * DAY_S;

/** How wrong a timing model's pulse times may be. */
export interface TimingUncertainty {
  readonly phaseZeroSigmaS: number;
  /** The 1σ of the wander, a year after `fittedUntil`. */
  readonly wanderS: number;
  readonly fittedUntil: { readonly seconds: number; readonly fraction: number };
}

/** How fast the variance of the offset's rate grows, in 1/s. The offset's own variance is q·age³/3. */
export function wanderDensity(wanderS: number): number {
  return (3 * wanderS ** 2) / YEAR_S ** 3;
}

/** For how long the pulsar has wandered by this time. */
export function modelAgeS({ fittedUntil }: TimingUncertainty, time: Instant): number {
  return Math.max(0, time.roughTtS - fittedUntil.seconds - fittedUntil.fraction);
}

/** The covariance of a pulsar's offset from its model, in seconds, and of that offset's rate. */
export function offsetCovariance(
  uncertainty: TimingUncertainty,
  time: Instant,
): { offset: number; cross: number; rate: number } {
  const ageS = modelAgeS(uncertainty, time);
  const rate = wanderDensity(uncertainty.wanderS) * ageS;
  return { offset: uncertainty.phaseZeroSigmaS ** 2 + (rate * ageS ** 2) / 3, cross: (rate * ageS) / 2, rate };
}
