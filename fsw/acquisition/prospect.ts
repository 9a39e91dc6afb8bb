import { DAY_S } from '../../core/constants.js';
import { clamp } from '../../core/math/statistics.js';
import type { Target } from '../targets/target.js';
import type { Spread } from './candidates.js';

/** What a look at one pulsar would take, and what it would give. */
export interface Prospect {
  readonly neededS: number;
  /** It must end this soon after it starts, gaps included. */
  readonly spanS: number;
  readonly sliceS: number;
  /** How much it should narrow the candidates, in natural logarithm. */
  readonly gain: number;
}

export interface Circumstances {
  readonly spread: Spread;
  readonly turnS: number;
  readonly backgroundFactor: number;
  /** Of this pulsar, in this search. */
  readonly exposedS: number;
}

export const MOST_SLICES = 128;
const LEAST_LOOK_S = 120;
const LEAST_SLICE_S = 5;
/** A look aims to show its pulse by this much, in natural logarithm, over the best that noise offers. */
const MARGIN = 9;
/** The uncertainty of the pulse's slope may span this many of its widths, at 1σ. */
const WIDEST_SLOPE = 25;
/** √(2πe). */
const BOX_SIGMAS = 4.133;

export function prospectOf(target: Target, { spread, turnS, backgroundFactor, exposedS }: Circumstances): Prospect {
  const { pulseWidth } = target;
  const information = target.informationPerS(backgroundFactor);
  // For a faint pulse, the log odds of its being there grow by I·width² each second.
  const logOddsPerS = information * pulseWidth ** 2;
  const slopeOver = (lengthS: number): number => (spread.rateHz * lengthS) / Math.sqrt(12);
  const clearS = (lengthS: number): number =>
    (MARGIN + Math.log((1 + (2 * slopeOver(lengthS)) / pulseWidth) / (2 * pulseWidth))) / logOddsPerS;
  const spanS = clamp((WIDEST_SLOPE * pulseWidth) / slopeOver(1), LEAST_LOOK_S, Math.min(DAY_S, turnS));
  const wantedS = Math.max(LEAST_LOOK_S, clearS(clearS(LEAST_LOOK_S)));
  // Looks lengthen as a search goes on, so their number grows only as the logarithm of its time.
  const neededS = Math.min(Math.max(wantedS, exposedS / 3), 0.9 * spanS);
  const sliceS = Math.max(
    LEAST_SLICE_S,
    neededS / (MOST_SLICES / 2),
    Math.min(neededS / 8, (0.5 * pulseWidth) / spread.rateHz),
  );

  const sigma = 1 / Math.sqrt(information * neededS);
  const learned = (from: number): number => 0.5 * Math.log1p((from / sigma) ** 2);
  const gain = learned(Math.min(spread.phase, 1 / BOX_SIGMAS)) + learned(slopeOver(neededS));
  return { neededS, spanS, sliceS, gain: gain * Math.min(1, neededS / wantedS) ** 2 };
}
