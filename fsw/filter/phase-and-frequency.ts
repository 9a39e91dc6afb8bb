import type { PhaseFrequencyBound } from '../../core/pulsar/cramer-rao.js';
import type { Belief } from './belief.js';

function measureScalar(belief: Belief, row: Float64Array, value: number, variance: number): void {
  const prior = belief.predict(row);
  const gain = prior.variance / (prior.variance + variance);
  belief.absorb(belief.reach(row), prior, {
    mean: prior.mean + gain * (value - prior.mean),
    variance: gain * variance,
  });
}

/**
 * Kalman's update with residuals of phase and frequency, whose covariance is `bound`.
 * The phase is first moved to the exposure's centroid, where the two are independent and can go in one by one.
 */
export function measurePhaseAndFrequency(
  belief: Belief,
  { phaseRow, frequencyRow }: { phaseRow: Float64Array; frequencyRow: Float64Array },
  bound: PhaseFrequencyBound,
  residual: { cycles: number; hz: number } = { cycles: 0, hz: 0 },
): void {
  const leverS = -bound.covariance / bound.frequencyVariance;
  const centroidRow = phaseRow.map((entry, i) => entry + leverS * frequencyRow[i]);
  const cycles = belief.predict(centroidRow).mean + residual.cycles + leverS * residual.hz;
  const hz = belief.predict(frequencyRow).mean + residual.hz;
  measureScalar(belief, centroidRow, cycles, bound.phaseVariance + leverS * bound.covariance);
  measureScalar(belief, frequencyRow, hz, bound.frequencyVariance);
}
