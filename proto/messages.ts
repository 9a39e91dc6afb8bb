import { Instant } from '../core/time/instant.js';
import type { Command, Envelope, Time } from './generated/types.js';

export * from './generated/types.js';

/** Anything that an envelope can carry, tagged by `type`. */
export type Message = Envelope['body'];
export type MessageOf<Type extends Message['type']> = Extract<Message, { type: Type }>;
export type Action = Command['action'];

/** An `Instant` is already a `Time`; this is the way back. */
export function instantOf(time: Time): Instant {
  return Instant.fromTt(time.seconds, time.fraction);
}

/** What `Measurement.rejection` says of photons that went to a search. They have no residual, and are no fault. */
export const SEARCHING = 'used in the search';

export type Fate = 'accepted' | 'searched' | 'rejected';

/** What became of a window's photons. Whatever counts measurements asks this, so that all the counts agree. */
export function fateOf({ rejection, accepted = rejection === '' }: { rejection: string; accepted?: boolean }): Fate {
  return accepted ? 'accepted' : rejection === SEARCHING ? 'searched' : 'rejected';
}
