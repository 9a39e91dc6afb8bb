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
 * Fits a Gaussian on a flat background, by expectation and maximisation. The background is fitted afresh,
 * since the dead time after each pulse leaves less of it here than elsewhere.
 */
function separate(residualsS: readonly number[], reachS: number, guess: number): Pick<PulseFit, 'jitterS' | 'pulses'> {
  let [jitterS, pulses] = [reachS / 6, guess];
  for (let pass = 0; pass < 40 && jitterS > NARROWEST_S; pass++) {
    const flat = Math.max(0, residualsS.length - pulses) / (2 * reachS);
    const peak = pulses / (jitterS * Math.sqrt(TWO_PI));
    let [weights, squares] = [0, 0];
    for (const residualS of residualsS) {
      const bell = peak * Math.exp(-0.5 * (residualS / jitterS) ** 2);
      const weight = flat > 0 ? bell / (bell + flat) : 1;
      weights += weight;
      squares += weight * residualS ** 2;
    }
    [jitterS, pulses] = [Math.sqrt(squares / weights), weights];
  }
  return { jitterS, pulses };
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
  if (!(pulses() > 0)) return undefined;
  const reachS = Math.min(2 * halfWidthS, periodS / 2);
  const wide = near(allTimesS, line, periodS, reachS);
  return { line, slopeSigma: line.slopeSigma, ...separate(wide.residualsS, reachS, pulses()), ...wide };
}
