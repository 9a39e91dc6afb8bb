import { TWO_PI } from '../../core/constants.js';
import { clamp, logAdd } from '../../core/math/statistics.js';
import type { PhaseLikelihood } from '../filter/posterior.js';

/** A piece of a look, short enough for the pulse to stand still in it. */
export interface Slice {
  readonly likelihood: PhaseLikelihood;
  /** The offset, in cycles, at which the base orbit expects the pulse. */
  readonly shift: number;
  /** Each term's polynomial at this time. The first is 1, and the others are its slope and its bend. */
  readonly shape: readonly number[];
}

/** The values of one term that are worth trying, in cycles. */
export interface Reach {
  readonly least: number;
  readonly most: number;
}

/** One place where the pulse may be: a Gaussian in the terms, with the likelihood's integral over it. */
export interface Peak {
  readonly terms: readonly number[];
  readonly sigmas: readonly number[];
  readonly logMass: number;
}

/** All in natural logarithms, against no pulse at all. */
export interface Sighting {
  /** The greatest first. */
  readonly peaks: readonly Peak[];
  /** The mean likelihood away from the peaks. */
  readonly logElsewhere: number;
  /** The mean likelihood, if the pulse could be anywhere. */
  readonly logAnywhere: number;
}

export const MOST_TRIALS = 2048;
const MOST_PEAKS = 6;
/** A peak this far below the greatest is left in the floor. */
const PEAK_DEPTH = 11;
/** A few dozen photons scatter more than the Cramér-Rao bound says. */
const FEW_PHOTONS = 1.15;
const CLIMBS = 10;

/** The trial values of the slope and the bend, a pulse's width apart. Too many are cut back to the middle ones. */
function trialsOf(reaches: readonly Reach[], step: number): number[][] {
  const counts = reaches.map(({ least, most }) => Math.ceil((most - least) / step) || 1);
  const excess = (): number => counts.reduce((product, count) => product * count, 1) / MOST_TRIALS;
  while (excess() > 1) counts.forEach((count, m) => (counts[m] = Math.max(1, Math.floor(0.9 * count))));
  const trials = reaches.map(({ least, most }, m) =>
    Array.from({ length: counts[m] }, (_, k) => (least + most) / 2 + (k - (counts[m] - 1) / 2) * step),
  );
  return [trials[0] ?? [0], trials[1] ?? [0]];
}

/** The log-likelihood at every phase, for each bend and slope in turn. */
function scan(slices: readonly Slice[], [slopes, bends]: number[][], bins: number): Float32Array {
  const logs = new Float32Array(bends.length * slopes.length * bins);
  // Half steps, and twice round, so that the inner loop neither rounds much nor wraps.
  const table = new Float32Array(4 * bins);
  for (const { likelihood, shift, shape } of slices) {
    for (let k = 0; k < 2 * bins; k++) table[k] = table[k + 2 * bins] = likelihood.logAt(shift + k / (2 * bins));
    let at = 0;
    for (const bend of bends) {
      for (const slope of slopes) {
        const first = Math.round((slope * (shape[1] ?? 0) + bend * (shape[2] ?? 0)) * 2 * bins) & (2 * bins - 1);
        for (let k = 0; k < bins; k++) logs[at++] += table[first + 2 * k];
      }
    }
  }
  return logs;
}

/** The cells that are higher than all their neighbours and than `floor`, the highest first. */
function summitsOf(logs: Float32Array, slopes: number, bins: number, floor: number): number[] {
  const isSummit = (at: number): boolean => {
    const [phase, trial] = [at % bins, Math.floor(at / bins)];
    for (let bend = -1; bend <= 1; bend++) {
      for (let slope = trial % slopes === 0 ? 0 : -1; slope <= ((trial + 1) % slopes === 0 ? 0 : 1); slope++) {
        for (let turn = -1; turn <= 1; turn++) {
          const other = (trial + bend * slopes + slope) * bins + ((phase + turn) & (bins - 1));
          if (logs[other] > logs[at] || (logs[other] === logs[at] && other < at)) return false;
        }
      }
    }
    return true;
  };
  const summits: number[] = [];
  for (let at = 0; at < logs.length; at++) if (logs[at] > floor && isSummit(at)) summits.push(at);
  return summits.sort((a, b) => logs[b] - logs[a]);
}

