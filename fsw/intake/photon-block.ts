import type { PhaseSample } from '../../proto/messages.js';

/** A `PhaseSample` in mission time. */
export interface TimedSample extends Omit<PhaseSample, 'startTick' | 'endTick'> {
  readonly startS: number;
  readonly endS: number;
}

/**
 * Every usable event of an interval in which the detector was listening. Times are mission seconds: TT since the epoch.
 * Blocks come in order and never overlap; a hole between two is a gap in the data.
 */
export interface PhotonBlock {
  readonly startS: number;
  readonly endS: number;
  /** Ascending, and already cut on energy. */
  readonly timesS: Float64Array;
  readonly samples: readonly TimedSample[];
}
