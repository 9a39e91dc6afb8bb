import { InputError } from '../../core/input/input-error.js';
import { trim } from '../../core/maps.js';
import { samePulsar } from '../../core/pulsar/names.js';
import {
  type Action,
  type TableSummary,
  type Time,
  type TimingTable,
  type UploadStatus,
  instantOf,
} from '../../proto/messages.js';
import { NOT_ON_BOARD, SUPERSEDED } from '../../proto/table-limits.js';
import type { CommandTracker } from '../commands/command-tracker.js';
import { type TrackedCommand, isDeferred } from '../commands/tracked-command.js';
import { BY_STATION, type StationPorts } from '../station-ports.js';
import {
  type Upload,
  type UploadPlan,
  type UploadState,
  isFinished,
  isOnBoard,
  isUnderWay,
  newUpload,
} from './upload.js';

const MAX_UPLOADS = 200;

/**
 * Takes each table through load, validate and activate, one at a time for each pulsar, and sends it again if the flight
 * software loses it. Every step can be repeated, so a lost message or a restart at either end only delays it.
 */
export class Uplink {
  private readonly uploads: Map<string, Upload>;
  /** Uploads for which the flight software has been asked where to resume. */
  private readonly asked = new Set<string>();

  constructor(
    private readonly context: StationPorts,
    private readonly commands: CommandTracker,
    private readonly chunkBytes: number,
    saved: readonly Upload[] = [],
  ) {
    this.uploads = new Map(saved.map((upload) => [upload.id, upload]));
  }

  all(): Upload[] {
    return [...this.uploads.values()];
  }

  find(id: string): Upload | undefined {
    return this.uploads.get(id);
  }

  /** The upload that put this table on board, unless another station did. */
  uploadOf({ pulsar, version, crc32 }: TableSummary): Upload | undefined {
    return this.forPulsar(pulsar).findLast((upload) => upload.version === version && upload.crc32 === crc32);
  }

  forPulsar(pulsar: string): Upload[] {
    return this.all().filter((upload) => upload.pulsar === pulsar);
  }

  start(table: TimingTable, plan: UploadPlan): Upload {
    const upload = newUpload(this.context.newId(), table, plan);
    this.uploads.set(upload.id, upload);
    trim(this.uploads, MAX_UPLOADS, isFinished);
    this.move(upload, 'waiting');
    this.startNext(upload.pulsar);
    return upload;
  }

  /** An upload's last step is given only when the table is on board, and would then undo a command given meanwhile. */
  checkNoneOvertakes(action: Action): void {
    if (action.type !== 'activateTable' && action.type !== 'rollBackTable' && action.type !== 'removePulsar') return;
    const upload = this.all().find((each) => {
      const wouldUndo = action.type === 'removePulsar' || (each.activation && each.activation.replaces === undefined);
      return wouldUndo && isUnderWay(each) && samePulsar(each.pulsar, action.pulsar);
    });
    if (!upload) return;
    const problem = `version ${upload.version} of ${upload.pulsar} is still on its way, and would take effect after this`;
    throw new InputError('command', problem, 'give it again once that upload has ended');
  }

  hearLoad({ uploadId, receivedBytes, refusal }: UploadStatus): void {
    const upload = this.uploads.get(uploadId);
    if (upload?.state !== 'loading') return;
    if (refusal) return this.refuse(upload, refusal);
    // Answering a repeated answer would double every later chunk.
    if (!this.asked.delete(uploadId) && receivedBytes === upload.sentBytes) return;
    upload.sentBytes = Math.min(receivedBytes, upload.totalBytes);
    if (upload.sentBytes < upload.totalBytes) return this.sendChunk(upload, this.chunkBytes);
    this.command(upload, 'validating', { type: 'validateTable', uploadId, allowJump: upload.allowJump });
  }

  hearCommand(command: TrackedCommand): void {
    const { id, action, state, reason } = command;
    if (state === 'accepted' && !isDeferred(command)) return;
    const upload = this.all().find(({ commandId }) => commandId === id);
    if (!upload) return state === 'failed' ? undefined : this.noteActivation(action, state === 'accepted');
    upload.commandId = undefined;
    if (state === 'failed') return reason.startsWith(NOT_ON_BOARD) ? this.load(upload) : this.refuse(upload, reason);
    const { pulsar, version, activation } = upload;
    if (upload.state === 'validating' && activation) {
      return this.command(upload, 'activating', { type: 'activateTable', pulsar, version, ...activation });
    }
    this.move(upload, upload.state === 'validating' ? 'validated' : state === 'accepted' ? 'pending' : 'active');
    this.startNext(pulsar);
  }