/** Climbs to the top by parabolas along each term in turn, which are nearly independent. */
function climb(slices: readonly Slice[], terms: number[], pulseWidth: number, sigma: number): Peak {
  const logAt = (term: number, by: number): number => {
    let log = 0;
    for (const { likelihood, shift, shape } of slices) {
      let offset = shift + by * shape[term];
      for (let m = 0; m < terms.length; m++) offset += terms[m] * shape[m];
      log += likelihood.logAt(offset);
    }
    return log;
  };
  const sigmas = terms.map(() => sigma);
  for (let round = 0; round < CLIMBS; round++) {
    const step = Math.max(Math.min(1.5 * sigma, pulseWidth), pulseWidth / 2 ** (round + 1));
    terms.forEach((_, m) => {
      const [before, here, after] = [logAt(m, -step), logAt(m, 0), logAt(m, step)];
      const fall = 2 * here - before - after;
      terms[m] += step * (fall > 0 ? clamp((after - before) / (2 * fall), -1, 1) : Math.sign(after - before));
      sigmas[m] = clamp(fall > 0 ? step / Math.sqrt(fall) : Infinity, 0.9 * sigma, 3 * sigma);
    });
  }
  const logMass = sigmas.reduce((sum, each) => sum + Math.log(Math.sqrt(TWO_PI) * each), logAt(0, 0));
  return { terms, sigmas: sigmas.map((each) => FEW_PHOTONS * each), logMass };
}

function isSame(a: Peak, b: Peak): boolean {
  return a.terms.every((term, m) => {
    const apart = term - b.terms[m];
    return Math.abs(m === 0 ? apart - Math.round(apart) : apart) < 2.5 * Math.max(a.sigmas[m], b.sigmas[m]);
  });
}

/**
 * Searches a look for its pulse: over a whole cycle of phase, and over the `reaches` of its slope and its bend.
 * @param sigma the Cramér-Rao width of a peak, which is the same for each term
 */
export function searchForPulse(
  slices: readonly Slice[],
  reaches: readonly Reach[],
  pulseWidth: number,
  sigma: number,
): Sighting {
  const bins = clamp(2 ** Math.ceil(Math.log2(1.5 / pulseWidth)), 32, 1024);
  const trials = trialsOf(reaches, pulseWidth);
  const [slopes, bends] = trials;
  const logs = scan(slices, trials, bins);
  const top = logs.reduce((most, log) => Math.max(most, log), -Infinity);
  const summits = summitsOf(logs, slopes.length, bins, top - PEAK_DEPTH);

  const peaks: Peak[] = [];
  let floor = top - PEAK_DEPTH;
  for (const [rank, at] of summits.entries()) {
    if (peaks.length === MOST_PEAKS || rank === 3 * MOST_PEAKS) {
      floor = logs[at];
      break;
    }
    const trial = Math.floor(at / bins);
    const start = [(at % bins) / bins, slopes[trial % slopes.length], bends[Math.floor(trial / slopes.length)]];
    const peak = climb(slices, start.slice(0, 1 + reaches.length), pulseWidth, sigma);
    if (!peaks.some((other) => isSame(other, peak))) peaks.push(peak);
  }
  const logElsewhere =
    floor + Math.log(logs.reduce((sum, log) => sum + Math.exp(Math.min(0, log - floor)), 0) / logs.length);
  const logVolume = reaches.reduce(
    (sum, { least, most }) => sum + Math.log(Math.max(most - least, Math.sqrt(TWO_PI) * sigma)),
    0,
  );
  const logAnywhere = peaks.map(({ logMass }) => logMass - logVolume).reduce(logAdd, logElsewhere);
  return { peaks: peaks.sort((a, b) => b.logMass - a.logMass), logElsewhere, logAnywhere };
}
