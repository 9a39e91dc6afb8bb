import type { BoardHello, IntakeCounters, LinkReport } from '../../proto/messages.js';
import type { Capture } from './capture.js';
import { type Binned, type Measured, binCounts, measureDispersion, measureStepTicks } from './counting.js';
import { type DeadTime, intervalsOf, measureDeadTime } from './dead-time.js';
import { type ClockTrack, trackHost, trackKnownPulse, trackPps } from './drift.js';
import { type PulseFit, fitKnownPulse, wrapAround } from './known-pulse.js';

export type FrameCounts = Pick<LinkReport, 'received' | 'lost' | 'damaged' | 'repeated' | 'reordered'>;

/** What was heard of a board. */
export interface Hearing {
  readonly capture: Capture;
  readonly frames: FrameCounts;
  /** Its format has no running count, so a lost event leaves no trace. */
  readonly isUnnumbered?: boolean;
  readonly neverOpened?: boolean;
}

/** A board's figures. One that the data cannot give is undefined. */
export interface Measurements extends Omit<Hearing, 'capture'> {
  readonly board?: BoardHello;
  readonly counters: IntakeCounters;
  readonly faults: readonly string[];
  readonly events: number;
  readonly liveS: number;
  readonly rateCps: number;
  readonly binned: Binned;
  readonly intervalsS: Float64Array;
  readonly deadTime?: DeadTime;
  /** Of each detector's time. */
  readonly deadShare: number;
  /** Variance over mean of the counts, as a multiple of what Poisson arrivals would give on this board. */
  readonly dispersion?: Measured;
  readonly resolutionS?: number;
  readonly clock?: ClockTrack;
  readonly pulseHz?: number;
  readonly pulse?: PulseFit;
  /** From the pulse per second to the known pulse. */
  readonly pulseDelayS?: number;
}

function pulseDelayS(pps: ClockTrack, { line }: PulseFit, pulseHz: number): number {
  const secondS = pps.timesS[pps.timesS.length >> 1];
  const taggedS = secondS + pps.line.intercept + pps.line.slope * secondS;
  return wrapAround(line.intercept + line.slope * taggedS - taggedS, 1 / pulseHz);
}

/** @param pulseHz the frequency of a pulse generator or flashing source that the board was shown */
export function measure({ capture, ...heard }: Hearing, pulseHz?: number): Measurements {
  const { timesS, liveTimesS, liveS, detectors, faults } = capture;
  const { board, counters } = capture.intake;
  const pulse = pulseHz ? fitKnownPulse(timesS, 1 / pulseHz) : undefined;
  const randomShare = 1 - (pulse?.pulses ?? 0) / timesS.length;
  const isRandom = randomShare > 0.5;
  const rateCps = timesS.length / liveS || 0;
  const intervalsS = intervalsOf(timesS, detectors);
  const deadTime = isRandom ? measureDeadTime(intervalsS, pulse?.jitterS ?? board?.resolutionS ?? 0) : undefined;
  const deadShare = ((deadTime?.valueS ?? 0) * rateCps) / Math.max(1, new Set(detectors).size);
  const binned = binCounts(liveTimesS, liveS, pulseHz && 1 / pulseHz);
  const dispersion = isRandom ? measureDispersion(binned.counts) : undefined;
  // Dead time evens the counts out, and a steady pulse adds to their mean but not to their variance.
  const expected = randomShare * (1 - deadShare) ** 2;
  const pps = trackPps(capture.pulsesS);
  return {
    ...heard,
    ...{ board, counters, faults, liveS, rateCps, binned, intervalsS, deadTime, deadShare, pulseHz, pulse },
    events: timesS.length,
    dispersion: dispersion && { ...dispersion, value: dispersion.value / expected },
    resolutionS:
      board && Math.max(board.resolutionS, board.tickS * (isRandom ? measureStepTicks(timesS, board.tickS) : 1)),
    clock: pps ?? (pulse ? trackKnownPulse(pulse) : trackHost(capture.arrivals)),
    pulseDelayS: pps && pulse && pulseHz && Number.isInteger(pulseHz) ? pulseDelayS(pps, pulse, pulseHz) : undefined,
  };
}
