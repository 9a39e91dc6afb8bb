import type { AdapterNotes } from '../../proto/adapters/adapter.js';
import type { BoardConfig } from '../../proto/adapters/board-config.js';
import type { FrameCounts } from '../../proto/adapters/saved-capture.js';
import type { BoardHello, IntakeCounters } from '../../proto/messages.js';
import type { Capture } from './capture.js';
import { type Binned, type Measured, binCounts, measureDispersion, measureStepTicks } from './counting.js';
import { type Dates, measureDates } from './dates.js';
import { type DeadTime, intervalsOf, measureDeadTime } from './dead-time.js';
import { type ClockTrack, trackHost, trackKnownPulse, trackPps } from './drift.js';
import { type PulseFit, fitKnownPulse, wrapAround } from './known-pulse.js';
import { type SteadyInput, findSteadyInputs } from './steady-inputs.js';

/** A plain crystal's, for when too few pulses came to measure it. */
const WORST_DRIFT_PPM = 100;

/** What was heard of a board. */
export interface Hearing {
  readonly capture: Capture;
  readonly frames: FrameCounts;
  /** For a board that does not speak the protocol. */
  readonly format?: BoardConfig;
  readonly notes?: AdapterNotes;
  readonly neverOpened?: boolean;
  /** Missing if the board could not be asked. */
  readonly helloRequests?: number;
}

/** A board's figures. One that the data cannot give is undefined. */
export interface Measurements extends Omit<Hearing, 'capture'> {
  readonly board?: BoardHello;
  readonly counters: IntakeCounters;
  readonly faults: readonly string[];
  /** It keeps no running count, so a lost event leaves no trace. */
  readonly isUnnumbered: boolean;
  readonly batches: number;
  readonly events: number;
  /** How many events each input had. */
  readonly inputs: Record<number, number>;
  readonly steadyInputs: readonly SteadyInput[];
  readonly dates?: Dates;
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

/** The events of the inputs that are not steady. */
function withoutInputs(
  capture: Capture,
  steady: readonly SteadyInput[],
): Pick<Capture, 'timesS' | 'liveTimesS' | 'detectors'> {
  if (steady.length === 0) return capture;
  const left = new Set(steady.map(({ detector }) => detector));
  const kept = (values: readonly number[]): number[] => values.filter((_, i) => !left.has(capture.detectors[i]));
  return { timesS: kept(capture.timesS), liveTimesS: kept(capture.liveTimesS), detectors: kept(capture.detectors) };
}

/** @param pulseHz the frequency of a pulse generator or flashing source that the board was shown */
export function measure({ capture, ...heard }: Hearing, pulseHz?: number): Measurements {
  const { liveS, faults, batches, dated } = capture;
  const { board } = capture.intake;
  const counters = { ...capture.intake.counters, ...(capture.holesAreQuiet && { gaps: 0, gapS: 0 }) };
  const events = capture.timesS.length;
  const inputs: Record<number, number> = {};
  for (const detector of capture.detectors) inputs[detector] = (inputs[detector] ?? 0) + 1;
  const pulse = pulseHz ? fitKnownPulse(capture.timesS, 1 / pulseHz) : undefined;
  // Random events on a coarse counter fill its every step too, but they come twice.
  const steadyInputs = counters.duplicates > events / 10 ? [] : findSteadyInputs(capture.timesS, capture.detectors);
  const { timesS, liveTimesS, detectors } = withoutInputs(capture, steadyInputs);
  const pulsesAmongThem = Math.max(0, (pulse?.pulses ?? 0) - (events - timesS.length));
  const randomShare = 1 - pulsesAmongThem / timesS.length;
  const isRandom = randomShare > 0.5;
  const intervalsS = intervalsOf(timesS, detectors);
  const deadTime = isRandom ? measureDeadTime(intervalsS, pulse?.jitterS ?? board?.resolutionS ?? 0) : undefined;
  const deadShare = Math.min(
    1,
    ((deadTime?.valueS ?? 0) * (timesS.length / liveS || 0)) / Math.max(1, new Set(detectors).size),
  );
  const binned = binCounts(isRandom ? liveTimesS : capture.liveTimesS, liveS, pulseHz && 1 / pulseHz);
  const dispersion = isRandom ? measureDispersion(binned.counts) : undefined;
  // Dead time evens the counts out, and a steady pulse adds to their mean but not to their variance.
  const expected = randomShare * (1 - deadShare) ** 2;
  const pps = trackPps(capture.pulsesS);
  const { format } = heard;
  const tellsOfLoss = format?.count !== undefined || format?.records?.types.some(({ means }) => means === 'missed');
  return {
    ...heard,
    ...{ board, counters, faults, batches, events, inputs, steadyInputs, liveS, binned, intervalsS },
    ...{ deadTime, deadShare, pulseHz, pulse },
    isUnnumbered: format ? !tellsOfLoss : !capture.countsEvents,
    rateCps: events / liveS || 0,
    dispersion: dispersion && expected > 0 ? { ...dispersion, value: dispersion.value / expected } : undefined,
    resolutionS:
      board && Math.max(board.resolutionS, board.tickS * (isRandom ? measureStepTicks(timesS, board.tickS) : 1)),
    clock: pps ?? (pulse ? trackKnownPulse(pulse) : trackHost(capture.arrivals)),
    dates:
      dated.board && measureDates(dated.board, dated.pulses, dated.zeroLeadsS, pps?.driftPpm.value ?? WORST_DRIFT_PPM),
    pulseDelayS: pps && pulse && pulseHz && Number.isInteger(pulseHz) ? pulseDelayS(pps, pulse, pulseHz) : undefined,
  };
}
