import { clamp } from '../../core/math/statistics.js';
import type { Moments } from '../filter/belief.js';
import type { PhaseLikelihood } from '../filter/posterior.js';

/** A real pulse is taken to be as sharp as its table's to within this share, until its photons have shown. */
const PRIOR_SIGMA = 0.2;
/** The estimate never gets surer than this, so that it follows a detector or a pulse that changes. */
const LEAST_SIGMA = 0.03;
const LEAST_STRENGTH = 0.2;
/** The curvature is taken over this share of the pulse's width, and only when the prediction is as good as that. */
const REACH = 0.3;

/** How sharply a pulsar's real pulse answers its template, as a share of what the table promises, and 1/σ² of that. */
export interface PulseStrength {
  readonly share: number;
  readonly weight: number;
}

export const AS_PROMISED: PulseStrength = { share: 1, weight: PRIOR_SIGMA ** -2 };

/** Takes in one window's curvature of ln L at the predicted phase, whose own σ is about √2·σ/width of the promise. */
export function strengthAfter(
  { share, weight }: PulseStrength,
  likelihood: PhaseLikelihood,
  { mean, variance }: Moments,
  pulseWidth: number,
): PulseStrength {
  const step = REACH * pulseWidth;
  if (variance > step * step) return { share, weight };
  const bend = 2 * likelihood.logAt(mean) - likelihood.logAt(mean - step) - likelihood.logAt(mean + step);
  const added = (pulseWidth / likelihood.sigma) ** 2 / 2;
  return {
    share: share + ((bend * (likelihood.sigma / step) ** 2 - share) * added) / (weight + added),
    weight: Math.min(weight + added, LEAST_SIGMA ** -2),
  };
}

/** A class, because V8 compiles a method into the filter's integral, and would call a closure at each point. */
class Tempered implements PhaseLikelihood {
  readonly sigma: number;

  constructor(
    private readonly promised: PhaseLikelihood,
    private readonly share: number,
  ) {
    this.sigma = promised.sigma / share;
  }

  logAt(offset: number): number {
    return this.share * this.promised.logAt(offset);
  }
}

/**
 * A pulse that is wider or fainter than its template flattens ln L to a share s of the promised curvature, while the
 * noise in its slope stays. The peak then errs by σ/s, and it is s·ln L that has that width.
 */
export function tempered(likelihood: PhaseLikelihood, strength: PulseStrength): PhaseLikelihood {
  const share = clamp(strength.share, LEAST_STRENGTH, 1);
  return share === 1 ? likelihood : new Tempered(likelihood, share);
}
