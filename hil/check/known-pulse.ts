import { TWO_PI } from '../../core/constants.js';
import { type FittedLine, type Line, fitLine } from './line-fit.js';

/** Over this many periods, a clock that is 400 ppm out slips a fifth of one. */
const PERIODS_PER_SEGMENT = 500;
const FEWEST_PULSES = 8;
const NARROWEST_S = 1e-12;

export interface PulseFit {
  /** How late the pulses are tagged, modulo the period, against the board's time. */
  readonly line: Line;
  readonly slopeSigma: number;
  /** The spread of the pulses' tags about that line, with the background taken out. */
  readonly jitterS: number;
  readonly pulses: number;
  /** Every event near a pulse, background included. */
  readonly timesS: readonly number[];
  readonly residualsS: readonly number[];
}

export function wrapAround(value: number, period: number): number {
  return value - period * Math.round(value / period);
}

/** A first line, through the mean phase of each stretch of the run. */
function roughLine(timesS: readonly number[], periodS: number): Line {
  const segmentS = Math.max(
    periodS,
    Math.min(PERIODS_PER_SEGMENT * periodS, (timesS[timesS.length - 1] - timesS[0]) / 4),
  );
  const middlesS: number[] = [];
  const delaysS: number[] = [];
  for (let i = 0; i < timesS.length;) {
    const [first, endS] = [i, timesS[i] + segmentS];
    let [cosines, sines] = [0, 0];
    for (; i < timesS.length && timesS[i] < endS; i++) {
      cosines += Math.cos((TWO_PI * timesS[i]) / periodS);
      sines += Math.sin((TWO_PI * timesS[i]) / periodS);
    }
    // A short last stretch would be the noisiest point, with the most leverage.
    if (middlesS.length > 1 && i === timesS.length) break;
    const previousS = delaysS.at(-1) ?? 0;
    delaysS.push(previousS + wrapAround((Math.atan2(sines, cosines) / TWO_PI) * periodS - previousS, periodS));
    middlesS.push((timesS[first] + timesS[i - 1]) / 2);
  }
  return fitLine(middlesS, delaysS);
}

interface Window {
  readonly timesS: number[];
  readonly residualsS: number[];
}

function near(timesS: readonly number[], line: Line, periodS: number, halfWidthS: number): Window {
  const window: Window = { timesS: [], residualsS: [] };
  for (const tS of timesS) {
    const residualS = wrapAround(tS - line.intercept - line.slope * tS, periodS);
    if (!(Math.abs(residualS) <= halfWidthS)) continue;
    window.timesS.push(tS);
    window.residualsS.push(residualS);
  }
  return window;
}

/** The background in a window is centred on the present line, so a fit moves only the pulses' share of the way. */
function improve(line: Line, { timesS, residualsS }: Window, background: number): FittedLine {
  const step = fitLine(timesS, residualsS);
  const gain = timesS.length / Math.max(1, timesS.length - background);
  const slopeSigma = gain * step.slopeSigma;
  return {
    ...step,
    intercept: line.intercept + gain * step.intercept,
    slope: line.slope + gain * step.slope,
    slopeSigma,
  };
}

/**
 * Finds a pulse of known period among random events, by fitting a line to the tags in a window that narrows
 * until it would cut into the pulse. Undefined if there is no such pulse.
 */
export function fitKnownPulse(allTimesS: readonly number[], periodS: number): PulseFit | undefined {
  if (allTimesS.length < FEWEST_PULSES) return undefined;
  let halfWidthS = periodS / 4;
  let line = { ...roughLine(allTimesS, periodS), slopeSigma: 0 };
  let window = near(allTimesS, line, periodS, halfWidthS);
  let background = allTimesS.length - window.timesS.length;
  const pulses = (): number => window.timesS.length - background;
  if (!(pulses() >= Math.max(FEWEST_PULSES, 5 * Math.sqrt(2 * background)))) return undefined;
  for (;;) {
    line = improve(line, window, background);
    window = near(window.timesS, line, periodS, halfWidthS);
    const inner = near(window.timesS, line, periodS, halfWidthS / 2);
    const cut = window.timesS.length - inner.timesS.length - background / 2;
    if (cut > 4 * Math.sqrt(background / 2) + 0.01 * pulses() || halfWidthS < NARROWEST_S) break;
    [window, halfWidthS, background] = [inner, halfWidthS / 2, background / 2];
  }
  const squares = window.residualsS.reduce((sum, residualS) => sum + residualS ** 2, 0);
  const jitterS = Math.sqrt(Math.max(0, squares - (background * halfWidthS ** 2) / 3) / pulses());
  return pulses() > 0 ? { line, slopeSigma: line.slopeSigma, jitterS, pulses: pulses(), ...window } : undefined;
}
