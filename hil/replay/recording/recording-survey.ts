import { InputError } from '../../../core/input/input-error.js';
import type { Instant } from '../../../core/time/instant.js';
import type { FlightConfig } from '../../../fsw/settings.js';
import { instantOf } from '../../../proto/messages.js';
import type { Recording } from '../../../proto/recording/recording.js';

/** What one pass over a recording shows. */
export interface Survey {
  /** As the flight software first started. */
  readonly config: FlightConfig;
  readonly epoch: Instant;
  readonly endS: number;
  readonly events: number;
  readonly isLockstep: boolean;
  /** Nothing but the board and the ground's automatic uploads drove it, so the same scenario flies it the same way. */
  readonly isUnattended: boolean;
}

const AUTOMATIC_ACTIONS: readonly string[] = ['validateTable', 'activateTable'];

/** Reads it all, so that damage is found before anything is replayed. */
export async function surveyRecording(recording: Recording): Promise<Survey> {
  const starts: { config?: Partial<FlightConfig>; count: number } = { count: 0 };
  let end: Instant | undefined;
  let events = 0;
  let isLockstep = false;
  let isUnattended = true;
  for await (const entries of recording.chunks()) {
    for (const entry of entries) {
      end = entry.time;
      if (entry.kind === 'start') {
        isUnattended &&= ++starts.count === 1 && !entry.checkpoint;
        starts.config ??= entry.config;
      }
      if (entry.kind !== 'input') continue;
      const { message } = entry;
      if (message.type === 'command') isUnattended &&= AUTOMATIC_ACTIONS.includes(message.action.type);
      if (message.type !== 'photonBatch') continue;
      events += message.deltaTicks.length;
      isLockstep ||= message.awaitsProceed;
    }
  }
  const { config } = starts;
  if (config?.version !== 1 || !config.epoch || !Number.isFinite(config.epoch.seconds + config.epoch.fraction)) {
    throw new InputError(recording.name, 'its flight settings are not of a version that is known', 'upgrade xnav');
  }
  const epoch = instantOf(config.epoch);
  const endS = (end ?? epoch).secondsSince(epoch);
  return { config: config as FlightConfig, epoch, endS, events, isLockstep, isUnattended };
}
