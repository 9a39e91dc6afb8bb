import type { Message } from '../../proto/messages.js';
import type { TrackedCommand } from '../commands/tracked-command.js';
import type { AuditEntry } from '../station-ports.js';
import type { SavedModels } from '../uplink/model-library.js';
import type { Upload } from '../uplink/upload.js';
import type { Alarm } from './alarms.js';

/** What a station needs to carry on after a restart. Plain JSON. */
export interface StationSnapshot {
  readonly commands: readonly TrackedCommand[];
  readonly uploads: readonly Upload[];
  readonly models: SavedModels;
  readonly alarms: readonly Alarm[];
}

export interface Archive {
  append(message: Message): void;
  messages(): Iterable<Message>;
}

/** Where a station keeps things. None of these throws: an operator must be able to command with a full disk. */
export interface StationStore {
  readonly saved?: StationSnapshot;
  readonly archive: Archive;
  /** Why something has not been written, until it has been. */
  readonly problem?: string;
  audit(entry: AuditEntry, missionTime: string): void;
  save(snapshot: StationSnapshot): void;
}
