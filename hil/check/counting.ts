// What the spacing of random events says about the detector that counted them.
import { clamp, mean } from '../../core/math/statistics.js';

export interface Measured {
  readonly value: number;
  readonly sigma: number;
}

const FEWEST_INTERVALS = 200;
const FEWEST_BINS = 20;
const MOST_BINS = 1000;

/** The times from each event to the next on the same detector, ascending. */
export function intervalsOf(timesS: readonly number[], detectors: readonly number[]): Float64Array {
  const lastS = new Map<number, number>();
  const intervalsS = new Float64Array(timesS.length);
  let count = 0;
  timesS.forEach((tS, i) => {
    const previousS = lastS.get(detectors[i]);
    if (previousS !== undefined) intervalsS[count++] = tS - previousS;
    lastS.set(detectors[i], tS);
  });
  return intervalsS.subarray(0, count).sort();
}

/** Intervals are the dead time plus an exponential, so −ln(share longer than t) is a line that meets 0 at the dead time. */
function extrapolateFrom(intervalsS: Float64Array, fromS: number): Measured {
  const count = intervalsS.length;
  const near = clamp(
    intervalsS.findLastIndex((intervalS) => intervalS <= fromS),
    30,
    count >> 2,
  );
  const far = 3 * near;
  const hazard = (rank: number): number => -Math.log(1 - (rank + 1) / (count + 1));
  const reachS = (hazard(near) * (intervalsS[far] - intervalsS[near])) / (hazard(far) - hazard(near));
  return { value: intervalsS[near] - reachS, sigma: reachS * Math.sqrt(1 / near + 1 / (far - near)) };
}

/** The shortest interval gives it most sharply, unless jitter or a false event has shortened that. The line tells. */
export function measureDeadTimeS(intervalsS: Float64Array): Measured | undefined {
  if (intervalsS.length < FEWEST_INTERVALS) return undefined;
  const spacingS = (mean(intervalsS) - intervalsS[0]) / intervalsS.length;
  const shortest = { value: Math.max(0, intervalsS[0] - spacingS), sigma: spacingS };
  let line = extrapolateFrom(intervalsS, 0);
  // Each pass starts further from the edge that jitter blurs.
  for (let pass = 0; pass < 4; pass++) line = extrapolateFrom(intervalsS, 1.6 * line.value);
  return line.value - shortest.value > 4 * line.sigma ? line : shortest;
}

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
