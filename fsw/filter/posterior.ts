import { negativeExp } from '../../core/math/negative-exp.js';
import { zeros } from '../../core/math/zeros.js';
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

/** From the sums of w, w·x and w·x² over points `step` apart, where x is from `centre` and w is over exp(`peak`). */
function posteriorFrom(
  centre: number,
  step: number,
  peak: number,
  mass: number,
  first: number,
  second: number,
): Posterior {
  const mean = first / mass;
  // A peak that falls on one point would otherwise claim to be exact.
  const variance = Math.max(second / mass - mean * mean, (step * step) / 12);
  return { mean: centre + mean, variance, logEvidence: peak + Math.log(mass * step) };
}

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
  return posteriorFrom(centre, step, peak, mass, first, second);
}

function stepFor(likelihood: PhaseLikelihood): number {
  return Math.min(0.7 * likelihood.sigma, COARSEST_STEP);
}

/** Of the sum over a grid whose peak is 1. Below it, the points that count have been lost to underflow. */
const LEAST_MASS = 1e-200;

/** A likelihood that has been worked out round one cycle, so that every wide prior can share those values. */
export class GriddedLikelihood {
  /** The likelihood alone, over the cycle around the centre: the case that the pulse could be anywhere. */
  readonly anywhere: Posterior;
  readonly step: number;
  private readonly firstOffset: number;
  /** Over the greatest of them, whose logarithm is `peak`. */
  private readonly weights: Float64Array;
  private readonly peak: number;

  constructor(
    readonly exact: PhaseLikelihood,
    centre: number,
  ) {
    const points = Math.ceil(1 / stepFor(exact));
    const [step, weights] = [1 / points, zeros(points)];
    const firstOffset = centre - ((points - 1) / 2) * step;
    let peak = -Infinity;
    for (let k = 0; k < points; k++) peak = Math.max(peak, (weights[k] = exact.logAt(firstOffset + k * step)));
    for (let k = 0; k < points; k++) weights[k] = negativeExp(peak - weights[k]);
    [this.step, this.firstOffset, this.weights, this.peak] = [step, firstOffset, weights, peak];
    this.anywhere = this.sum({ mean: centre, variance: Infinity }, 0, points) as Posterior;
  }

  /** As `integrate`. Undefined if the prior lies where the grid holds nothing. */
  times(prior: Moments): Posterior | undefined {
    const reach = PRIOR_REACH * Math.sqrt(prior.variance);
    const first = Math.floor((prior.mean - reach - this.firstOffset) / this.step);
    return this.sum(prior, first, Math.ceil((2 * reach) / this.step) + 2);
  }

  /** From one point to the next a Gaussian changes by a ratio, and that ratio by a constant one. */
  private sum(prior: Moments, firstPoint: number, points: number): Posterior | undefined {
    const { weights, step } = this;
    const falloff = 0.5 / prior.variance;
    const bend = negativeExp(2 * falloff * step * step);
    let x = this.firstOffset + firstPoint * step - prior.mean;
    let gaussian = negativeExp(falloff * x * x);
    let ratio = Math.exp(-falloff * step * (2 * x + step));
    // prettier-ignore
    let mass = 0, first = 0, second = 0;
    for (let n = 0, k = (firstPoint - weights.length * Math.floor(firstPoint / weights.length)) | 0; n < points; n++) {
      const weight = weights[k] * gaussian;
      mass += weight;
      first += weight * x;
      second += weight * x * x;
      x += step;
      gaussian *= ratio;
      ratio *= bend;
      if (++k === weights.length) k = 0;
    }
    if (mass < LEAST_MASS) return undefined;
    return posteriorFrom(prior.mean, step, this.peak, mass, first, second);
  }
}

/**
 * The likelihood times a Gaussian prior. Every pulse and peak within the prior's reach keeps its weight, so an
 * ambiguous exposure leaves a wide posterior instead of locking on to one of them.
 */
export function posteriorOf(likelihood: GriddedLikelihood, prior: Moments): Posterior {
  const sigma = Math.sqrt(prior.variance);
  const step = Math.min(0.7 * sigma, likelihood.step);
  const { mean, variance, logEvidence } =
    (step === likelihood.step && likelihood.times(prior)) ||
    integrate(likelihood.exact, prior, step, 2 * Math.ceil((PRIOR_REACH * sigma) / step) + 1);
  return { mean, variance, logEvidence: logEvidence - 0.5 * Math.log(2 * Math.PI * prior.variance) };
}
