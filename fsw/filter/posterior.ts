import { negativeExp } from '../../core/math/negative-exp.js';
import type { Moments } from './belief.js';

/** What one exposure says of the phase offset from the reference trajectory, in cycles. */
export interface PhaseLikelihood {
  /** ln of the likelihood over that of no pulse at all. Its period is one cycle. */
  logAt(offset: number): number;
  /** The Cramér-Rao width of its peak. */
  readonly sigma: number;
}

export interface Posterior extends Moments {
  /** ln of the likelihood averaged over the prior: how well that prior foretold the photons. */
  readonly logEvidence: number;
}

/** A prior whose σ is wider than this spans so many pulses that an exposure says nothing. */
export const WIDEST_PRIOR_CYCLES = 2;

const PRIOR_REACH = 5.5;
/** No profile has features broader than this, so a weak exposure's likelihood is still resolved. */
const COARSEST_STEP = 0.01;

/**
 * The moments of the likelihood times exp(−(offset − mean)²/2σ²), by the trapezium rule, which converges exponentially
 * for a smooth peak.
 */
function integrate(likelihood: PhaseLikelihood, prior: Moments, step: number, points: number): Posterior {
  const centre = prior.mean;
  const falloff = 0.5 / prior.variance;
  let peak = -Infinity;
  let mass = 0;
  let first = 0;
  let second = 0;
  for (let k = 0; k < points; k++) {
    const x = (k - (points - 1) / 2) * step;
    const log = likelihood.logAt(centre + x) - falloff * x * x;
    if (log < peak - 25) continue;
    let weight = negativeExp(Math.abs(log - peak));
    if (log > peak) {
      mass *= weight;
      first *= weight;
      second *= weight;
      weight = 1;
      peak = log;
    }
    mass += weight;
    first += weight * x;
    second += weight * x * x;
  }
  const mean = first / mass;
  // A peak that falls on one point would otherwise claim to be exact.
  const variance = Math.max(second / mass - mean * mean, (step * step) / 12);
  return { mean: centre + mean, variance, logEvidence: peak + Math.log(mass * step) };
}

function stepFor(likelihood: PhaseLikelihood): number {
  return Math.min(0.7 * likelihood.sigma, COARSEST_STEP);
}

/**
 * The likelihood times a Gaussian prior. Every pulse and peak within the prior's reach keeps its weight, so an
 * ambiguous exposure leaves a wide posterior instead of locking on to one of them.
 */
export function posteriorOf(likelihood: PhaseLikelihood, prior: Moments): Posterior {
  const sigma = Math.sqrt(prior.variance);
  const step = Math.min(0.7 * sigma, stepFor(likelihood));
  const points = 2 * Math.ceil((PRIOR_REACH * sigma) / step) + 1;
  const { mean, variance, logEvidence } = integrate(likelihood, prior, step, points);
  return { mean, variance, logEvidence: logEvidence - 0.5 * Math.log(2 * Math.PI * prior.variance) };
}

/** The likelihood alone, over the cycle around `centre`: the case that the pulse could be anywhere. */
export function unconstrained(likelihood: PhaseLikelihood, centre: number): Posterior {
  const points = Math.ceil(1 / stepFor(likelihood));
  return integrate(likelihood, { mean: centre, variance: Infinity }, 1 / points, points);
}
