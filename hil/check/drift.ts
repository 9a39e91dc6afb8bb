import type { Capture } from './capture.js';
import type { Measured } from './counting.js';
import type { PulseFit } from './known-pulse.js';
import { type FittedLine, fitLine } from './line-fit.js';

const HOST_SEGMENTS = 10;
const SHORTEST_HOST_RUN_S = 5;
/** A computer's own clock is no better than this. */
const HOST_CLOCK_PPM = 20;

/** The board's clock minus a reference, against the reference. */
export interface ClockTrack {
  readonly reference: 'the pulse per second' | 'the known pulse' | "this computer's clock";
  readonly timesS: readonly number[];
  readonly errorsS: readonly number[];
  readonly line: FittedLine;
  readonly driftPpm: Measured;
}

function trackOf(reference: ClockTrack['reference'], timesS: number[], errorsS: number[], floorPpm = 0): ClockTrack {
  const line = fitLine(timesS, errorsS);
  const driftPpm = { value: 1e6 * line.slope, sigma: Math.hypot(1e6 * line.slopeSigma, floorPpm) };
  return { reference, timesS, errorsS, line, driftPpm };
}

export function trackPps(pulsesS: readonly number[]): ClockTrack | undefined {
  if (pulsesS.length < 3) return undefined;
  const secondsS = [0];
  for (let i = 1; i < pulsesS.length; i++) secondsS.push(secondsS[i - 1] + Math.round(pulsesS[i] - pulsesS[i - 1]));
  if (secondsS.at(-1) === 0) return undefined;
  return trackOf(
    'the pulse per second',
    secondsS,
    pulsesS.map((tS, i) => tS - secondsS[i]),
  );
}

export function trackKnownPulse({ line, slopeSigma, timesS, residualsS }: PulseFit): ClockTrack {
  const errorsS = timesS.map((tS, i) => line.intercept + line.slope * tS + residualsS[i]);
  const trueTimesS = timesS.map((tS, i) => tS - errorsS[i]);
  return trackOf('the known pulse', trueTimesS, errorsS, 1e6 * slopeSigma);
}

/** A link only ever delays, so the promptest arrival in each stretch of the run is the truest. */
export function trackHost({ hostS, boardS }: Capture['arrivals']): ClockTrack | undefined {
  const spanS = hostS[hostS.length - 1] - hostS[0];
  if (!(spanS >= SHORTEST_HOST_RUN_S)) return undefined;
  const leadS = (i: number): number => boardS[i] - hostS[i];
  const promptest = new Map<number, number>();
  hostS.forEach((tS, i) => {
    const segment = Math.min(HOST_SEGMENTS - 1, Math.floor((HOST_SEGMENTS * (tS - hostS[0])) / spanS));
    if (leadS(i) >= leadS(promptest.get(segment) ?? i)) promptest.set(segment, i);
  });
  if (promptest.size < HOST_SEGMENTS / 2) return undefined;
  const trackThrough = (chosen: number[]): ClockTrack => {
    const timesS = chosen.map((i) => hostS[i] - hostS[0]);
    return trackOf("this computer's clock", timesS, chosen.map(leadS), HOST_CLOCK_PPM);
  };
  // One stretch may have had no prompt arrival at all, as when a stream ends. The fit is best without that one.
  const all = [...promptest.values()];
  const tracks = all.map((_, left) => trackThrough(all.toSpliced(left, 1)));
  return tracks.reduce((best, track) => (track.line.scatter < best.line.scatter ? track : best));
}
