import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf } from '../../core/input/input-error.js';
import { MIB, readBytes } from '../../core/input/text.js';
import { removeDrafts, syncFolder, writeAtomically } from '../../core/output/drafts.js';
import type { AuditEntry } from '../station-ports.js';
import type { StationSnapshot, StationStore } from '../station/station-store.js';
import { AppendFile } from './append-file.js';
import { readChunks } from './read-chunks.js';
import { decodeState, encodeState } from './state-file.js';
import { TelemetryArchive } from './telemetry-archive.js';

const STATE_FILE = 'state.jsonl';
const MAX_STATE_BYTES = 256 * MIB;
const NEWLINE = Buffer.from('\n');

/** A station's telemetry archive, audit log and state, in one folder. */
export class GroundFolder implements StationStore {
  readonly saved?: StationSnapshot;
  readonly archive: TelemetryArchive;
  private readonly auditLog: AppendFile;
  private readonly statePath: string;
  private unsaved?: { readonly snapshot: StationSnapshot; readonly problem: string };

  constructor(private readonly folder: string) {
    this.statePath = join(folder, STATE_FILE);
    if (existsSync(this.statePath))
      this.saved = decodeState(readBytes(this.statePath, MAX_STATE_BYTES), this.statePath);
    removeDrafts(this.statePath);
    this.archive = new TelemetryArchive(folder);
    this.auditLog = new AppendFile(join(folder, 'audit.jsonl'), 'xnav-audit');
    this.endTornLine();
  }

  /** Why something could not be written, until it has been. */
  get problem(): string | undefined {
    return this.archive.file.problem ?? this.auditLog.problem ?? this.unsaved?.problem;
  }

  /** Records that were dropped because too many were waiting for the disk. */
  get shed(): number {
    return this.archive.file.shed + this.auditLog.shed;
  }

  audit(entry: AuditEntry, missionTime: string): void {
    this.auditLog.append(Buffer.from(`${JSON.stringify({ time: new Date().toISOString(), missionTime, ...entry })}\n`));
  }

  save(snapshot: StationSnapshot): void {
    this.auditLog.sync();
    try {
      // A restart takes up the work from the state, and so would never log again what that shows as done.
      if (this.auditLog.problem) throw new Error(this.auditLog.problem);
      writeAtomically(this.statePath, encodeState(snapshot));
      syncFolder(this.folder);
      this.unsaved = undefined;
    } catch (error) {
      this.unsaved = { snapshot, problem: messageOf(error) };
      // Were the archive to run ahead of the state, a restart would confirm events whose alarms it had lost.
      this.archive.file.problem ??= this.unsaved.problem;
    }
  }

  retry(): void {
    if (this.unsaved) this.save(this.unsaved.snapshot);
    this.auditLog.flush();
    if (!this.unsaved) this.archive.file.flush();
  }

  /** True if all that has been taken so far would outlast a kill or a loss of power. */
  sync(): boolean {
    if (!this.problem) this.archive.file.sync();
    return !this.problem;
  }

  close(): void {
    this.retry();
    this.auditLog.close();
    this.archive.file.close();
  }

  /** A line that a kill cut short must not swallow the next. */
  private endTornLine(): void {
    if (!this.auditLog.isResumed) return;
    const [last] = readChunks(this.auditLog.path, statSync(this.auditLog.path).size - 1);
    if (!last.equals(NEWLINE)) this.auditLog.append(NEWLINE);
  }
}