  /** Brings the records into line with what is on board. */
  hearTables(tables: readonly TableSummary[]): void {
    for (const upload of this.all().filter(isOnBoard)) {
      const held = tables.filter(({ pulsar }) => pulsar === upload.pulsar);
      const { state } = held.find((table) => this.uploadOf(table) === upload) ?? {};
      // Versions only rise, so a flight with none as high as this one has not dropped it but lost it.
      const isLost = held.every(({ version }) => version < upload.version);
      if (isLost)
        this.restore(
          upload,
          held.find((table) => table.state === 'active'),
        );
      else if (state !== 'unspecified' && state !== upload.state) this.move(upload, state ?? 'replaced');
    }
    for (const { pulsar, state } of this.all()) if (state === 'waiting') this.startNext(pulsar);
  }

  /** Its tables are no longer sent again or renewed. */
  retire(pulsar: string, reason: string): void {
    for (const upload of this.forPulsar(pulsar).filter((other) => !isFinished(other))) {
      upload.commandId = undefined;
      this.move(upload, 'replaced', reason);
    }
  }

  askWhereToResume(): void {
    for (const upload of this.all().filter(({ state }) => state === 'loading')) {
      this.asked.add(upload.id);
      this.sendChunk(upload, 0);
    }
  }

  /** An operator's own activation is remembered, so that it can be made again after a cold start. */
  private noteActivation(action: Action, isPending: boolean): void {
    if (action.type !== 'activateTable') return;
    const upload = this.all().findLast(
      (other) => isOnBoard(other) && other.version === action.version && samePulsar(other.pulsar, action.pulsar),
    );
    if (!upload) return;
    upload.activation = { at: action.at };
    if (isPending) this.move(upload, 'pending');
  }

  private restore(upload: Upload, active?: TableSummary): void {
    const isPast = (time: Time): boolean => this.context.now().secondsSince(instantOf(time)) >= 0;
    const { state, start, end, activation } = upload;
    if (isPast(end) || state === 'previous' || (state === 'active' && !isPast(start))) {
      return this.move(upload, 'replaced', 'the flight software has lost it, and it is of no more use');
    }
    if (state === 'active' && active && !this.uploadOf(active)) {
      return this.move(upload, 'replaced', "the flight software has lost it, and has another station's table");
    }
    upload.activation =
      state === 'active' ? { replaces: active?.version ?? 0 } : state === 'pending' ? activation : undefined;
    this.move(upload, 'waiting', 'the flight software has lost it');
  }

  private startNext(pulsar: string): void {
    const uploads = this.forPulsar(pulsar);
    const queue = uploads.filter(isUnderWay);
    if (queue.length === 0 || queue.some(({ state }) => state !== 'waiting')) return;
    const [next] = queue;
    if (!uploads.some((other) => isOnBoard(other) && other.version > next.version)) return this.load(next);
    this.move(next, 'replaced', 'a later version reached the flight software first');
    this.startNext(pulsar);
  }

  private load(upload: Upload): void {
    upload.sentBytes = 0;
    this.move(upload, 'loading');
    this.sendChunk(upload, this.chunkBytes);
  }

  private sendChunk({ id, totalBytes, crc32, sentBytes, base64 }: Upload, length: number): void {
    const data = Buffer.from(base64, 'base64').subarray(sentBytes, sentBytes + length);
    this.context.send({ type: 'uploadChunk', uploadId: id, totalBytes, crc32, offset: sentBytes, data });
  }

  private command(upload: Upload, state: UploadState, action: Action): void {
    this.move(upload, state);
    upload.commandId = this.commands.insist(action, upload.by);
  }

  /** An operator sees the refusal of an upload of their own. Nobody is watching a renewal, so that raises an alarm. */
  private refuse(upload: Upload, reason: string): void {
    const { pulsar, version, origin, by } = upload;
    this.move(upload, 'refused', reason);
    if (by === BY_STATION && !reason.startsWith(SUPERSEDED)) {
      this.context.raise('tableRefused', 'alarm', `table ${version}, from ${origin}, was refused: ${reason}`, pulsar);
    }
    this.startNext(pulsar);
  }

  private move(upload: Upload, state: UploadState, reason: string = ''): void {
    Object.assign(upload, { state, reason });
    if (isFinished(upload)) upload.base64 = '';
    const { id, by, pulsar, version, origin, crc32 } = upload;
    const detail = { pulsar, version, origin, crc32, ...(reason && { reason }) };
    this.context.audit({ kind: 'upload', id, state, by, detail });
  }
}
