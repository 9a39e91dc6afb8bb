import type { Instant } from '../time/instant.js';
import type { Span } from '../time/span.js';

/** Where the photons were, or are reckoned to have been, at their time tags. */
export type EventFrame = 'spacecraft' | 'geocentre' | 'barycentre';

/** A span in which the detector was on target, in seconds since the file's epoch. */
export interface GoodTime extends Span {
  /** The target during this span, in a file that holds several. */
  readonly object?: string;
}

/** Consecutive rows, in the file's order. The arrays are the receiver's to keep or change. */
export interface EventChunk {
  /** Counted from 0. */
  readonly firstRow: number;
  /** Seconds since the file's epoch. */
  readonly timesS: Float64Array;
  /** NaN for an event that has none. */
  readonly energiesKev?: Float64Array;
  readonly detectors?: Uint32Array;
  /** From the column that `EventOptions.weights` names. */
  readonly weights?: Float64Array;
  /** 1 for an event outside its own chip's good times, in a file that lists them for each. */
  readonly chipWasOff?: Uint8Array;
}

export interface EventFile {
  readonly name: string;
  /** The target, as the file spells it. */
  readonly object?: string;
  readonly frame: EventFrame;
  /** It was tagged in TDB on the spot. Its times here are the TT labels of those tags, as at the geocentre. */
  readonly isTdb?: boolean;
  /** Near the first event, so that offsets keep every digit. At the barycentre it holds a TDB reading. */
  readonly epoch: Instant;
  /** When its time column reads 0, if that is a count of seconds. */
  readonly zero?: Instant;
  readonly rows: number;
  /** Ascending, and never overlapping. Where chips have their own, those of any chip. */
  readonly goodTimes: readonly GoodTime[];
  /** What the reader had to assume, for the user to see. */
  readonly warnings: readonly string[];
  /** Reads the file from its start, in constant memory. Leaving the loop early closes it. */
  chunks(): AsyncGenerator<EventChunk>;
}

export interface EventOptions {
  /** What plain seconds count from, in a CSV file that does not say. */
  readonly epoch?: Instant;
  /** Leaves energies and detectors unread. */
  readonly timesOnly?: boolean;
  /** The name of a column with a weight for each photon. */
  readonly weights?: string;
  /** Whether the caller corrects the clock, so that the file's need for that is no cause to warn. */
  readonly correctsClock?: boolean;
}
