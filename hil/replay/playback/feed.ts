import { MAX_BATCH_S } from '../../../fsw/intake/board-messages.js';
import type { Message, MessageOf } from '../../../proto/messages.js';

/** What a board would send for one stretch of time. */
export interface Step {
  /** What goes ahead of the last batch: changes of pointing, and earlier batches. */
  readonly messages: readonly Message[];
  readonly lastBatch: MessageOf<'photonBatch'>;
  /** The mission time at which a free-running board sends it. */
  readonly dueS: number;
}

/** The content of a replay, as board messages. `ReplayBoard` adds the protocol. */
export interface Feed {
  /** The hello and the pointing, as they stand after the steps taken so far. */
  greeting(): Message[];
  /** The first step holds the hello and no event: it only carries time to where the replay starts. */
  readonly steps: AsyncGenerator<Step, void>;
}

/** The time before a late start goes by in empty batches of this length, which the flight software still believes. */
export const LEAD_IN_BATCH_S = MAX_BATCH_S / 2;
