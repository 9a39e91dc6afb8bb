import type { InputError } from '../../core/input/input-error.js';
import type { Instant } from '../../core/time/instant.js';

/** One event, as a board wrote it. */
export interface Reading {
  /** Not yet unwrapped. */
  readonly tick: bigint;
  readonly detector: number;
  readonly channel?: number;
  readonly count?: number;
  /** The last pulse per second before it. */
  readonly pulse?: { readonly tick: bigint; readonly time: Instant };
}

/** What a reader can say of its stream so far, beyond the counts. */
export interface ReaderNotes {
  /** Its header is not the format's, so nothing is read. */
  readonly refusal?: InputError;
  /** It stops inside a record, after a header that shows its start to be in step. */
  readonly isCutShort?: boolean;
  /** Bytes that make no whole record, where nothing shows whether they belong at the start or the end. */
  readonly spareBytes?: number;
  /** Records that the header promised, and that have not come. */
  readonly recordsOwed?: number;
  /** Lines that are neither events nor damaged. */
  readonly remarks?: number;
}

/** Finds the readings in a stream of bytes, however it is cut up. */
export interface Reader {
  /** Lines or records that were understood, and that were not. */
  readonly received: number;
  readonly damaged: number;
  /** Events that the board says it had no room for. */
  readonly missed: number;
  readonly notes: ReaderNotes;
  /** `restart` stands where the board's power-up banner did. */
  push(bytes: Uint8Array): (Reading | 'restart')[];
  /** Drops an unfinished line or record, whose rest will never come. */
  interrupt(): void;
}

/** One board's format, the other way: for the emulator. */
export interface Writer {
  banner(): Uint8Array;
  write(readings: readonly Reading[]): Uint8Array;
}
