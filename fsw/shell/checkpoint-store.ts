// A checkpoint file is a line `xnav-checkpoint VERSION SHA-256`, then JSON. The checksum covers VERSION and the JSON.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { InputError, messageOf } from '../../core/input/input-error.js';
import { MIB, readBytes } from '../../core/input/text.js';
import { removeDrafts, syncFolder, writeAtomically } from '../../core/output/drafts.js';
import type { FlightCheckpoint } from '../checkpoint.js';
import type { FlightConfig } from '../settings.js';
import { isSameFlight } from './same-flight.js';

const FORMAT_VERSION = 1;
const MAX_BYTES = 256 * MIB;
const NAMES = { latest: 'checkpoint', previous: 'checkpoint.previous', next: 'checkpoint.next' };

interface Saved {
  readonly config: FlightConfig;
  readonly checkpoint: FlightCheckpoint;
  /** Telemetry that the ground has yet to take. */
  readonly backlog?: readonly string[];
  /** What the board's link remembers. */
  readonly boardLink?: object;
}

export interface Recovery extends Pick<Saved, 'backlog' | 'boardLink'> {
  readonly config: FlightConfig;
  /** Undefined for a cold start. */
  readonly checkpoint?: FlightCheckpoint;
  /** Why each newer file was passed over. */
  readonly problems: readonly string[];
}

const sha256 = (content: string | Uint8Array): string => createHash('sha256').update(content).digest('hex');

/** Undefined if the bytes are damaged. A later format is refused, since to fall back from it would overwrite it. */
export function parseCheckpoint(bytes: Buffer, path: string): Saved | undefined {
  const header = /^xnav-checkpoint (\d{1,9}) ([0-9a-f]{64})\n/.exec(bytes.toString('latin1', 0, 100));
  const json = bytes.subarray(header?.[0].length);
  if (!header || sha256(Buffer.concat([Buffer.from(header[1]), json])) !== header[2]) return undefined;
  if (Number(header[1]) > FORMAT_VERSION) {
    throw new InputError(path, `checkpoint format ${header[1]} is newer than this release reads`, 'upgrade xnav');
  }
  return JSON.parse(json.toString()) as Saved;
}

export function formatCheckpoint(saved: Saved): string {
  const json = JSON.stringify(saved);
  return `xnav-checkpoint ${FORMAT_VERSION} ${sha256(FORMAT_VERSION + json)}\n${json}`;
}

/** The two newest checkpoints of one flight, in a folder. */
export class CheckpointStore {
  /** A damaged file must not take the place of the good one behind it. */
  private latestIsGood = false;

  constructor(
    private readonly folder: string,
    private config: FlightConfig,
  ) {
    mkdirSync(folder, { recursive: true });
    removeDrafts(join(folder, NAMES.next));
    rmSync(join(folder, NAMES.next), { force: true });
  }

  /** @param anyEpoch take the checkpoint's epoch, and the first estimate that goes with it, as for `epoch: now` */
  recover(anyEpoch: boolean = false): Recovery {
    const problems: string[] = [];
    for (const name of [NAMES.latest, NAMES.previous]) {
      const saved = this.read(name, problems);
      if (!saved) continue;
      if (anyEpoch) this.config = { ...this.config, epoch: saved.config.epoch, estimate: saved.config.estimate };
      // Release 0.1.0 had no such default, and a flight goes on as it began.
      this.config = { ...this.config, expectsMissingForces: saved.config.expectsMissingForces };
      if (!isSameFlight(saved.config, this.config)) {
        const problem = 'its checkpoint is of a flight with another epoch or other settings';
        throw new InputError(this.folder, problem, 'restore the scenario, or choose an empty folder');
      }
      this.latestIsGood = name === NAMES.latest;
      return { ...saved, problems };
    }
    return { config: this.config, problems };
  }

  /** On disk when it returns. A kill or a full disk at any point leaves the last checkpoint readable. */
  save(checkpoint: FlightCheckpoint, backlog?: Saved['backlog'], boardLink?: object): void {
    const [latest, previous, next] = Object.values(NAMES).map((name) => join(this.folder, name));
    mkdirSync(this.folder, { recursive: true });
    writeAtomically(next, formatCheckpoint({ config: this.config, checkpoint, backlog, boardLink }));
    if (this.latestIsGood && existsSync(latest)) renameSync(latest, previous);
    renameSync(next, latest);
    this.latestIsGood = true;
    syncFolder(this.folder);
  }

  private read(name: string, problems: string[]): Saved | undefined {
    const path = join(this.folder, name);
    if (!existsSync(path)) return undefined;
    let bytes: Buffer;
    try {
      bytes = readBytes(path, MAX_BYTES);
    } catch (error) {
      problems.push(messageOf(error));
      return undefined;
    }
    const saved = parseCheckpoint(bytes, path);
    if (!saved) problems.push(`${name} fails its checksum`);
    return saved;
  }
}
