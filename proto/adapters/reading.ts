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

/** Finds the readings in a stream of bytes, however it is cut up. */
export interface Reader {
  /** Lines or records that were understood, and that were not. */
  readonly received: number;
  readonly damaged: number;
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
