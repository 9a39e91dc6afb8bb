import { phasesOf } from '../../core/pulsar/table-phases.js';
import { encodeTable } from '../../proto/codec.js';
import { crc32 } from '../../proto/crc32.js';
import type { Time, TimingTable } from '../../proto/messages.js';

const UNDER_WAY = ['waiting', 'loading', 'validating', 'activating'] as const;
const ON_BOARD = ['validated', 'pending', 'active', 'previous'] as const;

export type UploadState = (typeof UNDER_WAY | typeof ON_BOARD)[number] | 'expired' | 'replaced' | 'refused';

/** One table's way to the flight software and its life there, as operators see it. */
export interface UploadRecord {
  readonly id: string;
  readonly pulsar: string;
  readonly version: number;
  readonly origin: string;
  readonly by: string;
  state: UploadState;
  reason: string;
  sentBytes: number;
  readonly totalBytes: number;
}

export interface UploadPlan {
  readonly by: string;
  /** The model that the table was made from, and that its renewals will be made from. */
  readonly modelId: string;
  readonly allowJump: boolean;
  /** Left out, the upload stops once the table is validated. */
  activation?: { readonly at?: Time; readonly replaces?: number };
}

export interface Upload extends UploadRecord, UploadPlan {
  readonly start: Time;
  readonly end: Time;
  readonly crc32: number;
  /** The encoded table, for as long as it may have to be sent again. */
  base64: string;
  /** The command whose outcome it awaits. */
  commandId?: string;
}

export function newUpload(id: string, table: TimingTable, plan: UploadPlan): Upload {
  const { pulsar, version, origin } = table;
  const { start, end } = phasesOf(table);
  const bytes = Buffer.from(encodeTable(table));
  const content = { totalBytes: bytes.length, crc32: crc32(bytes), base64: bytes.toString('base64') };
  return { id, pulsar, version, origin, start, end, state: 'waiting', reason: '', sentBytes: 0, ...plan, ...content };
}

export function isUnderWay({ state }: UploadRecord): boolean {
  return UNDER_WAY.some((other) => other === state);
}

export function isOnBoard({ state }: UploadRecord): boolean {
  return ON_BOARD.some((other) => other === state);
}

export function isFinished(upload: UploadRecord): boolean {
  return !isUnderWay(upload) && !isOnBoard(upload);
}

export function recordOf({
  id,
  pulsar,
  version,
  origin,
  by,
  state,
  reason,
  sentBytes,
  totalBytes,
}: Upload): UploadRecord {
  return { id, pulsar, version, origin, by, state, reason, sentBytes, totalBytes };
}
