import type { Centre } from '../../core/bodies.js';
import type { OnboardPhases } from '../../core/pulsar/phase-table.js';
import { Profile } from '../../core/pulsar/profile.js';
import { phasesOf } from '../../core/pulsar/table-phases.js';
import type { Instant } from '../../core/time/instant.js';
import { crc32 } from '../../proto/crc32.js';
import type { ModelUncertainty, TimingTable } from '../../proto/messages.js';

/** What the rest of the flight software knows about a pulsar. */
export interface OnboardPulsar {
  readonly name: string;
  readonly version: number;
  readonly phases: OnboardPhases;
  /** The flight is beyond the Earth, where an error in the pulsar's position counts. */
  readonly isFar: boolean;
  readonly profile: Profile;
  readonly pulsedRateCps: number;
  readonly backgroundRateCps: number;
  readonly dwellS: number;
  /** Missing for a model that is taken as exact. */
  readonly uncertainty?: ModelUncertainty;
  readonly modelId?: string;
  /** The table's validity, in mission seconds. */
  readonly startS: number;
  readonly endS: number;
}

export interface OnboardTable extends OnboardPulsar {
  readonly origin: string;
  readonly crc32: number;
  /** The bytes as they were uploaded, for dumps and checkpoints. */
  readonly base64: string;
}

export function onboardTable(
  table: TimingTable,
  bytes: Buffer,
  epoch: Instant,
  centre: Centre = 'earth',
): OnboardTable {
  const { pulsar: name, version, origin, pulsedRateCps, backgroundRateCps, dwellS, uncertainty, modelId } = table;
  const phases = phasesOf(table, centre);
  return {
    name,
    version,
    origin,
    phases,
    isFar: centre !== 'earth' || table.barycentric !== undefined,
    profile: new Profile(table.profile),
    pulsedRateCps,
    backgroundRateCps,
    dwellS,
    uncertainty,
    modelId,
    startS: phases.start.secondsSince(epoch),
    endS: phases.end.secondsSince(epoch),
    crc32: crc32(bytes),
    base64: bytes.toString('base64'),
  };
}
