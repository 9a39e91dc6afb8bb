import type { Instant } from '../core/time/instant.js';
import type { Sky } from '../core/visibility/sky.js';
import type { Message } from '../proto/messages.js';
import type { Raise } from './raise.js';
import type { Roster } from './roster.js';
import type { FlightConfig } from './settings.js';

export type Port = 'board' | 'ground';

/** What the flight core's components share. SetParameter changes `config.settings` in place. */
export interface FlightContext {
  readonly config: FlightConfig;
  readonly epoch: Instant;
  readonly sky: Sky;
  readonly roster: Roster;
  readonly raise: Raise;
  readonly send: (to: Port, message: Message) => void;
  /** Something that a restart must not forget is about to be acknowledged. */
  readonly requireCheckpoint: () => void;
  readonly goSafe: (reason: string) => void;
}
