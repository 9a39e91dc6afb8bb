/** A stretch of time on target. */
export interface Exposure {
  readonly startS: number;
  readonly endS: number;
}

/** The least covariance of any unbiased estimate of phase (cycles) and frequency (Hz). */
export interface PhaseFrequencyBound {
  readonly phaseVariance: number;
  readonly covariance: number;
  readonly frequencyVariance: number;
}

/**
 * The Cramér-Rao bound for the phase at `referenceS` and the frequency, from an exposure in any number of pieces.
 * It inverts I·∫ [[1, τ], [τ, τ²]] dτ, with τ = t − referenceS and I from `Profile.fisherPerS`.
 * From the start of one unbroken exposure T, that is (2/I)·[[2/T, −3/T²], [−3/T², 6/T³]].
 */
export function cramerRaoBound(
  fisherPerS: number,
  exposures: readonly Exposure[],
  referenceS: number,
): PhaseFrequencyBound {
  let [totalS, firstMoment] = [0, 0];
  for (const { startS, endS } of exposures) {
    totalS += endS - startS;
    firstMoment += (endS - startS) * ((startS + endS) / 2 - referenceS);
  }
  if (!(totalS * fisherPerS > 0)) return { phaseVariance: Infinity, covariance: 0, frequencyVariance: Infinity };
  // About the exposure's centroid the two estimates are uncorrelated, and nothing cancels.
  const centroidS = firstMoment / totalS;
  let spread = 0;
  for (const { startS, endS } of exposures) {
    spread += (endS - startS) * (((startS + endS) / 2 - referenceS - centroidS) ** 2 + (endS - startS) ** 2 / 12);
  }
  const frequencyVariance = 1 / (fisherPerS * spread);
  return {
    phaseVariance: 1 / (fisherPerS * totalS) + centroidS ** 2 * frequencyVariance,
    covariance: -centroidS * frequencyVariance,
    frequencyVariance,
  };
}
