// What the spacing of random events says about the detector that counted them.
import { mean } from '../../core/math/statistics.js';

export interface Measured {
  readonly value: number;
  readonly sigma: number;
}

const FEWEST_BINS = 20;
const MOST_BINS = 300;

export interface Binned {
  readonly binS: number;
  readonly counts: Float64Array;
}

/** @param periodS of a known pulse, of which each bin then holds a whole number */
export function binCounts(liveTimesS: readonly number[], liveS: number, periodS?: number): Binned {
  const leastS = liveS / Math.min(MOST_BINS, Math.max(1, liveTimesS.length / 10));
  const binS = periodS ? Math.ceil(leastS / periodS) * periodS : leastS;
  const counts = new Float64Array(Math.floor(liveS / binS + 1e-9) || 0);
  for (const tS of liveTimesS) if (tS < counts.length * binS) counts[Math.floor(tS / binS)]++;
  return { binS, counts };
}

/** Variance over mean, which is 1 for Poisson counts. */
export function measureDispersion(counts: Float64Array): Measured | undefined {
  if (counts.length < FEWEST_BINS) return undefined;
  const average = mean(counts);
  const variance = counts.reduce((sum, count) => sum + (count - average) ** 2, 0) / (counts.length - 1);
  return { value: variance / average, sigma: Math.sqrt(2 / (counts.length - 1)) };
}

/** The largest whole number of ticks that divides every interval: a board may step by more than it declares. */
export function measureStepTicks(timesS: readonly number[], tickS: number): number {
  let step = 0;
  const seen = new Set<number>();
  for (let i = 1; i < timesS.length && step !== 1; i++) {
    let ticks = Math.round((timesS[i] - timesS[i - 1]) / tickS);
    if (seen.size < 3) seen.add(ticks);
    while (ticks > 0) [step, ticks] = [ticks, step % ticks];
  }
  // A few events, or a steady generator's, share a divisor that says nothing about the counter.
  return timesS.length > 30 && seen.size === 3 ? step : 1;
}
