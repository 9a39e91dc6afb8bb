import { median } from '../../core/math/statistics.js';

const FEWEST_INTERVALS = 8;
/** How far from a whole number of periods an interval may be, as a share of one. */
const TOLERANCE = 0.01;
/** Random events put one interval in fifty there. */
const LEAST_SHARE_IN_STEP = 0.9;

/** An input that carries a generator's pulses, to which the statistics of random events do not apply. */
export interface SteadyInput {
  readonly detector: number;
  readonly frequencyHz: number;
  readonly pulses: number;
  readonly missing: number;
  /** Events between the pulses. */
  readonly extra: number;
}

function steadyInputOf(detector: number, timesS: readonly number[]): SteadyInput | undefined {
  const intervalsS = timesS.slice(1).map((tS, i) => tS - timesS[i]);
  if (intervalsS.length < FEWEST_INTERVALS) return undefined;
  // A sample will do, and spares a sort of millions.
  const stride = Math.ceil(intervalsS.length / 1000);
  const roughS = median(intervalsS.filter((_, i) => i % stride === 0));
  const singlesS = intervalsS.filter((intervalS) => Math.abs(intervalS / roughS - 1) <= TOLERANCE);
  if (2 * singlesS.length < intervalsS.length) return undefined;
  const periodS = singlesS.reduce((sum, intervalS) => sum + intervalS) / singlesS.length;
  const isInStep = (spanS: number): boolean => {
    const periods = Math.round(spanS / periodS);
    return periods > 0 && Math.abs(spanS / periodS - periods) <= 2 * TOLERANCE;
  };
  if (intervalsS.filter(isInStep).length < LEAST_SHARE_IN_STEP * intervalsS.length) return undefined;
  let [pulses, missing, lastS] = [0, 0, -Infinity];
  timesS.forEach((tS, i) => {
    // One that is in step with the next instead has begun a new train.
    if (!isInStep(tS - lastS) && !isInStep(intervalsS[i])) return;
    if (pulses++ > 0) missing += Math.max(0, Math.round((tS - lastS) / periodS) - 1);
    lastS = tS;
  });
  return { detector, frequencyHz: 1 / periodS, pulses, missing, extra: timesS.length - pulses };
}

export function findSteadyInputs(timesS: readonly number[], detectors: readonly number[]): SteadyInput[] {
  const byInput = new Map<number, number[]>();
  timesS.forEach((tS, i) => {
    const own = byInput.get(detectors[i]);
    if (own) own.push(tS);
    else byInput.set(detectors[i], [tS]);
  });
  return [...byInput]
    .flatMap(([detector, own]) => steadyInputOf(detector, own) ?? [])
    .sort((a, b) => a.detector - b.detector);
}
